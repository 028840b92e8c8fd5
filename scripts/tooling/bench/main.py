"""Measure dgrw beside Storm and Spot, in the same run.

Each suite prints a Markdown table, and writes it to the output folder with its figures as JSON.
"""

import argparse
import dataclasses
import importlib
import json
import multiprocessing
import os
import shutil
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from tooling.bench.frame import ROOT, BenchError, Settings, Table, cargo_build

MODULES = (Path(__file__).parent / "suites").glob("[a-z]*.py")
SUITES = sorted(path.stem.replace("_", "-") for path in MODULES)


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    add = parser.add_argument
    add("suites", nargs="*", metavar="SUITE", help=f"any of {', '.join(SUITES)} (default: all)")
    add("--rows", default="", metavar="REGEX", help="measure only the rows whose name matches")
    add("--repeats", type=int, default=3, metavar="N", help="take the fastest of N short runs")
    add("--time-limit", type=float, default=300, metavar="SECONDS", help="for each run")
    add("--scale", type=int, default=1, metavar="N", help="multiply the sizes in `formulas` by N")
    add("--corpus", default=os.environ.get("DGRW_CORPUS"), metavar="DIR", help="reference models")
    add("--dgrw", type=Path, metavar="FILE", help="the program (default: built from this tree)")
    add("--output", type=Path, default=ROOT / "target" / "bench", metavar="DIR", help="for results")
    add("--publish", action="store_true", help="put the tables and plots into docs/")
    return parser


def run_suite(name: str, settings: Settings) -> None:
    print(f"{name}:", file=sys.stderr)
    module = importlib.import_module(f"tooling.bench.suites.{name.replace('-', '_')}")
    table: Table = module.run(settings)
    markdown = table.as_markdown()
    print(f"## {name}\n\n{markdown}", flush=True)
    (settings.output / f"{name}.md").write_text(markdown, encoding="utf-8")
    figures = json.dumps(dataclasses.asdict(table), indent=1)
    (settings.output / f"{name}.json").write_text(figures, encoding="utf-8")
    if table.errors:
        raise BenchError("wrong answers\n" + "\n".join(table.errors))


def publish(name: str, settings: Settings) -> None:
    """Replaces what the docs have between `<!-- bench NAME -->` and `<!-- end -->`."""
    start, end = f"<!-- bench {name} -->\n", "<!-- end -->"
    table = (settings.output / f"{name}.md").read_text(encoding="utf-8")
    for page in (ROOT / "docs").glob("*.md"):
        before, found, rest = page.read_text(encoding="utf-8").partition(start)
        if found:
            page.write_text(before + start + table + end + rest.partition(end)[2], encoding="utf-8")
    if (plot := settings.output / f"{name}.png").exists():
        shutil.copyfile(plot, ROOT / "docs" / "images" / f"bench-{name}.png")


def main() -> None:
    parser = make_parser()
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(SUITES):
        parser.error(f"no suite {min(unknown)}; there are {', '.join(SUITES)}")
    if arguments.publish and arguments.rows:
        parser.error("--publish takes whole tables, so it cannot go with --rows")
    if arguments.scale < 1:
        parser.error("--scale must be at least 1")
    if arguments.publish and arguments.scale != 1:
        parser.error("--publish takes the usual sizes, so it cannot go with --scale")
    settings = Settings(
        dgrw=arguments.dgrw.resolve() if arguments.dgrw else cargo_build() / "dgrw",
        corpus=Path(arguments.corpus).resolve() if arguments.corpus else None,
        row_pattern=arguments.rows,
        repeats=arguments.repeats,
        time_limit=arguments.time_limit,
        output=arguments.output.resolve(),
        scale=arguments.scale,
    )
    settings.output.mkdir(parents=True, exist_ok=True)
    failed = False
    for name in arguments.suites or SUITES:
        try:
            # A child's peak memory is never reported below its parent's, so what one suite
            # imports must not stay for the next.
            with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as process:
                process.submit(run_suite, name, settings).result()
            if arguments.publish:
                publish(name, settings)
        except (BenchError, OSError) as error:
            print(f"bench: {name}: {error}", file=sys.stderr)
            failed = True
        except ModuleNotFoundError as error:
            print(f"bench: {name}: {error}; install tests/requirements.txt", file=sys.stderr)
            failed = True
    sys.exit(failed)
