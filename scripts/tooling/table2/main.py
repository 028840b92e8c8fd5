"""Reproduce Table 2 of the paper under each solver, beside its figures.

GR is our automaton with generalized Rabin pairs, and R its degeneralization. L is PRISM's own
Rabin automaton, and is left out where there is no PRISM.
"""

import argparse
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from tooling.programs import ROOT, find_dgrw, find_prism, write_whole
from tooling.table2 import measure, paper, report


def objectives(formula: int, prism: Path | None, folder: Path) -> dict[str, list[object]]:
    """The arguments of `dgrw game` for each method."""
    ours: list[object] = ["--syntax", "spot", "-f", paper.FORMULAS[formula], "--acceptance"]
    methods = {"R": [*ours, "rabin"], "GR": [*ours, "generalized-rabin"]}
    if prism:
        return {"L": ["--automaton", measure.prism_automaton(prism, formula, folder)], **methods}
    return methods


def measured_lines(options: argparse.Namespace) -> Iterator[report.Line]:
    dgrw, prism = find_dgrw(), None if options.without_prism else find_prism()
    if not prism and not options.without_prism:
        print("PRISM is not in PRISM_DIR or on PATH, so L is left out.", file=sys.stderr)
    for formula in paper.FORMULAS:
        methods, index = objectives(formula, prism, options.output), measure.index(dgrw, formula)
        for size in paper.SIZES:
            arena = options.output / f"arena-{size}.hoa"
            write_whole(arena, paper.arena(size))
            for method, objective in methods.items():
                place = f"formula {formula}, {size} vertices, {method}"
                print(place, file=sys.stderr)
                cells = {
                    solver: measure.solve(dgrw, arena, objective, solver, options.time_limit)
                    for solver in measure.SOLVERS
                }
                if len({tuple(c.winning) for c in cells.values() if c.winning is not None}) > 1:
                    raise ValueError(f"the solvers disagree on {place}: {cells}")
                yield report.Line(formula, size, method, index, cells)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--time-limit", type=float, default=20, metavar="SECONDS", help="per cell; default: 20")
    add("--without-prism", action="store_true", help="leave L out")
    add(
        "--output",
        type=Path,
        default=ROOT / "target" / "table2",
        metavar="DIR",
        help="for table2.md, table2.csv, the arenas and PRISM's automata; default: target/table2",
    )
    options = parser.parse_args()
    if not 0 < options.time_limit < 1e6:
        parser.error("--time-limit must be between 0 and 1000000")
    try:
        options.output = options.output.resolve()
        options.output.mkdir(parents=True, exist_ok=True)
        lines = list(measured_lines(options))
        write_whole(options.output / "table2.md", report.as_markdown(lines))
        write_whole(options.output / "table2.csv", report.as_csv(lines))
    except (OSError, ValueError, subprocess.TimeoutExpired) as error:
        parser.exit(2, f"error: {error}\n")
    except KeyboardInterrupt:
        parser.exit(130, "\nInterrupted.\n")
    print(report.as_markdown(lines), end="")
    print(f"Wrote table2.md and table2.csv in {options.output}", file=sys.stderr)
