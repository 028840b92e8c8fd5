"""Table 1 of Chatterjee, Gaiser and Kretinsky (CAV 2013): its rows and its figures."""

import re
from dataclasses import dataclass

from tooling.programs import ROOT

METHODS = ("L", "R", "GR")

PROPERTIES = ROOT / "examples" / "table1.props"

Figures = tuple[float | None, float | None, float | None]

# By formula and processes: product size over model size, and seconds, each for L, R and GR.
# None is a crash, exhausted memory or 30 minutes without an answer.
FIGURES: dict[tuple[int, int], tuple[Figures, Figures]] = {
    (1, 3): ((4.1, 2.6, 1), (1.2, 0.4, 0.2)),
    (1, 4): ((4.3, 2.7, 1), (17.4, 1.8, 0.3)),
    (1, 5): ((4.4, 2.7, 1), (257.5, 15.2, 0.6)),
    (2, 4): ((6, 3.5, 1), (27.3, 2.5, 0.9)),
    (2, 5): ((6.2, 3.6, 1), (408.5, 17.8, 0.9)),
    (3, 4): ((None, 1, 1), (None, 36.5, 36.3)),
    (3, 5): ((None, 1, 1), (None, 610.6, 607.2)),
    (4, 3): ((79.7, 1.9, 1), (225.5, 4.1, 2.2)),
    (4, 4): ((None, 1.9, 1), (None, 61.7, 29.2)),
    (4, 5): ((None, 1.9, 1), (None, 1007, 479)),
    (5, 3): ((23.3, 1.9, 1), (66.4, 3.92, 2.2)),
    (5, 4): ((23.3, 1.9, 1), (551.5, 61, 28.2)),
    (5, 5): ((None, 1.9, 1), (None, 1002.7, 463)),
    (6, 3): ((None, 16.3, 1), (None, 122.1, 7.1)),
    (6, 4): ((None, None, 1), (None, None, 75.6)),
    (6, 5): ((None, None, 1), (None, None, 1219.5)),
    (7, 3): ((None, 12, 1), (None, 76.3, 7.2)),
    (7, 4): ((None, 12.1, 1), (None, 1335.6, 78.9)),
    (7, 5): ((None, None, 1), (None, None, 1267.6)),
    (8, 3): ((2.1, 1, 1), (1.2, 0.9, 0.8)),
    (8, 4): ((2.1, 1, 1), (11.8, 8.7, 8.8)),
    (8, 5): ((2.1, 1, 1), (186.3, 147.5, 146.2)),
    (9, 3): ((None, 32, 5.9), (None, 405, 80.1)),
    (9, 4): ((None, None, 6.4), (None, None, 703.5)),
    (9, 5): ((None, None, None), (None, None, None)),
    (10, 3): ((55.9, 4.7, 1), (289.7, 12.6, 3.4)),
    (10, 4): ((None, 4.6, 1), (None, 194.5, 33.2)),
    (10, 5): ((None, None, 1), (None, None, 543)),
}

# The degeneralization index |B|, by formula.
INDEX = {1: 3, 2: 4, 3: 1, 4: 2, 5: 2, 6: 24, 7: 24, 8: 1, 9: 8, 10: 12}


@dataclass(frozen=True)
class Row:
    formula: int
    processes: int
    query: str

    def translated_ltl(self) -> str:
        """The formula whose automaton the paper builds, in Spot's syntax: negated for Pmin."""
        ltl = self.query[self.query.index("[") + 1 : self.query.rindex("]")]
        ltl = re.sub(r"(p\d+)(!?)=(\d+)", r"\2\1_\3", ltl)
        return f"!({ltl})" if self.query.startswith("Pmin") else ltl


def rows(formulas: list[int], processes: list[int]) -> list[Row]:
    """The rows for the given formulas, at those sizes that have all the processes they mention."""
    text = PROPERTIES.read_text(encoding="utf-8")
    queries = {int(n): " ".join(q.split()) for n, q in re.findall(r'"f(\d+)":([^;]*);', text)}
    return [
        Row(formula, count, queries[formula])
        for formula in sorted(set(formulas))
        for count in sorted(set(processes))
        if count >= max(3, *map(int, re.findall(r"p(\d+)", queries[formula])))
    ]
