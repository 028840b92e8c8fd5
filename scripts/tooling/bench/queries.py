"""The model-checking queries that the suites share, and how each tool is asked."""

import csv
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from tooling import pnueli_zuck
from tooling.bench.frame import ROOT, Settings
from tooling.bench.process import Run, fastest

CHECKING_PHASES = ("translate", "product", "mec", "solve")


@dataclass(frozen=True)
class Query:
    """One property of one model."""

    name: str
    model: Path
    constants: str
    # The property, or its name if it stands in the file `properties`.
    text: str
    properties: Path | None = None
    # Whether Storm needs its sound mode; a value of 0 or 1 it decides on the graph anyway.
    sound: bool = True
    on_the_fly: bool = False

    def ask_dgrw(self, settings: Settings, threads: int) -> Run:
        asked = [self.properties, "--prop"] if self.properties else ["--pf"]
        command = [settings.dgrw, "check", self.model, *asked, self.text, "--json"]
        command += ["--const", self.constants] if self.constants else []
        command += ["--on-the-fly"] if self.on_the_fly else []
        return fastest([*command, "--threads", threads], settings)

    def ask_storm(self, settings: Settings) -> Run:
        asked = [self.properties, self.text]
        if self.properties is None:
            # A deadline that is written out can be longer than an argument may be.
            file = settings.output / "storm-query.props"
            file.write_text(self.text, encoding="utf-8")
            asked = [file, ""]
        query = [self.model, self.constants, *asked, "sound" if self.sound else "default"]
        return fastest([sys.executable, "-m", "tooling.storm", *query], settings)


def checking_seconds(run: Run) -> float:
    """All that `dgrw check` did but building the model."""
    return float(sum(run.json()["seconds"][phase] for phase in CHECKING_PHASES))


def corpus_table(settings: Settings, name: str) -> list[dict[str, str]]:
    with settings.corpus_file(name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def benchmarks(settings: Settings) -> Iterator[Query]:
    """The corpus's queries on large models."""
    for row in corpus_table(settings, "reference/benchmarks.tsv"):
        model = settings.corpus_file("models") / row["model"]
        yield Query(model.stem, model, row["constants"], row["property"])


def table1(settings: Settings, processes: int) -> Iterator[Query]:
    """The paper's ten queries on the Pnueli-Zuck protocol."""
    model = settings.output / f"pnueli-zuck-{processes}.nm"
    model.write_text(pnueli_zuck.model(processes), encoding="utf-8")
    properties = (ROOT / "examples" / "table1.props").read_text(encoding="utf-8")
    for name, text in re.findall(r'^"(\w+)": ([^;]*);', properties, re.MULTILINE):
        yield Query(f"table1-{name}", model, "", " ".join(text.split()), sound=False)


def compared(settings: Settings) -> Iterator[Query]:
    """The selected ones of the queries on which dgrw is compared with Storm."""
    for query in (*benchmarks(settings), *table1(settings, 5)):
        if settings.wants(query.name):
            yield query
