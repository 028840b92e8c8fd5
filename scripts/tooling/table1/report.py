"""Lays out the measured cells beside the paper's figures."""

import csv
import io
from dataclasses import dataclass

from tooling.table1.measure import Cell
from tooling.table1.paper import FIGURES, INDEX, METHODS, Row

Number = float | None


@dataclass(frozen=True)
class Line:
    """A row with what was measured for it."""

    row: Row
    index: int
    cells: dict[str, Cell]

    def value(self) -> Number:
        """The answer of GR, or else of the last method that gave one."""
        values = [cell.value for cell in self.cells.values() if cell.value is not None]
        return values[-1] if values else None

    def columns(self) -> dict[str, tuple[Number, Number]]:
        """Our figure and the paper's, by column."""
        nothing = (None, None, None)
        sizes, times = FIGURES.get((self.row.formula, self.row.processes), (nothing, nothing))
        cells = [self.cells.get(method, Cell("skipped", 0)) for method in METHODS]
        columns: dict[str, tuple[Number, Number]] = {}
        for method, cell, size in zip(METHODS, cells, sizes, strict=True):
            columns[f"size {method}"] = (cell.size, size)
        for method, cell, time in zip(METHODS, cells, times, strict=True):
            columns[f"time {method}"] = (cell.seconds, time)
        columns["R/GR"] = _ratios(columns["time R"], columns["time GR"])
        columns["index"] = (self.index, INDEX[self.row.formula])
        columns["L/GR"] = _ratios(columns["time L"], columns["time GR"])
        return columns


def as_markdown(lines: list[Line], methods: tuple[str, ...]) -> str:
    names = [name for name in lines[0].columns() if "L" in methods or "L" not in name]
    table = [["formula", "processes", "value", *(n.replace("index", r"\|B\|") for n in names)]]
    table.append(["---:"] * len(table[0]))
    for line in lines:
        columns = line.columns()
        figures = [f"{_short(columns[name][0])} ({_short(columns[name][1])})" for name in names]
        table.append(
            [str(line.row.formula), str(line.row.processes), _short(line.value()), *figures]
        )
    legend = (
        "Size is product states over model states. Time is in seconds, without building the model."
        "\nThe paper's figures are in parentheses. A dash stands for no answer within the limit.\n"
    )
    return "".join(f"| {' | '.join(row)} |\n" for row in table) + "\n" + legend


def as_csv(lines: list[Line]) -> str:
    records = []
    for line in lines:
        record: dict[str, object] = {
            "formula": line.row.formula,
            "processes": line.row.processes,
            "query": line.row.query,
        }
        for method in METHODS:
            cell = line.cells.get(method)
            record[f"status {method}"] = cell.status if cell else ""
            record[f"value {method}"] = cell.value if cell else None
        for name, (ours, papers) in line.columns().items():
            record |= {name: ours, f"paper {name}": papers}
        records.append(record)
    text = io.StringIO()
    writer = csv.DictWriter(text, list(records[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(records)
    return text.getvalue()


def _ratios(above: tuple[Number, Number], below: tuple[Number, Number]) -> tuple[Number, Number]:
    ours, papers = (a / b if a and b else None for a, b in zip(above, below, strict=True))
    return ours, papers


def _short(number: Number) -> str:
    if number is None:
        return "-"
    return f"{number:.0f}" if number >= 100 else f"{float(f'{number:.3g}'):g}"
