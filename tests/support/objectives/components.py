"""End components by repeated splitting, and those that satisfy a condition on marks."""

from collections import Counter, defaultdict
from collections.abc import Callable
from typing import NamedTuple

from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components


class Move(NamedTuple):
    """A choice in any graph. `branches` maps its targets to their probabilities."""

    source: object
    branches: dict
    choice: object
    marks: frozenset = frozenset()


class Demand(NamedTuple):
    """A condition on the marks that recur. No mark but those in `harmful` can spoil it."""

    holds: Callable
    harmful: frozenset


def end_components(moves):
    """The maximal end components among these moves, each as a list of its moves."""
    while moves:
        number = {state: n for n, state in enumerate(dict.fromkeys(m.source for m in moves))}
        edges = [
            (number[m.source], number.get(to, len(number))) for m in moves for to in m.branches
        ]
        graph = csr_array(
            ([1] * len(edges), tuple(zip(*edges, strict=True))), [len(number) + 1] * 2
        )
        part = dict(zip(number, connected_components(graph, connection="strong")[1], strict=False))
        kept = [m for m in moves if all(part.get(to) == part[m.source] for to in m.branches)]
        if len(kept) == len(moves):
            parts = defaultdict(list)
            for move in moves:
                parts[part[move.source]].append(move)
            return list(parts.values())
        moves = kept
    return []


def bottom_components(moves):
    """The end components that no move leaves."""
    counts = Counter(move.source for move in moves)
    return [
        part
        for part in end_components(moves)
        if len(part) == sum(counts[state] for state in {move.source for move in part})
    ]


def satisfying(component, demands):
    """End components within `component` that meet all the demands; at least one if any does."""
    marks = frozenset().union(*(move.marks for move in component))
    broken = next((demand for demand in demands if not demand.holds(marks)), None)
    if broken is None:
        yield component
        return
    for mark in broken.harmful & marks:
        for part in end_components([move for move in component if mark not in move.marks]):
            yield from satisfying(part, demands)
