"""Keyword arguments and other small inputs, checked and put in the native module's form."""

import math
import operator
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral, Rational, Real
from typing import Any, Literal, SupportsIndex, TypedDict, TypeVar

import numpy as np

from ._errors import InputError

Constant = bool | int | float | Fraction | str | np.generic
Syntax = Literal["auto", "spot", "spin", "lbt", "prism"]

NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
MOST_THREADS = 1024


class Limits(TypedDict, total=False):
    """The keywords of every long call."""

    max_states: int | None
    max_model_states: int | None
    max_memory: int | str | None
    threads: int | None


class Options(Limits, total=False):
    """The keywords of a check."""

    precision: float | None
    pareto_error: float | None
    method: Literal["interval", "lp"]
    fairness: Literal["choices", "modules"] | None


@dataclass
class Resources:
    """`Limits`, as the native module reads them."""

    max_states: int | None = None
    max_model_states: int | None = None
    max_memory: int | str | None = None
    threads: int | None = None

    def __post_init__(self) -> None:
        self.max_states = _count("max_states", self.max_states)
        self.max_model_states = _count("max_model_states", self.max_model_states)
        self.threads = _count("threads", self.threads)
        if self.threads and self.threads > MOST_THREADS:
            raise InputError(f"threads must be at most {MOST_THREADS}, not {self.threads}")
        if self.max_memory is not None and not isinstance(self.max_memory, str):
            self.max_memory = f"{_count('max_memory', self.max_memory)}B"


@dataclass
class Checking(Resources):
    """`Options`, as the native module reads them."""

    precision: float | None = None
    pareto_error: float | None = None
    method: str = "interval"
    fairness: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, value in ("precision", self.precision), ("pareto_error", self.pareto_error):
            if value is not None and not (isinstance(value, Real) and 0 < float(value) < 1):
                raise InputError(f"{name} must lie between 0 and 1, not {value!r}")
        # The native module names the values that these can have.
        self.method = str(self.method)
        self.fairness = None if self.fairness is None else str(self.fairness)


Item = TypeVar("Item")
Settings = TypeVar("Settings", bound=Resources)


def settings(kind: type[Settings], keywords: Mapping[str, Any]) -> Settings:
    for name in keywords.keys() - kind.__dataclass_fields__.keys():
        known = ", ".join(kind.__dataclass_fields__)
        raise TypeError(f"unexpected keyword argument {name!r}; the settings here are {known}")
    return kind(**keywords)


def _count(name: str, value: object) -> int | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 1:
        raise InputError(f"{name} must be a positive integer, not {value!r}")
    return min(int(value), sys.maxsize)


def constants_text(constants: Mapping[str, Constant] | None) -> str:
    """As `--const` takes them."""
    return ",".join(f"{name}={literal(name, it)}" for name, it in named(constants, "constants"))


def named(given: Mapping[str, Item] | None, what: str) -> Iterable[tuple[str, Item]]:
    """The items of an optional dictionary."""
    if not isinstance(given, Mapping | None):
        raise TypeError(f"{what} must be a dictionary by name, not {given!r:.60}")
    return (given or {}).items()


def literal(name: str, value: object) -> str:
    """The value of a constant in the PRISM language. A float is its shortest decimal."""
    if not isinstance(name, str) or not NAME.fullmatch(name):
        raise InputError(f"{name!r} is not the name of a constant")
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, str | Rational) or (isinstance(value, Real) and math.isfinite(value)):
        return str(value)
    raise InputError(f"the constant {name} must be a finite number or a truth value, not {value!r}")


def index(value: SupportsIndex, count: int, what: str) -> int:
    """The number of one of `count` things."""
    number = operator.index(value)
    if not 0 <= number < count:
        raise InputError(f"there is no {what} {number}: they are numbered from 0 to {count - 1}")
    return number


def names(given: Iterable[str], what: str) -> list[str]:
    """A lone string would otherwise pass as a collection of its letters, and a dictionary as
    one of all its keys."""
    if isinstance(given, str):
        raise TypeError(f"{what} must be a collection of names, such as [{given!r}]")
    if isinstance(given, Mapping):
        return [name for name, holds in given.items() if holds]
    return list(given)


def letter(given: Iterable[str], known: Sequence[str], what: str) -> set[str]:
    """The atoms that hold, all of which must be `known`."""
    atoms = set(names(given, f"the {what}s"))
    for unknown in sorted(atoms.difference(known), key=str):
        raise InputError(f"there is no {what} {unknown!r}; the {what}s are {list(known)}")
    return atoms
