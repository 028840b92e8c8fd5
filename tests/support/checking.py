"""Running `dgrw check`, and judging its answers."""

import json

from support import run


def check(model, *properties, constants="", flags=(), status=0):
    """The JSON lines for these properties; with none, the one line about the model."""
    arguments = [part for text in properties for part in ("--pf", text)]
    done = run(
        "dgrw", "check", model, *arguments, "--const", constants, "--json", *flags, status=status
    )
    return [json.loads(line) for line in done.stdout.splitlines()]


def values(model, *properties, **options):
    return [answer["value"] for answer in check(model, *properties, **options)]


def size(model, **options):
    """States, initial states, choices and transitions."""
    (line,) = check(model, **options)
    keys = ["model_states", "initial_states", "model_choices", "model_transitions"]
    return tuple(line[key] for key in keys)


def assert_encloses(answer, expected, slack=1e-13, precision=1e-6):
    """The bounds are as close as asked for, and hold `expected`, which is known to `slack`."""
    lower, upper = answer["lower"], answer["upper"]
    assert lower <= answer["value"] <= upper, answer
    assert lower - slack <= expected <= upper + slack, (expected, answer)
    assert upper - lower <= precision * upper, answer


def write(folder, text, name="model.nm"):
    path = folder / name
    path.write_text(text, encoding="utf-8")
    return path
