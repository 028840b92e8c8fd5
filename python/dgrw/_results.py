"""What a check gives. All of it is plain data, and pickles."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._actions import Actions, action
from ._strategy import Strategy

if TYPE_CHECKING:
    from ._native import _Answer, _Step, _Vector


@dataclass(frozen=True, eq=False)
class Values:
    """A value in each of `states`, with proven bounds. As an array, it is `value`."""

    states: NDArray[np.int64]
    value: NDArray[Any]
    lower: NDArray[np.float64]
    upper: NDArray[np.float64]
    decided: NDArray[np.bool_]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.value, dtype) if copy else np.asarray(self.value, dtype)

    def __len__(self) -> int:
        return len(self.value)

    def __getitem__(self, key: Any) -> Any:
        return self.value[key]


@dataclass(frozen=True, eq=False)
class Pareto:
    """The corners of a curve: a row for each, and a column for each objective.

    No strategy beats their mixtures by more than `error` of each objective's greatest value.
    """

    points: NDArray[np.float64]
    lower: NDArray[np.float64]
    upper: NDArray[np.float64]
    error: float


class Step(NamedTuple):
    """A state of a path, and the choice that is taken there."""

    state: int
    valuation: str
    choice: int
    action: Hashable


class Lasso(NamedTuple):
    """The path that follows `prefix`, and then `cycle` for ever."""

    prefix: list[Step]
    cycle: list[Step]


@dataclass(frozen=True, eq=False)
class Result:
    """The value of a property in the initial states, between proven bounds.

    `value` is a number or a truth value, or the least and the greatest number if the initial
    states differ. If `decided` is false, it rests on a comparison that the bounds leave open.
    """

    value: bool | float | tuple[float, float]
    lower: float
    upper: float
    decided: bool
    property: str = field(repr=False)
    strategy: Strategy | None = field(repr=False)
    pareto: Pareto | None = field(repr=False)
    lasso: Lasso | None = field(repr=False)
    listings: dict[str, Values] = field(repr=False)
    automaton_states: int = field(repr=False)
    product_states: int = field(repr=False)

    def __bool__(self) -> bool:
        """Otherwise `if model.check(...)` would pass whatever the verdict."""
        return self.value is not False


def values_of(vector: _Vector) -> Values:
    rows, is_boolean = vector
    states, value, lower, upper, decided = np.frombuffer(rows).reshape(-1, 5).T
    value = value.astype(bool if is_boolean else float)
    return Values(states.astype(np.int64), value, lower.copy(), upper.copy(), decided.astype(bool))


def result_of(answer: _Answer, property: str, actions: Actions | None) -> Result:
    def steps(part: list[_Step]) -> list[Step]:
        return [
            Step(state, valuation, choice, action(actions, state, choice, words))
            for state, valuation, choice, words in part
        ]

    pareto = None
    if answer["pareto"]:
        corners, error = answer["pareto"]
        points, lower, upper = np.moveaxis(np.array(corners), 2, 0)
        pareto = Pareto(points, lower, upper, error)
    return Result(
        value=answer["value"],
        lower=answer["lower"],
        upper=answer["upper"],
        decided=answer["decided"],
        property=property,
        strategy=Strategy(answer["strategy"], actions) if answer["strategy"] else None,
        pareto=pareto,
        lasso=Lasso(*map(steps, answer["lasso"])) if answer["lasso"] else None,
        listings={name: values_of(vector) for name, vector in answer["listings"]},
        automaton_states=answer["automaton_states"],
        product_states=answer["product_states"],
    )
