"""What the user calls the choices of a model."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Actions:
    """The actions of a model that was made of arrays or of a table."""

    # For each state, the number of its first choice; then the number of choices.
    starts: NDArray[np.int64]
    # For each choice, the position of its action in `names`.
    numbers: NDArray[np.int64]
    names: Sequence[Hashable]


def action(actions: Actions | None, state: int, choice: int, words: str | None) -> Hashable:
    """The user's own action, or else the `words` of the model, or else the choice's number."""
    if actions is not None:
        return actions.names[int(actions.numbers[actions.starts[state] + choice])]
    return choice if words is None else words
