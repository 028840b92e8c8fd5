"""Slippery grids with scattered holes, as MDPs in the PRISM language, and missions on them."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

Cell = tuple[int, int]

# The step in column and row that each action aims at.
ACTIONS = {"up": (0, 1), "down": (0, -1), "right": (1, 0), "left": (-1, 0)}

MISSIONS = {
    "reach": 'Pmax=? [ !"hole" U "s0" ]',
    "in-order": 'Pmax=? [ (!"hole") U ("s0" & ((!"hole") U ("s1" & ((!"hole") U "s2")))) ]',
    "patrol": 'Pmax=? [ (G (F "s0")) & (G (F "s1")) & (G (F "s2")) & (G (!"hole")) ]',
}


@dataclass(frozen=True)
class Grid:
    """A square on which a walker veers to either side with probability `slip` each.

    The share `holes` of its cells are holes, which the walker never leaves. The border stops it.
    """

    side: int
    holes: float
    slip: Fraction
    seed: int = 0
    waypoints: int = 3

    def __post_init__(self) -> None:
        if self.side < 2:
            raise ValueError(f"a grid needs at least 2 cells a side, not {self.side}")
        if not 0 <= self.holes < 1:
            raise ValueError(f"the share of holes must be at least 0 and below 1, not {self.holes}")
        if not 0 < self.slip < Fraction(1, 2):
            raise ValueError(f"the slip must be between 0 and 1/2, not {self.slip}")

    def model(self) -> str:
        """The MDP, with the labels "hole" and, for the waypoints, "s0", "s1" and so on.

        The start and the waypoints lie in the largest region that holes do not cut apart.
        """
        rng = random.Random(self.seed)
        cells = [(column, row) for row in range(self.side) for column in range(self.side)]
        holes = set(rng.sample(cells, round(self.holes * len(cells))))
        region: list[Cell] = max(_regions(set(cells) - holes), key=len, default=[])
        if len(region) <= self.waypoints:
            raise ValueError(f"{self} has no region with room for a start and its waypoints")
        start, *others = sorted(region)
        lines = [
            "mdp",
            f"const double veer = {self.slip};",
            f"formula fallen = {_one_of(holes)};",
            "module walker",
            f"  column : [0..{self.side - 1}] init {start[0]};",
            f"  row : [0..{self.side - 1}] init {start[1]};",
            *(self._command(action, *step) for action, step in ACTIONS.items()),
            "  [] fallen -> true;",
            "endmodule",
            'label "hole" = fallen;',
        ]
        for index, (column, row) in enumerate(rng.sample(others, self.waypoints)):
            lines.append(f'label "s{index}" = column={column} & row={row};')
        return "\n".join(lines) + "\n"

    def _command(self, action: str, across: int, up: int) -> str:
        veers = f"veer : {self._update(up, across)} + veer : {self._update(-up, -across)}"
        return f"  [{action}] !fallen -> {veers} + 1-2*veer : {self._update(across, up)};"

    def _update(self, across: int, up: int) -> str:
        name = "column" if across else "row"
        if across + up > 0:
            return f"({name}'=min({self.side - 1}, {name}+1))"
        return f"({name}'=max(0, {name}-1))"


def _regions(free: set[Cell]) -> Iterator[list[Cell]]:
    """The connected parts of `free`, where a cell touches its four neighbours."""
    unseen = set(free)
    for first in sorted(free):
        if first not in unseen:
            continue
        unseen.remove(first)
        region = [first]
        for column, row in region:
            neighbours = {(column + across, row + up) for across, up in ACTIONS.values()} & unseen
            unseen -= neighbours
            region += neighbours
        yield region


def _one_of(cells: set[Cell]) -> str:
    """An expression that holds in just these cells."""
    rows: dict[int, list[str]] = {}
    for column, row in sorted(cells):
        rows.setdefault(row, []).append(f"column={column}")
    terms = (f"(row={row} & ({' | '.join(columns)}))" for row, columns in sorted(rows.items()))
    return "\n  | ".join(terms) or "false"
