"""Three missions on slippery grids, on one thread, beside Storm's sound mode."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from math import isclose
from pathlib import Path

from tooling.bench.comparison import Ratio, attempt, least, over_queries, storm_seconds, unanswered
from tooling.bench.frame import Cell, Settings, Table
from tooling.bench.process import Run
from tooling.bench.queries import Query
from tooling.grids import MISSIONS, Grid

SECONDS = 15.0

# Cells a side, percentage of holes, and slip. A grid's seed is its place in this list.
DRAWN = [
    (30, 2, "1/3"),
    (30, 25, "0.05"),
    (50, 10, "0.2"),
    (50, 20, "1/3"),
    (80, 5, "0.1"),
    (80, 15, "0.05"),
    (120, 2, "0.2"),
    (120, 25, "0.1"),
    (160, 15, "1/3"),
    (200, 5, "0.05"),
    (200, 20, "0.2"),
    (300, 10, "0.1"),
]


def run(settings: Settings) -> Table:
    table, ratios, stopped = Table(), [], []
    for grid, model in models(settings):
        for mission, text in MISSIONS.items():
            query = Query(f"{grid} {mission}", model, "", text, on_the_fly=True)
            if not settings.wants(query.name):
                continue
            row = {"grid": grid, "mission": mission} | compare(query, settings, table.errors)
            table.rows.append(row)
            if isinstance(ratio := row["× s"], float):
                ratios.append(Ratio(grid, query.name, ratio))
            elif isinstance(ours := row["s"], float) and str(row["Storm s"]).startswith(">"):
                limit = min(SECONDS, settings.time_limit)
                stopped.append(Ratio(grid, query.name, limit / ours))
    if ratios:
        table.notes.append(f"Storm's time over dgrw's: {over_queries(ratios)}; {least(ratios)}.")
    if stopped:
        both = f"{over_queries(ratios + stopped)}; {least(ratios + stopped)}"
        table.notes.append(f"With the time at which Storm was stopped as its time: {both}.")
    if table.rows:
        table.notes.append(unanswered("Storm", [row["Storm s"] for row in table.rows]))
        table.notes.append(unanswered("dgrw", [row["s"] for row in table.rows]))
    return table


def models(settings: Settings) -> Iterator[tuple[str, Path]]:
    """The corpus's lakes if there is a corpus, and then the drawn grids."""
    if settings.corpus:
        for lake in sorted(settings.corpus_file("models").glob("lake*.nm")):
            yield lake.stem, lake
    for seed, (side, holes, slip) in enumerate(DRAWN):
        model = settings.output / f"grid-{seed}.nm"
        model.write_text(Grid(side, holes / 100, Fraction(slip), seed).model(), encoding="utf-8")
        yield f"{side}, {holes}%, {slip}", model


def compare(query: Query, settings: Settings, errors: list[str]) -> dict[str, Cell]:
    ours = attempt(partial(query.ask_dgrw, threads=1), settings, SECONDS)
    storm = attempt(query.ask_storm, settings, SECONDS)
    row: dict[str, Cell] = {
        "states": ours.json()["model_states"] if isinstance(ours, Run) else None,
        "value": float(ours.json()["value"]) if isinstance(ours, Run) else None,
        "Storm s": storm_seconds(storm) if isinstance(storm, Run) else storm,
        "s": ours.seconds if isinstance(ours, Run) else ours,
        "× s": None,
    }
    if isinstance(ours, Run) and isinstance(storm, Run):
        value, expected = ours.json()["value"], storm.json()["value"]
        if not isclose(value, expected, rel_tol=1e-5):
            errors.append(f"{query.name}: {value}, but Storm {expected}")
        row["× s"] = storm_seconds(storm) / ours.seconds
    return row
