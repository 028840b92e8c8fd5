"""Reading and building the largest JANI instance of each family of the benchmark set."""

import os
import sys
from functools import partial

from tooling.bench.comparison import Ratio, attempt, least, over_families, storm_seconds, unanswered
from tooling.bench.frame import Cell, Settings, Table
from tooling.bench.process import fastest
from tooling.bench.queries import corpus_table

SECONDS = 120.0


def run(settings: Settings) -> Table:
    table, ratios = Table(), []
    references = [it for it in corpus_table(settings, "benchmark-set/values.tsv") if it["jani"]]
    for family in sorted({it["jani"].split("/")[0] for it in references}):
        if settings.wants(family):
            own = (it for it in references if it["jani"].startswith(f"{family}/"))
            row = measure(max(own, key=lambda it: int(it["states"])), settings)
            table.rows.append({"family": family, **row})
            if isinstance(ratio := row["× s"], float):
                ratios.append(Ratio(family, family, ratio))
    if ratios:
        table.notes.append(f"Storm's time over dgrw's: {over_families(ratios)}; {least(ratios)}.")
        table.notes.append(unanswered("Storm", [row["Storm s"] for row in table.rows]))
    return table


def measure(reference: dict[str, str], settings: Settings) -> dict[str, Cell]:
    model = settings.corpus_file("benchmark-set") / reference["jani"]
    constants, name = reference["constants"], reference["name"]
    flags = ["--const", constants, "--prop", name, "--on-the-fly", "--threads", "1", "--json"]
    answer = fastest([settings.dgrw, "check", model, *flags], settings).json()
    command = [sys.executable, "-m", "tooling.storm", model, constants, os.devnull, name, "build"]
    storm = attempt(partial(fastest, command), settings, SECONDS)
    ours, theirs = (
        answer["seconds"]["build"],
        storm if isinstance(storm, str) else storm_seconds(storm),
    )
    return {
        "states": answer["model_states"],
        "Storm's states": None if isinstance(storm, str) else storm.json()["states"],
        "Storm s": theirs,
        "s": ours,
        "× s": None if isinstance(theirs, str) else theirs / ours,
    }
