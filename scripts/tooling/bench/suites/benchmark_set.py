"""The largest instance of each family of the Quantitative Verification Benchmark Set."""

import json
from collections.abc import Iterator
from functools import partial
from math import isclose

from tooling.bench.comparison import (
    Ratio,
    attempt,
    least,
    over_families,
    over_queries,
    storm_seconds,
    unanswered,
)
from tooling.bench.frame import Cell, Settings, Table
from tooling.bench.process import Run
from tooling.bench.queries import Query, corpus_table

SECONDS = 120.0

# A line of the corpus's table of values.
Reference = dict[str, str]
Row = dict[str, Cell]


def run(settings: Settings) -> Table:
    table, ratios = Table(), []
    for family, references in largest_instances(settings).items():
        for row in measure_family(family, references, settings, table.errors):
            table.rows.append(row)
            if isinstance(ratio := row["× 1 thread"], float):
                ratios.append(Ratio(family, f"{family} {row['property']}", ratio))
    if ratios:
        means = f"{over_families(ratios)}; {over_queries(ratios)}; {least(ratios)}"
        table.notes.append(f"Storm's time over dgrw's, one thread: {means}.")
    if table.rows:
        table.notes.append(unanswered("Storm", [row["Storm s"] for row in table.rows]))
        table.notes.append(unanswered("dgrw", [row["1 thread s"] for row in table.rows]))
    return table


def largest_instances(settings: Settings) -> dict[str, list[Reference]]:
    """For each family that has a model in the PRISM language, the lines of its largest instance."""
    families: dict[str, list[Reference]] = {}
    for reference in corpus_table(settings, "benchmark-set/values.tsv"):
        if reference["model"]:
            families.setdefault(reference["model"].split("/")[0], []).append(reference)

    def instance(reference: Reference) -> tuple[str, str]:
        return reference["model"], reference["constants"]

    for references in families.values():
        largest = instance(max(references, key=lambda reference: int(reference["states"])))
        references[:] = [reference for reference in references if instance(reference) == largest]
    return dict(sorted(families.items()))


def measure_family(
    family: str, references: list[Reference], settings: Settings, errors: list[str]
) -> Iterator[Row]:
    """A row for each property. If Storm runs out of time on the first, it is spared the others."""
    folder = settings.corpus_file("benchmark-set")
    storm_keeps_up = True
    for reference in references:
        name = f"{family} {reference['name']}"
        if not settings.wants(name):
            continue
        model, properties = folder / reference["model"], folder / reference["properties"]
        constants, expected = reference["constants"], json.loads(reference["value"])
        query = Query(name, model, constants, reference["name"], properties, on_the_fly=True)
        storm = time_storm(query, expected, settings) if storm_keeps_up else "not run"
        if reference is references[0] and str(storm).startswith(">"):
            storm_keeps_up = False
        one, two = (
            attempt(partial(query.ask_dgrw, threads=threads), settings, SECONDS)
            for threads in (1, 2)
        )
        values = {run.json()["value"] for run in (one, two) if isinstance(run, Run)}
        if len(values) > 1 or not all(agrees(value, expected) for value in values):
            errors.append(f"{name}: {' and '.join(map(str, values))}, but the table {expected}")
        yield {"family": family, "property": reference["name"]} | figures(storm, one, two)


def time_storm(query: Query, expected: float | bool, settings: Settings) -> float | str:
    storm = attempt(query.ask_storm, settings, SECONDS)
    if isinstance(storm, str):
        return storm
    return storm_seconds(storm) if agrees(storm.json()["value"], expected) else "wrong"


def agrees(value: object, expected: float | bool) -> bool:
    if isinstance(expected, bool):
        return value is expected
    # The precision, and as much again for the table's own error.
    return isinstance(value, int | float) and isclose(value, expected, rel_tol=2e-6)


def figures(storm: float | str, one: Run | str, two: Run | str) -> Row:
    single, double = (run.seconds if isinstance(run, Run) else run for run in (one, two))
    return {
        "states": one.json()["model_states"] if isinstance(one, Run) else None,
        "Storm s": storm,
        "1 thread s": single,
        "× 1 thread": quotient(storm, single),
        "2 threads s": double,
        "1 / 2 threads": quotient(single, double),
    }


def quotient(above: float | str, below: float | str) -> float | None:
    return None if isinstance(above, str) or isinstance(below, str) else above / below
