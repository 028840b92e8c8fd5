"""What the native module calls back while it works."""

import inspect
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextvars import ContextVar

from ._errors import ModelWarning

# Ctrl-C reaches only the main thread. This tells another one that nobody waits for its result.
is_abandoned: ContextVar[Callable[[], bool]] = ContextVar("is_abandoned", default=lambda: False)


def poll() -> None:
    """Raises if the call under way should stop."""
    if is_abandoned.get()():
        raise CancelledError


def warn(message: str) -> None:
    """Warns, in the name of the first caller outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ModelWarning, stacklevel=level)
