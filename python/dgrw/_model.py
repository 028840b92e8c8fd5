"""Models, and checking them."""

from __future__ import annotations

import os
from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._actions import Actions, action
from ._calls import warn
from ._results import Result, Values, result_of, values_of
from ._settings import (
    Checking,
    Constant,
    Limits,
    Options,
    Resources,
    constants_text,
    index,
    settings,
)

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Choice(NamedTuple):
    """An action of a state, and the probability of each state that it leads to."""

    action: Hashable
    targets: list[int]
    probabilities: list[float]


class Model:
    """A DTMC, CTMC or MDP with all its states built. Any number of threads may check it at once.

    `load`, `parse`, `from_arrays` and `from_table` make one. States are numbered from 0.
    """

    def __init__(self, native: _native.Model, actions: Actions | None = None) -> None:
        self._native = native
        self._actions = actions
        self.kind = native.kind()
        self.state_count, self.choice_count, self.transition_count = native.sizes()
        self.initial_states: NDArray[np.int64] = np.frombuffer(native.initial_states(), np.int64)

    def check(self, property: str, *, strategy: bool = False, **options: Unpack[Options]) -> Result:
        """The value of `property` in the initial states, and if asked an optimal strategy."""
        answer = self._native.check(property, strategy, settings(Checking, options))
        if not answer["decided"]:
            warn(f"{property}: undecided: only the bounds of the result are proven")
        return result_of(answer, property, self._actions)

    def values(self, property: str, **options: Unpack[Options]) -> Values:
        """The value of `property` in each state, in the order of the states."""
        values = values_of(self._native.values(property, settings(Checking, options)))
        if undecided := np.count_nonzero(~values.decided):
            warn(f"{property}: in {undecided} of the states, only the bounds are proven")
        return values

    def variables(self) -> dict[str, NDArray[Any]]:
        """The value of each variable in each state."""
        return {
            name: np.frombuffer(column, np.int64).astype(bool if is_boolean else np.int64)
            for name, is_boolean, column in self._native.variables()
        }

    def describe(self, state: int) -> str:
        """The variables of `state` as `(x=1,done=false)`, or its number if there are none."""
        return self._native.describe_state(index(state, self.state_count, "state"))

    def choices(self, state: int) -> list[Choice]:
        """The choices of `state`; for a CTMC, that of its embedded chain."""
        listed = self._native.choices(index(state, self.state_count, "state"))
        return [
            Choice(action(self._actions, state, number, words), targets, probabilities)
            for number, (words, targets, probabilities) in enumerate(listed)
        ]

    def __repr__(self) -> str:
        return f"<{self.kind}: {self.state_count} states, {self.transition_count} transitions>"


def load(
    path: str | os.PathLike[str],
    constants: Mapping[str, Constant] | None = None,
    *,
    rates: bool = False,
    **limits: Unpack[Limits],
) -> Model:
    """Reads and builds a model in any format that `dgrw check` takes.

    `constants` gives values to the undefined ones. `rates` says that a `.tra` file is a CTMC.
    """
    resources = settings(Resources, limits)
    return _built(_native.Model.load(path, constants_text(constants), rates, resources))


def parse(
    text: str, constants: Mapping[str, Constant] | None = None, **limits: Unpack[Limits]
) -> Model:
    """As `load`, for text in the PRISM language."""
    return _built(_native.Model.parse(text, constants_text(constants), settings(Resources, limits)))


def _built(native: _native.Model) -> Model:
    count, first = native.deadlocks() or (0, 0)
    if count == 1:
        warn(f"added a self-loop to the deadlock state {native.describe_state(first)}")
    elif count:
        warn(f"added self-loops to {count} deadlock states, such as {native.describe_state(first)}")
    return Model(native)
