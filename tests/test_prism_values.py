"""The reference values, through dgrw-prism and through stock PRISM with dgrw-ltl2da."""

import re
from collections import defaultdict

import pytest

from support import FULL, command, read_table
from support.prism import ALL_STEPS, check
from tooling import prism_log

pytestmark = pytest.mark.usefixtures("prism")

ENGINES = {"default": [], "explicit": ["-explicit"]}
ENGINES |= {"sparse": ["-sparse"], "mtbdd": ["-mtbdd"]} if FULL else {}

# PRISM's own iteration stops on a small step, not on a small error.
FINE = ["-epsilon", "1e-10", "-maxiters", "1000000"]

engines = pytest.mark.parametrize("engine", ENGINES.values(), ids=ENGINES)


def check_table(rows, corpus, program, *flags, **environment):
    """Checks rows of a reference table, with one start of PRISM for each model."""
    batches = defaultdict(list)
    for row in rows:
        batches[row["model"], row.get("constants")].append(row)
    checked = []
    for (model, constants), batch in batches.items():
        arguments = [*flags, "-const", constants] if constants else flags
        properties = [row["property"] for row in batch]
        answers = check(program, corpus / "models" / model, properties, *arguments, **environment)
        checked += zip(batch, answers, strict=True)
    wrong = [
        (row["model"], row["property"], row["value"], answer.result or answer.error)
        for row, answer in checked
        if not answer.result or abs(answer.value - float(row["value"])) > 1e-6
    ]
    assert checked and not wrong
    return [answer for _, answer in checked]


def share(rows, turn, turns):
    """All rows in a full run. Else those of every so many models, since each model starts a JVM."""
    models = sorted({row["model"] for row in rows})[turn::turns]
    return [row for row in rows if FULL or row["model"] in models]


@pytest.fixture
def values(corpus):
    return read_table(corpus / "reference" / "values.tsv")


@engines
@pytest.mark.parametrize("processes", [3, 4, 5] if FULL else [3, 4])
def test_table1(corpus, processes, engine):
    text = (corpus / "reference" / "table1.props").read_text()
    queries = dict(re.findall(r'"(f\d+)": (.*);', text))
    if processes == 3:
        del queries["f2"], queries["f3"]
    model = corpus / "models" / f"mutual{processes}.nm"
    answers = check(command("dgrw-prism"), model, list(queries.values()), *engine)
    states = prism_log.model_states(answers[0].log)
    for name, answer in zip(queries, answers, strict=True):
        assert answer.value == (0 if name in ("f3", "f8", "f10") else 1), name
        assert answer.native_steps == ALL_STEPS, name
        assert answer.product_states == states or name == "f9", name


@engines
def test_values_through_the_shim(values, corpus, engine):
    rows = share(values, len(engine), 2)
    answers = check_table(rows, corpus, command("dgrw-prism"), *engine)
    assert sum(answer.native_steps == ALL_STEPS for answer in answers) > 0.9 * len(answers)


@engines
def test_fairness_through_the_shim(corpus, engine):
    rows = share(read_table(corpus / "reference" / "fairness.tsv"), len(engine), 2)
    answers = check_table(rows, corpus, command("dgrw-prism"), *engine)
    assert all(answer.native_steps == ALL_STEPS for answer in answers)


@pytest.mark.parametrize("engine", [[], ["-explicit"]], ids=["default", "explicit"])
def test_values_with_our_automata_in_prisms_product(values, corpus, engine, tmp_path):
    mazes = [row for row in values if row["model"].startswith("maze")]
    rows = values if FULL else share(mazes, len(engine), 2)
    flags = [*engine, *FINE, "-exportpropaut", tmp_path / "automaton.txt"]
    answers = check_table(rows, corpus, command("dgrw-prism"), *flags)
    assert all("product" not in answer.native_steps for answer in answers)
    assert sum("translation" in answer.native_steps for answer in answers) > 0.9 * len(answers)


@pytest.mark.parametrize("engine", [[], ["-explicit"]], ids=["default", "explicit"])
def test_values_through_ltl2datool(values, corpus, prism, engine):
    rows = values if FULL else share(values, len(engine), 4)[::3]
    check_table(rows, corpus, prism, "-ltl2datool", command("dgrw-ltl2da"), *engine, *FINE)


@pytest.mark.parametrize("syntax", ["lbt", "spin", "spot", "rabinizer"])
def test_each_ltl2dasyntax(values, corpus, prism, syntax):
    rows = values if FULL else [row for row in values if row["model"] == "maze3.nm"][::4]
    flags = ["-ltl2datool", command("dgrw-ltl2da"), "-ltl2dasyntax", syntax, "-explicit", *FINE]
    answers = check_table(rows, corpus, prism, *flags)
    assert any(f"in {syntax} syntax" in answer.log.lower() for answer in answers)
