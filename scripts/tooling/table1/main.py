"""Reproduce Table 1 of the paper by its three methods, beside its figures.

L is stock PRISM, R is PRISM with our Rabin automaton, and GR is dgrw-prism. Without PRISM,
`dgrw check` gives R and GR. Each cell is saved when it ends, and a second run resumes.
"""

import argparse
import dataclasses
import json
import os
import subprocess
import sys
from pathlib import Path

from tooling import pnueli_zuck
from tooling.programs import ROOT, find_dgrw, write_whole
from tooling.table1 import paper, report, whole_commands
from tooling.table1.measure import Cell, Programs, degeneralization_index, measure


class Journal:
    """The cells measured so far, kept in a file."""

    def __init__(self, path: Path, restart: bool) -> None:
        self.path = path
        saved = {} if restart or not path.exists() else json.loads(path.read_bytes())
        self.cells = {key: Cell(**fields) for key, fields in saved.items()}

    def reusable(self, key: str, limit: float) -> Cell | None:
        """A failure is tried again, and so is a time-out under a higher limit."""
        cell = self.cells.get(key)
        if cell and (cell.status == "ok" or (cell.status == "timeout" and cell.limit >= limit)):
            return cell
        return None

    def add(self, key: str, cell: Cell) -> None:
        self.cells[key] = cell
        fields = {key: dataclasses.asdict(cell) for key, cell in self.cells.items()}
        write_whole(self.path, json.dumps(fields, indent=1))


def find_programs(without_prism: bool) -> Programs:
    """Stock PRISM is the one that dgrw-prism runs."""
    folder = find_dgrw().parent
    home = folder.parent / "lib" / "dgrw" / "prism-home"
    if without_prism:
        return Programs(folder, None)
    if not home.exists():
        print(f"No dgrw-prism in {folder}: R and GR come from dgrw check.", file=sys.stderr)
        return Programs(folder, None)
    return Programs(folder, Path(os.fsdecode(home.read_bytes()).rstrip("\n")) / "bin" / "prism")


def fill_table(
    programs: Programs, rows: list[paper.Row], models: dict[int, Path], options: argparse.Namespace
) -> list[report.Line]:
    name = "cells-prism.json" if programs.prism else "cells-dgrw.json"
    journal = Journal(options.output / name, options.restart)
    methods = [method for method in programs.methods if method in options.methods]
    timed_out: set[tuple[int, str]] = set()
    lines = []
    for number, row in enumerate(rows, 1):
        cells = {}
        for method in methods:
            key = f"formula {row.formula}, {row.processes} processes, {method}"
            print(f"[{number}/{len(rows)}] {key}: ", end="", file=sys.stderr, flush=True)
            cell = saved = journal.reusable(key, options.time_limit)
            if not cell and (row.formula, method) in timed_out:
                cell = Cell("skipped", options.time_limit, note="a smaller model timed out")
            elif not cell:
                cell = measure(programs, row, method, models[row.processes], options.time_limit)
                journal.add(key, cell)
            if cell.status == "timeout":
                timed_out.add((row.formula, method))
            said = f"{cell.seconds:.3f} s" if cell.status == "ok" else f"{cell.status} {cell.note}"
            print(said.strip() + (" (saved)" if saved else ""), file=sys.stderr)
            cells[method] = cell
        lines.append(report.Line(row, degeneralization_index(programs, row), cells))
    return lines


def warn_of_disagreement(lines: list[report.Line]) -> None:
    for line in lines:
        values = {m: cell.value for m, cell in line.cells.items() if cell.value is not None}
        if values and max(values.values()) - min(values.values()) > 1e-4:
            place = f"formula {line.row.formula}, {line.row.processes} processes"
            print(f"warning: the methods disagree on {place}: {values}", file=sys.stderr)


def run(rows: list[paper.Row], options: argparse.Namespace) -> str:
    """Measures the rows, writes the files, and gives the table in Markdown."""
    programs = find_programs(options.without_prism)
    options.output.mkdir(parents=True, exist_ok=True)
    folder = options.output.resolve()
    models = {row.processes: folder / f"pnueli-zuck-{row.processes}.nm" for row in rows}
    for processes, model in models.items():
        write_whole(model, pnueli_zuck.model(processes))
    if options.whole_commands:
        if not programs.prism:
            raise ValueError("--whole-commands needs PRISM and dgrw-prism")
        shim = programs.folder / "dgrw-prism"
        return whole_commands.compare(shim, programs.prism, rows, models, options.time_limit)
    lines = fill_table(programs, rows, models, options)
    warn_of_disagreement(lines)
    markdown = report.as_markdown(lines, programs.methods)
    write_whole(folder / "table1.md", markdown)
    write_whole(folder / "table1.csv", report.as_csv(lines))
    print(f"Wrote table1.md and table1.csv in {folder}", file=sys.stderr)
    return markdown


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    every = list(paper.INDEX)
    add("--formulas", type=int, nargs="+", choices=every, default=every, metavar="1..10")
    add("--processes", type=int, nargs="+", default=[3, 4, 5], metavar="N", help="default: 3 4 5")
    add("--methods", nargs="+", choices=paper.METHODS, default=paper.METHODS)
    add("--time-limit", type=float, default=60, metavar="SECONDS", help="per cell; default: 60")
    add("--without-prism", action="store_true", help="take R and GR from dgrw check")
    add("--whole-commands", action="store_true", help="time dgrw-prism from start to exit instead")
    add("--restart", action="store_true", help="discard the cells that earlier runs saved")
    add(
        "--output",
        type=Path,
        default=ROOT / "target" / "table1",
        metavar="DIR",
        help="for table1.md, table1.csv and the saved cells; default: target/table1",
    )
    return parser


def main() -> None:
    parser = make_parser()
    options = parser.parse_args()
    rows = paper.rows(options.formulas, options.processes)
    if not rows:
        parser.error("no rows: every formula needs 3 processes, and formulas 2 and 3 need 4")
    if not 0 < options.time_limit < 1e6:
        parser.error("--time-limit must be between 0 and 1000000")
    try:
        print(run(rows, options), end="")
    except (OSError, ValueError, subprocess.TimeoutExpired) as error:
        parser.exit(2, f"error: {error}\n")
    except KeyboardInterrupt:
        parser.exit(130, "\nInterrupted. The same command without --restart resumes.\n")
