"""`dgrw translate` beside Spot's deterministic translation: states and time.

dgrw is timed as a whole process that writes HOA, and Spot inside a process that has loaded it.
"""

import csv
import itertools
import json
import tempfile
import time
from pathlib import Path

import spot

from tooling.bench.frame import Cell, Settings, Table
from tooling.bench.process import fastest, measure


def run(settings: Settings) -> Table:
    table = Table()
    if settings.wants("literature"):
        with open(settings.corpus_file("reference/automaton-sizes.tsv"), encoding="utf-8") as file:
            formulas = [row["formula"] for row in csv.DictReader(file, delimiter="\t")]
        table.rows.append(compare("literature", formulas, settings))
    for size in (10, 15, 20):
        name = f"random, size {size}"
        if settings.wants(name):
            drawn = spot.randltl(4, seed=size, tree_size=size, simplify=0)
            formulas = [str(formula) for formula in itertools.islice(drawn, 1000)]
            table.rows.append(compare(name, formulas, settings))
    return table


def compare(name: str, formulas: list[str], settings: Settings) -> dict[str, Cell]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "formulas.ltl"
        path.write_text("\n".join(formulas), encoding="utf-8")
        command = [settings.dgrw, "translate", "--syntax", "spot", "-F", path]
        seconds = fastest(command, settings).seconds
        lines = measure([*command, "--stats"], settings).output.splitlines()
    ours = [json.loads(line) for line in lines]
    spot_seconds, spots = min(spot_run(formulas) for _ in range(settings.repeats))
    return {
        "formulas": name,
        "count": len(formulas),
        "dgrw states": sum(size["states"] for size in ours),
        "dgrw pairs": sum(size["pairs"] for size in ours),
        "Spot states": sum(spots),
        "dgrw larger on": sum(size["states"] > n for size, n in zip(ours, spots, strict=True)),
        "dgrw ms": 1000 * seconds,
        "Spot ms": 1000 * spot_seconds,
        "Spot / dgrw": spot_seconds / seconds,
    }


def spot_run(formulas: list[str]) -> tuple[float, list[int]]:
    start = time.perf_counter()
    automata = [spot.translate(f, "deterministic", "generic", "complete") for f in formulas]
    return time.perf_counter() - start, [automaton.num_states() for automaton in automata]
