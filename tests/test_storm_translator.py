"""Storm gives the reference values with `dgrw-ltl2da` as its translator."""

import pytest
import stormpy

from support import FULL, command, read_table
from tooling.storm import load


def storm_value(model, constants, query, translator):
    environment = stormpy.Environment()
    environment.modelchecker().ltl2da_tool = translator
    environment.solver().force_soundness = True
    program, (parsed,) = load(model, constants, query)
    built = stormpy.build_model(program, [parsed])
    result = stormpy.model_checking(
        built, parsed, only_initial_states=True, environment=environment
    )
    return result.get_value(built.initial_states[0])


def test_reference_values(corpus, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    written = tmp_path / "da.hoa"
    calls = 0
    rows = read_table(corpus / "reference" / "values.tsv")[:: 1 if FULL else 3]
    for row in rows:
        model = corpus / "models" / row["model"]
        value = storm_value(model, row["constants"], row["property"], command("dgrw-ltl2da"))
        assert value == pytest.approx(float(row["value"]), abs=1e-6), row
        calls += written.exists()
        written.unlink(missing_ok=True)
    # Storm answers a plain F, G or U without an automaton.
    assert calls > 0.9 * len(rows)
