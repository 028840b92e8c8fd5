"""Models from NumPy and SciPy matrices. SciPy's are known by their methods, so it is optional."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._actions import Actions
from ._errors import InputError
from ._listing import Indices, Listing, Numbers, Rewards, array, initial_states, state_set
from ._model import Model
from ._settings import Limits, Resources, named, settings

if TYPE_CHECKING:
    from typing_extensions import Unpack


class _Matrix(NamedTuple):
    """The entries that are not 0."""

    size: int
    rows: Indices
    columns: Indices
    weights: Numbers


def from_arrays(
    transitions: Any,
    labels: Mapping[str, ArrayLike | set[int]] | None = None,
    *,
    initial: ArrayLike | set[int] = 0,
    rewards: Mapping[str, ArrayLike] | None = None,
    available: ArrayLike | None = None,
    rates: bool = False,
    **limits: Unpack[Limits],
) -> Model:
    """A chain from one square matrix, or an MDP from one for each action: `[action][from, to]`.

    Matrices are dense or sparse. With `rates`, the chain is a CTMC. Each label, and `initial`, is
    numbers of states or a Boolean mask. Each reward structure has the shape `(states,)` or
    `(states, actions)`. `available[state, action]` tells which actions exist; by default, all.
    """
    resources = settings(Resources, limits)
    matrices, is_mdp = _matrices(transitions)
    if rates and is_mdp:
        raise InputError("rates=True needs one matrix, not one for each action")
    if available is not None and not is_mdp:
        raise InputError("available needs a matrix for each action, not one matrix")
    states = matrices[0].size
    if rates:
        matrices = [_with_loops(matrices[0])]
    listing = _listing(matrices, _available(available, (states, len(matrices))))
    listing.kind = "mdp" if is_mdp else "ctmc" if rates else "dtmc"
    for name, amounts in named(rewards, "rewards"):
        listing.rewards[name] = _rewards(listing, amounts, f'the reward "{name}"')
    sets = {
        name: state_set(it, states, f'the label "{name}"') for name, it in named(labels, "labels")
    }
    return listing.build(sets, initial_states(initial, states), resources)


def _matrices(transitions: Any) -> tuple[list[_Matrix], bool]:
    """Also whether they are those of an MDP."""
    if _is_sparse(transitions):
        return [_matrix(transitions, "transitions")], False
    is_list = isinstance(transitions, Sequence) or getattr(transitions, "dtype", None) == "O"
    if not (is_list and any(_is_sparse(it) or getattr(it, "ndim", 0) == 2 for it in transitions)):
        transitions = array(transitions, "transitions")
        if transitions.ndim == 2:
            return [_matrix(transitions, "transitions")], False
        if transitions.ndim != 3 or not transitions.size or len(set(transitions.shape[1:])) > 1:
            raise InputError(
                f"transitions has the shape {transitions.shape}, "
                "not (states, states) or (actions, states, states)"
            )
    matrices = [_matrix(it, f"transitions[{number}]") for number, it in enumerate(transitions)]
    for number, matrix in enumerate(matrices):
        if matrix.size != matrices[0].size:
            sizes = f"{matrix.size} states, but transitions[0] has {matrices[0].size}"
            raise InputError(f"transitions[{number}] has {sizes}")
    return matrices, True


def _is_sparse(matrix: object) -> bool:
    return hasattr(matrix, "tocoo")


def _matrix(given: Any, what: str) -> _Matrix:
    matrix = given.tocoo(copy=True) if _is_sparse(given) else array(given, what)
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1] or not matrix.shape[0]:
        raise InputError(f"{what} has the shape {matrix.shape}, not (states, states)")
    if isinstance(matrix, np.ndarray):
        rows, columns = np.nonzero(matrix)
        weights = matrix[rows, columns]
    else:
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        rows, columns, weights = matrix.row, matrix.col, array(matrix.data, what)
    return _Matrix(matrix.shape[0], rows.astype(int), columns.astype(int), weights.astype(float))


def _with_loops(rates: _Matrix) -> _Matrix:
    """A state without a rate stays where it is, which a loop of any rate says too."""
    idle = np.setdiff1d(np.arange(rates.size), rates.rows)
    rows, columns = np.append(rates.rows, idle), np.append(rates.columns, idle)
    return _Matrix(rates.size, rows, columns, np.append(rates.weights, np.ones(len(idle))))


def _available(given: ArrayLike | None, shape: tuple[int, int]) -> NDArray[np.bool_]:
    mask = np.ones(shape, bool) if given is None else array(given, "available")
    if mask.shape != shape or mask.dtype != bool:
        found = f"{mask.dtype} of shape {mask.shape}"
        raise InputError(f"available must be a Boolean mask of shape {shape}, not {found}")
    for state in np.flatnonzero(~mask.any(axis=1)):
        raise InputError(f"no action is available in state {state}")
    return mask


def _listing(matrices: list[_Matrix], available: NDArray[np.bool_]) -> Listing:
    starts = np.append(0, np.cumsum(available.sum(axis=1)))
    actions = Actions(starts, np.nonzero(available)[1], range(len(matrices)))
    choice_of = np.where(available, np.cumsum(available).reshape(available.shape) - 1, -1)
    choices = np.concatenate([choice_of[it.rows, action] for action, it in enumerate(matrices)])
    # The rows of actions that are not available come first, and are dropped.
    order = np.argsort(choices, kind="stable")[np.count_nonzero(choices < 0) :]
    targets = np.concatenate([it.columns for it in matrices])[order]
    weights = np.concatenate([it.weights for it in matrices])[order]
    return Listing("mdp", actions, choices[order], targets, weights)


def _rewards(listing: Listing, given: ArrayLike, what: str) -> Rewards:
    amounts = array(given, what).astype(float)
    of_states, of_actions = (listing.states,), (listing.states, len(listing.actions.names))
    if amounts.shape == of_states:
        return Rewards("state", amounts)
    if amounts.shape == of_actions and listing.kind == "mdp":
        actions = listing.actions.numbers[listing.choices]
        return Rewards("transition", amounts[listing.sources(), actions])
    shapes = f"{of_states} or {of_actions}" if listing.kind == "mdp" else of_states
    raise InputError(f"{what} has the shape {amounts.shape}, not {shapes}")
