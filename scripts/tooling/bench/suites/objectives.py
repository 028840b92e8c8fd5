"""Strategies, fairness, several objectives and path quantifiers, beside the plain query."""

import os
from collections.abc import Sequence
from pathlib import Path

from tooling.bench.frame import Cell, Settings, Table
from tooling.bench.process import Run, measure
from tooling.bench.queries import checking_seconds, table1

LIVENESS = "Pmin=? [ G (p1=1 => (F p1=10)) ]"


def run(settings: Settings) -> Table:
    table = Table()
    (query,) = (query for query in table1(settings, 4) if query.name == "table1-f6")
    formula = query.text.removeprefix("Pmax=? ")
    variants = {
        "plain": [query.text],
        "strategy": [query.text, "--export-strategy", os.devnull],
        "--fair": [query.text, "--fair"],
        "--fair-modules": [query.text, "--fair-modules"],
        "multi": [f"multi({query.text}, P>=0.5 [ G F p1=10 ])"],
        "A": [f"A {formula}"],
        "E": [f"E {formula}"],
    }
    if settings.wants("formula 6"):
        table.rows += compare("formula 6, 4 processes", query.model, variants, settings, 5)
    variants = {"plain": [LIVENESS], "--fair-modules": [LIVENESS, "--fair-modules"]}
    if settings.wants("liveness"):
        model = next(table1(settings, 6)).model
        table.rows += compare("liveness, 6 processes", model, variants, settings, 1)
    return table


def compare(
    name: str, model: Path, variants: dict[str, list[str]], settings: Settings, rounds: int
) -> list[dict[str, Cell]]:
    """The variants take turns, `rounds` times --repeats. The first is the one to compare with."""
    command = [settings.dgrw, "check", model, "--json", "--threads", 1, "--pf"]
    runs: dict[str, list[Run]] = {variant: [] for variant in variants}
    for _ in range(rounds * settings.repeats):
        for variant, arguments in variants.items():
            runs[variant].append(measure([*command, *arguments], settings))
    plain_whole, plain_checking = least_times(next(iter(runs.values())))
    rows: list[dict[str, Cell]] = []
    for variant, own in runs.items():
        whole, checking = least_times(own)
        value = str(own[0].json()["value"]).lower()
        row: dict[str, Cell] = {"query": name, "with": variant, "value": value}
        row |= {"s": whole, "× s": whole / plain_whole}
        row |= {"checking s": checking, "× checking": checking / plain_checking}
        rows.append(row)
    return rows


def least_times(runs: Sequence[Run]) -> tuple[float, float]:
    return min(run.seconds for run in runs), min(map(checking_seconds, runs))
