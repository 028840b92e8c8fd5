"""From formulas to automata."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Literal, NamedTuple

from . import _native
from ._drawing import Drawable
from ._errors import InputError
from ._settings import Limits, Resources, Syntax, index, letter, settings

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Edge(NamedTuple):
    """Where a step leads, and the acceptance marks that it sees."""

    state: int
    marks: frozenset[int]


class Automaton(Drawable):
    """An ω-automaton, as `translate` makes it. States and marks are numbered from 0."""

    def __init__(self, native: _native.Automaton, formula: str, is_deterministic: bool) -> None:
        self._native = native
        self.formula = formula
        self.is_deterministic = is_deterministic
        self.atoms = tuple(native.atoms())
        self.state_count, self.mark_count = native.sizes()
        self.initial = native.initial()

    @property
    def acceptance(self) -> str:
        """The condition, as in HOA."""
        return self._native.acceptance()

    def step(self, state: int, atoms: Iterable[str]) -> Edge:
        """The edge from `state` for the letter in which exactly `atoms` hold."""
        if not self.is_deterministic:
            raise InputError("a Büchi automaton may have several edges or none; use successors()")
        return self.successors(state, atoms)[0]

    def successors(self, state: int, atoms: Iterable[str]) -> list[Edge]:
        """All edges from `state` for the letter in which exactly `atoms` hold."""
        state, true = index(state, self.state_count, "state"), letter(atoms, self.atoms, "atom")
        edges = self._native.successors(state, [atom in true for atom in self.atoms])
        return [Edge(target, frozenset(marks)) for target, marks in edges]

    def is_accepting(self, marks: Iterable[int]) -> bool:
        """Whether a run is accepted on which exactly these `marks` recur."""
        seen = {index(mark, self.mark_count, "mark") for mark in marks}
        return self._native.accepts([mark in seen for mark in range(self.mark_count)])

    def to_hoa(self) -> str:
        """The text that `dgrw translate` prints."""
        return self._native.to_hoa(self.formula).decode()

    def to_dot(self) -> str:
        return self._native.to_dot(self.formula).decode()

    def _node_count(self) -> int:
        return self.state_count

    def __repr__(self) -> str:
        return f"<Automaton of {self.formula!r}: {self.state_count} states>"


def translate(
    formula: str,
    *,
    acceptance: Literal[
        "generalized-rabin", "rabin", "generic", "parity", "buchi"
    ] = "generalized-rabin",
    state_based: bool = False,
    syntax: Syntax = "auto",
    **limits: Unpack[Limits],
) -> Automaton:
    """An automaton for an LTL formula.

    It is complete and deterministic, except that "buchi" gives a limit-deterministic one that is
    good for MDPs.
    """
    resources = settings(Resources, limits)
    native = _native.Automaton.translate(formula, acceptance, state_based, syntax, resources)
    return Automaton(native, formula.strip(), acceptance != "buchi")
