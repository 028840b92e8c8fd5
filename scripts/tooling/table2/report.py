"""Lays out the measured cells beside the paper's figures."""

import csv
import io
from dataclasses import dataclass

from tooling.bench import frame
from tooling.table2 import paper
from tooling.table2.measure import Cell


@dataclass(frozen=True)
class Line:
    """One row of the paper's table by one method, with a cell for each solver."""

    formula: int
    vertices: int
    method: str
    index: int
    cells: dict[str, Cell]

    def record(self) -> dict[str, frame.Cell]:
        sizes, times = paper.FIGURES[self.formula, self.vertices]
        column = paper.METHODS.index(self.method)
        solved = next((cell for cell in self.cells.values() if cell.states), Cell())
        generalized = self.method == "GR"
        return {
            "formula": self.formula,
            "vertices": self.vertices,
            "method": self.method,
            "winning": " ".join(map(str, solved.winning or [])),
            "size": solved.states and solved.states / self.vertices,
            "paper size": sizes[column],
            "index": self.index if generalized else None,
            "paper index": paper.INDEX[self.formula] if generalized else None,
            "paper s": times[column],
            **{f"{name} ms": c.seconds and 1000 * c.seconds for name, c in self.cells.items()},
        }


def as_markdown(lines: list[Line]) -> str:
    notes = [
        "Size is product states over arena vertices, and index is |B|.",
        "Times cover the objective, the product and solving; for L, not PRISM's translation.",
        "An empty time stands for no answer within the limit.",
    ]
    return frame.Table([line.record() for line in lines], notes).as_markdown()


def as_csv(lines: list[Line]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(lines[0].record()), lineterminator="\n")
    writer.writeheader()
    writer.writerows(line.record() for line in lines)
    return text.getvalue()
