"""A list of transitions, which is what arrays and tables both come down to."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._actions import Actions
from ._errors import InputError
from ._model import Model
from ._settings import NAME, Resources

# As for files.
SUM_TOLERANCE = 1e-5

Indices = NDArray[np.int64]
Numbers = NDArray[np.float64]


class Packed(NamedTuple):
    """A listing as the native module reads it."""

    kind: str
    states: int
    choice_count: int
    sources: bytes
    choices: bytes
    targets: bytes
    weights: bytes
    labels: list[tuple[str, bytes]]
    rewards: list[tuple[str, bytes | None, bytes | None]]


class Rewards(NamedTuple):
    """A reward for each state or for each transition."""

    owner: Literal["state", "transition"]
    amounts: Numbers


@dataclass
class Listing:
    """Transitions in the order of their choices, which are numbered through the whole model.

    A chain has one choice in each state.
    """

    kind: Literal["dtmc", "ctmc", "mdp"]
    actions: Actions
    choices: Indices
    targets: Indices
    weights: Numbers
    rewards: dict[str, Rewards] = field(default_factory=dict)

    @property
    def states(self) -> int:
        return len(self.actions.starts) - 1

    def sources(self) -> Indices:
        """The state that each transition leaves."""
        return np.repeat(np.arange(self.states), np.diff(self.actions.starts))[self.choices]

    def build(self, labels: Mapping[str, Indices], initial: Indices, resources: Resources) -> Model:
        """The model, if the numbers and names make sense."""
        self._check_weights()
        for name in labels:
            _check_name(name, "a label")
            if name in ("init", "deadlock"):
                raise InputError(f'every model has the label "{name}"; choose another name')
        for name, rewards in self.rewards.items():
            _check_name(name, "a reward structure")
            self._check_rewards(name, rewards)
        native = _native.Model.from_arrays(self._packed({"init": initial, **labels}), resources)
        return Model(native, self.actions if self.kind == "mdp" else None)

    def _check_weights(self) -> None:
        for wrong in _not_amounts(self.weights):
            what = "rate" if self.kind == "ctmc" else "probability"
            is_loop = self.kind == "ctmc" and self.sources()[wrong] == self.targets[wrong]
            hint = "; leave out the diagonal of a generator matrix" if is_loop else ""
            place, weight = self._transition(wrong), self.weights[wrong]
            raise InputError(f"the {what} of {place} is {weight}{hint}")
        if self.kind == "ctmc":
            return
        sums = np.bincount(self.choices, self.weights, len(self.actions.numbers))
        for wrong in np.flatnonzero(abs(sums - 1) > SUM_TOLERANCE):
            hint = "; if they are rates, add rates=True" if self.kind == "dtmc" else ""
            place = self._choice(int(wrong))
            raise InputError(f"the probabilities of {place} sum to {sums[wrong]:.7g}, not 1{hint}")

    def _check_rewards(self, name: str, rewards: Rewards) -> None:
        for wrong in _not_amounts(rewards.amounts):
            place = f"state {wrong}" if rewards.owner == "state" else self._transition(wrong)
            raise InputError(
                f'the reward "{name}" of {place} is {rewards.amounts[wrong]}, '
                "but must be finite and not negative"
            )

    def _choice(self, choice: int) -> str:
        state = np.searchsorted(self.actions.starts, choice, side="right") - 1
        action = self.actions.names[self.actions.numbers[choice]]
        return f"action {action!r} of state {state}" if self.kind == "mdp" else f"state {state}"

    def _transition(self, number: int) -> str:
        source = self._choice(self.choices[number])
        return f"the transition from {source} to state {self.targets[number]}"

    def _packed(self, labels: Mapping[str, Indices]) -> Packed:
        sources = self.sources()
        rewards: list[tuple[str, bytes | None, bytes | None]] = []
        for name, (owner, amounts) in self.rewards.items():
            data = amounts.tobytes()
            rewards.append((name, data, None) if owner == "state" else (name, None, data))
        return Packed(
            kind=self.kind,
            states=self.states,
            choice_count=len(self.actions.numbers),
            sources=_bytes(sources),
            choices=_bytes(self.choices - self.actions.starts[sources]),
            targets=_bytes(self.targets),
            weights=self.weights.tobytes(),
            labels=[(name, _bytes(states)) for name, states in labels.items()],
            rewards=rewards,
        )


def state_set(given: ArrayLike | set[int] | frozenset[int], states: int, what: str) -> Indices:
    """The states that are given by their numbers, or by a Boolean mask."""
    items = array(list(given) if isinstance(given, set | frozenset) else given, what)
    if items.dtype == bool:
        if items.shape != (states,):
            raise InputError(f"{what} is a mask of shape {items.shape}, not ({states},)")
        return np.flatnonzero(items)
    if items.ndim > 1 or (items.size and items.dtype.kind not in "iu"):
        raise InputError(f"{what} must be numbers of states or a Boolean mask, not {given!r:.60}")
    for wrong in items[(items < 0) | (items >= states)]:
        raise InputError(f"{what} names state {wrong}, but the states are 0 to {states - 1}")
    numbers = np.unique(items).astype(np.int64)
    if items.size == states > len(numbers) and numbers[-1] <= 1:
        raise InputError(f"{what} looks like a mask of 0 and 1; give it the type bool")
    return numbers


def initial_states(given: ArrayLike | set[int], states: int) -> Indices:
    initial = state_set(given, states, "initial")
    if not initial.size:
        raise InputError("initial names no state")
    return initial


def array(given: object, what: str) -> NDArray[Any]:
    """An array of real numbers or truth values."""
    try:
        items = np.asarray(given)
        items = items.astype(float) if items.dtype == object else items
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} is no array of numbers: {error}") from None
    if items.dtype.kind not in "biuf":
        raise InputError(f"{what} must hold real numbers, not {items.dtype}")
    return items


def _not_amounts(numbers: Numbers) -> Indices:
    return np.flatnonzero(~(np.isfinite(numbers) & (numbers >= 0)))


def _check_name(name: object, what: str) -> None:
    if not isinstance(name, str) or not NAME.fullmatch(name):
        raise InputError(f"{name!r} cannot name {what}: use letters, digits and underscores")


def _bytes(indices: Indices) -> bytes:
    return indices.astype(np.int64, copy=False).tobytes()
