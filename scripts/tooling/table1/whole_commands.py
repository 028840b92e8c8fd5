"""Times whole dgrw-prism commands against stock PRISM on plain reachability."""

import statistics
import sys
import time
from pathlib import Path

from tooling import prism_log
from tooling.programs import output_of
from tooling.table1.paper import Row

BASELINE = "Pmax=? [ F p1=10 ]"


def compare(shim: Path, prism: Path, rows: list[Row], models: dict[int, Path], limit: float) -> str:
    """A Markdown table. The baseline runs once a row, and its median for the model counts."""
    baselines: dict[int, list[float]] = {processes: [] for processes in models}
    times = []
    for number, row in enumerate(rows, 1):
        place = f"formula {row.formula}, {row.processes} processes"
        print(f"[{number}/{len(rows)}] {place}", file=sys.stderr)
        model = models[row.processes]
        baselines[row.processes].append(_seconds([prism, "-explicit"], model, BASELINE, limit))
        engines: list[list[object]] = [[shim], [shim, "-explicit"]]
        times.append([_seconds(command, model, row.query, limit) for command in engines])

    text = "| formula | processes | baseline | default engine | ratio | `-explicit` | ratio |\n"
    text += "| ---: " * 7 + "|\n"
    for row, pair in zip(rows, times, strict=True):
        baseline = statistics.median(baselines[row.processes])
        figures = " | ".join(f"{seconds:.2f} | {seconds / baseline:.2f}" for seconds in pair)
        text += f"| {row.formula} | {row.processes} | {baseline:.2f} | {figures} |\n"
    return (
        f"{text}\nSeconds from start to exit. The baseline is `prism -explicit` on `{BASELINE}`.\n"
    )


def _seconds(command: list[object], model: Path, query: str, limit: float) -> float:
    start = time.perf_counter()
    log = output_of([*command, model, "-pf", query], limit)
    seconds = time.perf_counter() - start
    if not any(answer.result for answer in prism_log.answers(log)):
        raise ValueError(f"no result for {query}: {log[-300:]}")
    return seconds
