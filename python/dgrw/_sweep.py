"""Checking a model for many values of its constants."""

from __future__ import annotations

import itertools
import os
import re
import uuid
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor, Future
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import _calls, _native
from ._errors import Error, InputError
from ._model import Model, load
from ._results import Result
from ._settings import Checking, Constant, Limits, Options, literal, settings

if TYPE_CHECKING:
    from typing_extensions import Unpack

Constants = dict[str, Constant]
Outcome = Result | BaseException

# A constant that a property declares without a value.
UNDEFINED = re.compile(r"//.*|(\bconst\s+(?:\w+\s+)?(\w+))\s*;")

# The sweeps of this process that were interrupted.
_abandoned: set[uuid.UUID] = set()


@dataclass(frozen=True)
class Point:
    """One property at one value of the constants. It has either a `result` or an `error`."""

    constants: Constants
    property: str
    result: Result | None
    error: BaseException | None


@dataclass(frozen=True)
class _Task:
    """What all points share. A worker needs nothing else but the model's file."""

    sweep: uuid.UUID
    path: str
    properties: list[str]
    strategy: bool
    options: Options

    def __call__(self, constants: Constants) -> list[Outcome]:
        token = _calls.is_abandoned.set(lambda: self.sweep in _abandoned)
        try:
            return self._check_all(constants)
        finally:
            _calls.is_abandoned.reset(token)

    def _check_all(self, constants: Constants) -> list[Outcome]:
        declared = {it[2] for text in self.properties for it in UNDEFINED.finditer(text)}
        of_model = {name: value for name, value in constants.items() if name not in declared}
        given: dict[str, Any] = dict(self.options)
        limits = {name: given[name] for name in Limits.__annotations__ if name in given}
        try:
            model = load(self.path, of_model, **limits)
        except (Error, MemoryError) as error:
            return [error.with_traceback(None)] * len(self.properties)
        return [self._check(model, text, constants) for text in self.properties]

    def _check(self, model: Model, text: str, constants: Constants) -> Outcome:
        def define(match: re.Match[str]) -> str:
            name = match[2]
            if name not in constants:
                return match[0]
            return f"{match[1]} = {literal(name, constants[name])};"

        try:
            return model.check(UNDEFINED.sub(define, text), strategy=self.strategy, **self.options)
        except (Error, MemoryError) as error:
            # Its frames would keep the model alive.
            return error.with_traceback(None)


def sweep(
    path: str | os.PathLike[str],
    properties: str | Iterable[str],
    constants: Mapping[str, Constant | Iterable[Constant]] | Iterable[Mapping[str, Constant]],
    *,
    executor: Executor | None = None,
    strategy: bool = False,
    **options: Unpack[Options],
) -> list[Point]:
    """Checks `properties` on the model at `path`, for each value of the `constants`.

    A dictionary of lists stands for all combinations, of which the last name varies fastest. A list
    of dictionaries gives them one by one. Each is a task for `executor`, or else runs here. The
    points come in that order, and one that fails holds its error and loses no other.
    """
    _native.Model.validate(settings(Checking, options))
    texts = [properties] if isinstance(properties, str) else list(properties)
    task = _Task(uuid.uuid4(), os.path.abspath(path), texts, strategy, options)
    grid = _grid(constants)
    outcomes = list(map(task, grid)) if executor is None else _distribute(task, grid, executor)
    return [
        Point(dict(point), text, it, None)
        if isinstance(it, Result)
        else Point(dict(point), text, None, it)
        for point, own in zip(grid, outcomes, strict=True)
        for text, it in zip(texts, own, strict=True)
    ]


def _grid(constants: Mapping[str, Any] | Iterable[Mapping[str, Constant]]) -> list[Constants]:
    if not isinstance(constants, Mapping):
        return [dict(point) for point in constants]
    axes = []
    for name, given in constants.items():
        axes.append(
            [given] if isinstance(given, str) or not isinstance(given, Iterable) else [*given]
        )
        if not axes[-1]:
            raise InputError(f"the constant {name} has no values")
    return [dict(zip(constants, values, strict=True)) for values in itertools.product(*axes)]


def _distribute(task: _Task, grid: list[Constants], executor: Executor) -> list[list[Outcome]]:
    futures: list[Future[list[Outcome]]] = []
    try:
        for point in grid:
            futures.append(_submit(executor, task, point))
        return [_outcomes(future, len(task.properties)) for future in futures]
    except BaseException:
        _abandoned.add(task.sweep)
        for future in futures:
            future.cancel()
        raise


def _submit(executor: Executor, task: _Task, point: Constants) -> Future[list[Outcome]]:
    """An executor that breaks midway takes no more tasks, but may have finished some."""
    try:
        return executor.submit(task, point)
    except RuntimeError as error:
        refused: Future[list[Outcome]] = Future()
        refused.set_exception(error)
        return refused


def _outcomes(future: Future[list[Outcome]], count: int) -> list[Outcome]:
    try:
        return future.result()
    except Exception as error:  # The worker was lost, or the task cancelled.
        return [error] * count
