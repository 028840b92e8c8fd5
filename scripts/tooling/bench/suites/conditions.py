"""The states of parity and Büchi automata for the formulas from the literature, beside Spot's."""

import json

import spot

from tooling.bench.frame import Settings, Table
from tooling.bench.process import measure
from tooling.bench.queries import corpus_table

# What Spot is asked for. It has no limit-deterministic translation.
SPOT = {"parity": ("parity", "deterministic", "complete", "high"), "buchi": None}


def run(settings: Settings) -> Table:
    formulas = [row["formula"] for row in corpus_table(settings, "reference/automaton-sizes.tsv")]
    path = settings.output / "literature.ltl"
    path.write_text("\n".join(formulas), encoding="utf-8")
    command = [settings.dgrw, "translate", "--syntax", "spot", "-F", path, "--stats"]
    table = Table()
    for acceptance, options in SPOT.items():
        lines = measure([*command, "--acceptance", acceptance], settings).output.splitlines()
        theirs = [spot.translate(it, *options).num_states() for it in formulas] if options else []
        table.rows.append(
            {
                "acceptance": acceptance,
                "formulas": len(lines),
                "dgrw states": sum(json.loads(line)["states"] for line in lines),
                "Spot states": sum(theirs) or None,
            }
        )
    return table
