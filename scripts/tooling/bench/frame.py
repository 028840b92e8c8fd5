"""What a benchmark suite is given, and what it hands back.

A suite is a module in `suites/` with a function `run(settings: Settings) -> Table`.
"""

import os
import re
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]

Cell = str | int | float | None


class BenchError(Exception):
    """A measurement that cannot be made, or a wrong answer."""


class TimeLimitError(BenchError):
    """A run that was stopped at the time limit."""


@dataclass(frozen=True)
class Settings:
    """The command line, as suites need it."""

    dgrw: Path
    corpus: Path | None
    row_pattern: str
    repeats: int
    time_limit: float
    output: Path
    scale: int = 1

    def wants(self, row: str) -> bool:
        """Whether --rows selects the row of this name. If so, says that it is being measured."""
        wanted = re.search(self.row_pattern, row) is not None
        if wanted:
            print(f"  {row}", file=sys.stderr, flush=True)
        return wanted

    def corpus_file(self, name: str) -> Path:
        """A file or folder in the corpus of reference models."""
        if self.corpus is None:
            raise BenchError("this suite needs --corpus or DGRW_CORPUS")
        return self.corpus / name


@dataclass
class Table:
    """Rows that map column names to cells, and sentences that sum them up.

    Wrong answers go into `errors`. They fail the suite once its table is written.
    """

    rows: list[dict[str, Cell]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)

    def as_markdown(self) -> str:
        columns = list(dict.fromkeys(column for row in self.rows for column in row))
        lines = [columns, ["---"] + ["--:"] * (len(columns) - 1)]
        lines += [[short(row.get(column)) for column in columns] for row in self.rows]
        table = "".join(f"| {' | '.join(line)} |\n" for line in lines) if self.rows else ""
        return table + "\n" + "".join(f"- {note}\n" for note in self.notes)


def short(cell: Cell) -> str:
    """A cell as text; measured numbers get three digits."""
    if isinstance(cell, float):
        return f"{cell:,.0f}" if cell >= 100 else f"{cell:.3g}"
    if isinstance(cell, int):
        return f"{cell:,}"
    return "" if cell is None else cell.replace("|", "\\|")


def cargo_build(*targets: str) -> Path:
    """Builds the commands, or other `targets` of their package, and returns the output folder."""
    command = ["cargo", "build", "--release", "--quiet", "-p", "dgrw", *targets]
    subprocess.run(command, cwd=ROOT, check=True)
    return ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release"
