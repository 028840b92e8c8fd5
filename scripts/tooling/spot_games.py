"""Spot's way to solve games, as the peer of tests and benchmarks."""

from collections.abc import Sequence
from typing import Any

import spot


def game_of_formula(formula: str, outputs: Sequence[str]) -> Any:
    """Spot 2.13 can mistranslate xor and equivalence, so they are spelled out first."""
    return spot.ltl_to_game(spot.unabbreviate(spot.formula(formula), "^ei"), list(outputs))


def game_of_file(path: str) -> Any:
    """The split game of a complete parity automaton with `controllable-AP`."""
    return spot.split_2step(spot.automaton(path), True)


def solve(game: Any, strategy: bool = False) -> bool:
    """Whether the controller wins. With `strategy`, her machine is built, reduced and printed."""
    realizable = bool(spot.solve_game(game))
    if realizable and strategy:
        machine = spot.solved_game_to_separated_mealy(game)
        spot.reduce_mealy_here(machine, True)
        machine.to_str("hoa")
    return realizable
