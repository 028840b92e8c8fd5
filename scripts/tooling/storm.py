"""Storm as a peer. As a program, it answers one query and prints its times as JSON."""

import json
import sys
import time
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

import stormpy

from tooling.resident import resident


def load(path: Path, constants: str, properties: str) -> tuple[Any, list[Any]]:
    """The parsed model and properties, with their constants defined. JANI has its own."""
    if path.suffix == ".jani":
        program, parsed = stormpy.parse_jani_model(path)
    else:
        program = stormpy.parse_prism_program(path, prism_compatibility=True)
        parsed = stormpy.parse_properties(properties, program)
    program, parsed = stormpy.instantiate_constants(program, constants, parsed)
    return program, parsed


def exact_value(path: Path, query: str) -> Fraction | None:
    """The value in the initial state, in rational arithmetic, if Storm can compute it."""
    program, parsed = load(path, "", query)
    model = stormpy.build_model[stormpy.Rational](program, parsed)
    result = _check(model, parsed[0], only_initial_states=True)
    return None if result is None else _fraction(result.get_value(model.initial_states[0]))


class ExactModel:
    """A model built once in rational arithmetic, for queries whose atoms are labels."""

    def __init__(self, path: Path) -> None:
        # Simplification would remove the variables that never change.
        self._program = stormpy.parse_prism_program(path, prism_compatibility=True, simplify=False)
        options = stormpy.BuilderOptions(build_full=True)
        options.set_build_state_valuations()
        self._model = stormpy.build_model[stormpy.Rational](self._program, options=options)
        self.states = range(self._model.nr_states)
        self.initial_states: list[int] = list(self._model.initial_states)

    def values(self, query: str) -> list[Fraction] | None:
        """The value in each state, if Storm can compute it."""
        (parsed,) = stormpy.parse_properties(query, self._program)
        result = _check(self._model, parsed, only_initial_states=False)
        return None if result is None else [_fraction(result.get_value(s)) for s in self.states]

    def valuation(self, state: int) -> dict[str, int | bool]:
        values: dict[str, int | bool] = json.loads(str(self._model.state_valuations.to_json(state)))
        return values

    def labelled(self, name: str) -> set[int]:
        return set(self._model.labeling.get_states(name))

    def label(self, states: Iterable[int]) -> str:
        """The quoted name of a label that holds in just these states."""
        members = sorted(states)
        name = "_".join(["states", *map(str, members)])
        labeling = self._model.labeling
        if not labeling.contains_label(name):
            labeling.add_label(name)
            for state in members:
                labeling.add_label_to_state(name, state)
        return f'"{name}"'


def _check(model: Any, query: Any, only_initial_states: bool) -> Any:
    try:
        return stormpy.model_checking(model, query, only_initial_states=only_initial_states)
    except RuntimeError as error:
        # Storm refuses a few of the automata that it has Spot make for it.
        if "acc-name" in str(error):
            return None
        raise


def _fraction(rational: Any) -> Fraction:
    # `int` refuses a text of more than 4,300 digits, and `Decimal` does not.
    return Fraction(*(int(Decimal(part)) for part in str(rational).split("/")))


def _initial_value(model: Any, result: Any) -> Any:
    """The greatest value of an initial state, or whether all satisfy the property.

    `stormpy` does not apply a property's filter.
    """
    if result.is_qualitative():
        return all(result.get_truth_values_vector().get(state) for state in model.initial_states)
    return max(result.get_value(state) for state in model.initial_states)


def main() -> None:
    """Checks the property of the given name in a file, or its first if the name is empty."""
    path, constants, query_file, name, mode = sys.argv[1:]
    queries = Path(query_file).read_text(encoding="utf-8")
    environment = stormpy.Environment()
    environment.solver().force_soundness = mode == "sound"
    idle = resident() if sys.platform == "linux" else None
    start = time.perf_counter()
    program, parsed = load(Path(path), constants, queries)
    query = next(query for query in parsed if not name or query.get_name() == name)
    # Given a single property, Storm explores no further than its goal.
    model = stormpy.build_model(program, [query])
    built = time.perf_counter()
    if mode == "build":
        print(json.dumps({"states": model.nr_states, "seconds": {"build": built - start}}))
        return
    result = stormpy.model_checking(model, query, only_initial_states=True, environment=environment)
    seconds = {"build": built - start, "check": time.perf_counter() - built}
    answer = {"value": _initial_value(model, result), "seconds": seconds}
    if idle:
        # Library code is paged in as it first runs, and is no more Storm's data than Python is.
        end = resident()
        answer["mib"] = end.peak - idle.now - (end.files - idle.files)
    print(json.dumps(answer))


if __name__ == "__main__":
    main()
