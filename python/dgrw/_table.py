"""Models from transition tables, as Gymnasium's toy environments have them."""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._actions import Actions
from ._errors import InputError
from ._listing import Indices, Listing, Rewards, array, initial_states
from ._model import Model
from ._settings import Limits, Resources, named, names, settings

if TYPE_CHECKING:
    from typing_extensions import Unpack


class _Outcome(NamedTuple):
    probability: float
    target: int
    reward: Any
    terminated: bool


_Table = list[dict[Hashable, list[_Outcome]]]
_RewardFunction = Callable[[int, Any, int, Any], float]


def from_table(
    table: Mapping[int, Any] | Sequence[Any],
    labels: Callable[[int], Iterable[str]],
    *,
    initial: ArrayLike | set[int] = 0,
    rewards: Mapping[str, _RewardFunction] | None = None,
    **limits: Unpack[Limits],
) -> Model:
    """An MDP whose `table[state][action]` lists `(probability, next_state, reward, terminated)`.

    `labels(state)` gives the names that hold there, or maps each name to whether it does. Each
    reward structure is a function of `(state, action, next_state, reward)`. A state in which an
    episode ends is never left, and staying in it earns nothing.
    """
    resources = settings(Resources, limits)
    if not isinstance(table, Mapping | Sequence) or not table:
        raise InputError("the table must list the actions of each state, as env.unwrapped.P does")
    if not callable(labels):
        raise TypeError(f"labels must be a function of the state, not {labels!r:.60}")
    rows = [_row(table, state) for state in range(len(table))]
    starts = initial_states(initial, len(rows))
    terminal = _terminal_states(rows, starts.tolist())
    for state in terminal:
        rows[state] = {action: [_Outcome(1.0, state, 0, True)] for action in rows[state] or [0]}
    listing = _listing(rows)
    for name, function in named(rewards, "rewards"):
        amounts = [
            0 if state in terminal else function(state, action, it.target, it.reward)
            for state, row in enumerate(rows)
            for action, outcomes in row.items()
            for it in outcomes
        ]
        checked = array(amounts, f'the reward "{name}"').astype(float)
        if checked.ndim != 1:
            raise InputError(f'the reward "{name}" must be one number for each transition')
        listing.rewards[name] = Rewards("transition", checked)
    return listing.build(_labelled(labels, len(rows)), starts, resources)


def _row(table: Mapping[int, Any] | Sequence[Any], state: int) -> dict[Hashable, list[_Outcome]]:
    if isinstance(table, Mapping) and state not in table:
        raise InputError(f"the table lacks state {state}: its keys must be 0 to {len(table) - 1}")
    actions = table[state]
    if not isinstance(actions, Mapping | Sequence):
        raise InputError(f"table[{state}] must be a dictionary or a list, not {actions!r:.60}")
    items = actions.items() if isinstance(actions, Mapping) else enumerate(actions)
    return {key: _outcomes(it, len(table), f"table[{state}][{key!r}]") for key, it in items}


def _outcomes(listed: Any, states: int, place: str) -> list[_Outcome]:
    try:
        outcomes = [
            _Outcome(float(probability), operator.index(target), reward, bool(terminated))
            for probability, target, reward, terminated in listed
        ]
    except (TypeError, ValueError):
        form = "(probability, next_state, reward, terminated)"
        raise InputError(f"{place} must be a list of {form}, not {listed!r:.80}") from None
    for it in outcomes:
        if not 0 <= it.target < states:
            known = f"the states are 0 to {states - 1}"
            raise InputError(f"{place} leads to state {it.target}, but {known}")
    return [it for it in outcomes if it.probability != 0]


def _terminal_states(rows: _Table, initial: list[int]) -> set[int]:
    """The states in which episodes end.

    Tables also list moves that no episode makes, such as those from a terminal state. So only
    the moves that episodes do make have to agree.
    """

    def outcomes(state: int) -> Iterable[_Outcome]:
        return (it for listed in rows[state].values() for it in listed)

    running, waiting = set(initial), list(initial)
    while waiting:
        found = {it.target for it in outcomes(waiting.pop()) if not it.terminated} - running
        running |= found
        waiting += found
    terminal = set()
    for state in range(len(rows)):
        for target in (it.target for it in outcomes(state) if it.terminated):
            if target not in running:
                terminal.add(target)
            elif state in running and any(it.target != target for it in outcomes(target)):
                raise InputError(
                    f"table[{state}] ends an episode in state {target}, but other episodes go on "
                    "from there; give the end a state of its own"
                )
    return terminal


def _listing(rows: _Table) -> Listing:
    for state in (state for state, row in enumerate(rows) if not row):
        raise InputError(f"table[{state}] has no action")
    numbers: dict[Hashable, int] = {}
    of_choice = [numbers.setdefault(action, len(numbers)) for row in rows for action in row]
    starts = np.cumsum([0, *map(len, rows)])
    choices = [outcomes for row in rows for outcomes in row.values()]
    return Listing(
        "mdp",
        Actions(starts, np.array(of_choice), list(numbers)),
        np.repeat(np.arange(len(choices)), list(map(len, choices))),
        np.array([it.target for outcomes in choices for it in outcomes], np.int64),
        np.array([it.probability for outcomes in choices for it in outcomes], float),
    )


def _labelled(labels: Callable[[int], Iterable[str]], states: int) -> dict[str, Indices]:
    sets: dict[str, list[int]] = defaultdict(list)
    for state in range(states):
        given = labels(state)
        if not isinstance(given, Iterable):
            raise TypeError(f"labels({state}) must be a collection of names, not {given!r}")
        # A dictionary also declares the labels that hold nowhere.
        for name in given if isinstance(given, Mapping) else ():
            sets.setdefault(name, [])
        for name in names(given, f"labels({state})"):
            sets[name].append(state)
    return {name: np.array(members, np.int64) for name, members in sets.items()}
