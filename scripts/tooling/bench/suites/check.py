"""`dgrw check` beside Storm: building and checking, checking alone, and peak memory."""

from math import isclose
from statistics import geometric_mean

from tooling.bench.frame import BenchError, Cell, Settings, Table, short
from tooling.bench.queries import Query, checking_seconds, compared

# The columns that hold a ratio, with what they mean.
RATIOS = {
    "× 1 thread": "Building and checking, one thread",
    "× 2 threads": "Building and checking, two threads",
    "× checking": "Checking alone, one thread",
    "× memory": "Peak memory",
}


def run(settings: Settings) -> Table:
    table = Table([compare(query, settings) for query in compared(settings)])
    if not table.rows:
        return table
    ratios = {
        meaning: {str(row["query"]): float(row[column] or 0) for row in table.rows}
        for column, meaning in RATIOS.items()
    }
    for meaning, by_query in ratios.items():
        least, query = min((ratio, query) for query, ratio in by_query.items())
        table.notes.append(
            f"{meaning}: Storm takes {short(geometric_mean(by_query.values()))} times as much "
            f"in geometric mean, and at least {short(least)} times ({query})."
        )
    plot(ratios, settings)
    return table


def compare(query: Query, settings: Settings) -> dict[str, Cell]:
    storm = query.ask_storm(settings)
    one, two = (query.ask_dgrw(settings, threads) for threads in (1, 2))
    value, expected = one.json()["value"], storm.json()["value"]
    if value != two.json()["value"] or not isclose(value, expected, rel_tol=1e-5):
        raise BenchError(f"{query.name}: {value} and {two.json()['value']}, but Storm {expected}")
    seconds, peak = storm.json()["seconds"], max(one.peak_mib, two.peak_mib)
    total = seconds["build"] + seconds["check"]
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
        "Storm MiB": storm.peak_mib,
        "MiB": peak,
        "× memory": storm.peak_mib / peak,
    }


def plot(ratios: dict[str, dict[str, float]], settings: Settings) -> None:
    # Imported last: a child's peak memory is never reported below this process's own.
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 6), layout="constrained")
    axes = figure.subplots()
    for (meaning, by_query), marker in zip(ratios.items(), "osD^", strict=True):
        axes.plot(list(by_query.values()), list(by_query), marker, label=meaning)
    axes.axvline(1, color="black", linewidth=1)
    axes.set(xscale="log", xlabel="Storm's time or memory over dgrw's (more is better)")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.invert_yaxis()
    axes.grid(alpha=0.3)
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    figure.savefig(settings.output / "check.png", dpi=100)
