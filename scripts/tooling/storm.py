"""Storm as a peer. As a program, it answers one query and prints its times as JSON."""

import json
import sys
import time
from fractions import Fraction
from pathlib import Path
from typing import Any

import stormpy


def load(path: Path, constants: str, properties: str) -> tuple[Any, list[Any]]:
    """The parsed model and properties, with their constants defined."""
    program = stormpy.parse_prism_program(path, prism_compatibility=True)
    parsed = stormpy.parse_properties(properties, program)
    program, parsed = stormpy.instantiate_constants(program, constants, parsed)
    return program, parsed


def exact_value(path: Path, query: str) -> Fraction | None:
    """The value in the initial state, in rational arithmetic, if Storm can compute it."""
    program, parsed = load(path, "", query)
    model = stormpy.build_model[stormpy.Rational](program, parsed)
    try:
        result = stormpy.model_checking(model, parsed[0], only_initial_states=True)
    except RuntimeError as error:
        # Storm refuses a few of the automata that it has Spot make for it.
        if "acc-name" in str(error):
            return None
        raise
    return Fraction(str(result.get_value(model.initial_states[0])))


def main() -> None:
    path, constants, query, mode = sys.argv[1:]
    environment = stormpy.Environment()
    environment.solver().force_soundness = mode == "sound"
    start = time.perf_counter()
    program, parsed = load(Path(path), constants, query)
    model = stormpy.build_model(program, parsed)
    built = time.perf_counter()
    result = stormpy.model_checking(
        model, parsed[0], only_initial_states=True, environment=environment
    )
    seconds = {"build": built - start, "check": time.perf_counter() - built}
    print(json.dumps({"value": result.get_value(model.initial_states[0]), "seconds": seconds}))


if __name__ == "__main__":
    main()
