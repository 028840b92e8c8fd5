"""How time grows with the formula on a fixed model, beside Storm."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from math import isclose

from tooling.bench.comparison import FAILS, attempt, storm_seconds
from tooling.bench.formula_families import FAMILIES, MODELS, Family
from tooling.bench.frame import BenchError, Cell, Settings, Table, short
from tooling.bench.process import Run
from tooling.bench.queries import Query, checking_seconds

# Storm's time grows so fast in most families that a longer wait would add few rows.
STORM_SECONDS = 10.0

Row = dict[str, Cell]


def run(settings: Settings) -> Table:
    table = Table()
    for family in FAMILIES:
        rows = list(measure_family(family, settings))
        table.rows += rows
        answered = [row for row in rows if "product states" in row]
        if len(answered) > 1:
            table.notes.append(growth(answered[0], answered[-1]))
    return table


def measure_family(family: Family, settings: Settings) -> Iterator[Row]:
    """A row for each size. A tool that runs out of time on one size is spared the larger ones."""
    model = settings.output / f"formulas-{family.model}.nm"
    model.write_text(MODELS[family.model], encoding="utf-8")
    storm_keeps_up = True
    for size in (size * settings.scale for size in family.sizes):
        name = f"{family.name}-{size}"
        if not settings.wants(name):
            continue
        query = Query(name, model, "", family.query(size))
        row: Row = {"family": family.name, "size": size}
        ours = attempt(partial(query.ask_dgrw, threads=1), settings, settings.time_limit)
        if isinstance(ours, str):
            # At a larger scale, the size at which dgrw gives up is what is being looked for.
            if settings.scale == 1:
                raise BenchError(f"{name}: dgrw gives no answer ({ours})")
            yield row | {"s": ours}
            return
        row |= figures(ours)
        if storm_keeps_up:
            text = family.storm_query(size) if family.storm_query else query.text
            row |= beside_storm(replace(query, text=text), ours, settings)
            storm_keeps_up = "× s" in row or row["Storm s"] == FAILS
        yield row


def figures(ours: Run) -> Row:
    answer = ours.json()
    return {
        "value": float(answer["value"]),
        "product states": answer["product_states"],
        "s": ours.seconds,
        "checking s": checking_seconds(ours),
        "µs / product state": 1e6 * checking_seconds(ours) / answer["product_states"],
    }


def beside_storm(query: Query, ours: Run, settings: Settings) -> Row:
    storm = attempt(query.ask_storm, settings, STORM_SECONDS)
    if isinstance(storm, str):
        return {"Storm s": storm}
    value, expected = ours.json()["value"], storm.json()["value"]
    if not isclose(value, expected, rel_tol=1e-5):
        raise BenchError(f"{query.name}: {value}, but Storm {expected}")
    return {"Storm s": storm_seconds(storm), "× s": storm_seconds(storm) / ours.seconds}


def growth(small: Row, large: Row) -> str:
    def ratio(column: str) -> str:
        return short(float(large[column] or 0) / float(small[column] or 0))

    return (
        f"{small['family']}, from {small['size']} to {large['size']}: {ratio('s')} times the time, "
        f"{ratio('checking s')} times the checking, {ratio('product states')} times the product."
    )
