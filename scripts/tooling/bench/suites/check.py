"""`dgrw check` beside Storm: building and checking, checking alone, and peak memory."""

import os
import re
import subprocess
import sys
import tempfile
import time
from math import isclose
from pathlib import Path

from tooling.bench.comparison import Ratio, family_means, least, over_families, storm_seconds
from tooling.bench.frame import BenchError, Cell, Settings, Table
from tooling.bench.queries import Query, checking_seconds, compared
from tooling.resident import resident

# The columns that hold a ratio, with what they mean.
RATIOS = {
    "× 1 thread": "Building and checking, one thread",
    "× 2 threads": "Building and checking, two threads",
    "× checking": "Checking alone, one thread",
    "× memory": "Peak memory",
}


def run(settings: Settings) -> Table:
    if sys.platform != "linux":
        raise BenchError("this suite reads memory sizes from /proc, so it needs Linux")
    idle = idle_mib(settings)
    table = Table([compare(query, idle, settings) for query in compared(settings)])
    if not table.rows:
        return table
    means = {}
    for column, meaning in RATIOS.items():
        by_query = {str(row["query"]): float(row[column] or 0) for row in table.rows}
        ratios = [Ratio(family(query), query, ratio) for query, ratio in by_query.items()]
        table.notes.append(f"{meaning}: × {over_families(ratios)}; {least(ratios)}.")
        means[meaning] = family_means(ratios)
    plot(means, settings)
    return table


def family(query: str) -> str:
    """The name of the query's model, without its size."""
    model = re.sub(r"\d.*", "", query)
    return "Pnueli-Zuck" if model in ("mutual", "table") else model


def idle_mib(settings: Settings) -> float:
    """dgrw's resident size just before it parses, seen while it waits for a model on a pipe."""
    with tempfile.TemporaryDirectory() as folder:
        pipe = Path(folder) / "model.nm"
        os.mkfifo(pipe)
        with subprocess.Popen([settings.dgrw, "check", pipe], stderr=subprocess.DEVNULL) as dgrw:
            while dgrw.poll() is None:
                try:
                    # This fails until dgrw has opened the other end.
                    writer = os.open(pipe, os.O_WRONLY | os.O_NONBLOCK)
                except OSError:
                    time.sleep(0.01)
                    continue
                try:
                    return resident(dgrw.pid).now
                finally:
                    os.close(writer)
    raise BenchError(f"{settings.dgrw} exited before it read its model")


def compare(query: Query, idle: float, settings: Settings) -> dict[str, Cell]:
    storm = query.ask_storm(settings)
    one, two = (query.ask_dgrw(settings, threads) for threads in (1, 2))
    value, expected = one.json()["value"], storm.json()["value"]
    if value != two.json()["value"] or not isclose(value, expected, rel_tol=1e-5):
        raise BenchError(f"{query.name}: {value} and {two.json()['value']}, but Storm {expected}")
    seconds, peak = storm.json()["seconds"], max(one.peak_mib, two.peak_mib) - idle
    total = storm_seconds(storm)
    return {
        "query": query.name,
        "states": one.json()["model_states"],
        "Storm s": total,
        "1 thread s": one.seconds,
        "× 1 thread": total / one.seconds,
        "2 threads s": two.seconds,
        "× 2 threads": total / two.seconds,
        "Storm checking s": seconds["check"],
        "checking s": checking_seconds(one),
        "× checking": seconds["check"] / checking_seconds(one),
        "Storm MiB": storm.json()["mib"],
        "MiB": peak,
        "× memory": storm.json()["mib"] / peak,
    }


def plot(ratios: dict[str, dict[str, float]], settings: Settings) -> None:
    # Imported last: a child's peak memory is never reported below this process's own.
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4), layout="constrained")
    axes = figure.subplots()
    for (meaning, by_family), marker in zip(ratios.items(), "osD^", strict=True):
        axes.plot(list(by_family.values()), list(by_family), marker, label=meaning)
    axes.axvline(1, color="black", linewidth=1)
    axes.set(xscale="log", xlabel="Storm's time or memory over dgrw's (more is better)")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.invert_yaxis()
    axes.grid(alpha=0.3)
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    figure.savefig(settings.output / "check.png", dpi=100)
