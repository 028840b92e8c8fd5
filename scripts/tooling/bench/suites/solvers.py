"""The game solvers beside each other: milliseconds of solving alone."""

import json

from tooling.bench.frame import Cell, Settings, Table
from tooling.bench.games import Batch, batches

SOLVERS = ("auto", "ranking", "fixpoint", "fixpoint-long")


def run(settings: Settings) -> Table:
    return Table([compare(batch, settings) for batch in batches(settings, most_constraints=3)])


def compare(batch: Batch, settings: Settings) -> dict[str, Cell]:
    row: dict[str, Cell] = {"games": batch.name}
    for solver in SOLVERS:
        output = batch.ask_dgrw(settings, "--solver", solver, "--realizability", "--stats").output
        stats = [json.loads(line) for line in output.splitlines() if line.startswith("{")]
        row[f"{solver} ms"] = 1000 * sum(game["seconds"]["solve"] for game in stats)
    return row
