"""Synthesis problems that are conjunctions of strong-fairness constraints."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations


@dataclass(frozen=True)
class Case:
    name: str
    formula: str
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    realizable: bool


def cases(sizes: Iterable[int]) -> Iterator[Case]:
    """For each number of clients with requests r and grants g, two cases of each verdict."""
    for size in sizes:
        clients = range(size)
        inputs, outputs = (tuple(f"{atom}{i}" for i in clients) for atom in "rg")
        fair = [f"(GF r{i} -> GF g{i})" for i in clients]
        exclusive = [f"G!(g{i} & g{j})" for i, j in combinations(clients, 2)]
        on_request = [f"G(g{i} -> r{i})" for i in clients]
        # The first client starves the last one by asking all the time.
        blocked = [f"G(r0 -> !g{size - 1})"]
        # Grants to the first client oblige the last one to ask, which it need not do.
        obliging = [f"(GF g0 -> GF r{size - 1})"]
        for name, constraints, realizable in [
            ("free", fair, True),
            ("arbiter", fair + exclusive + on_request, True),
            ("obliging", fair[:-1] + obliging, False),
            ("blocked", fair + exclusive + blocked, False),
        ]:
            yield Case(f"{name}-{size}", " & ".join(constraints), inputs, outputs, realizable)
