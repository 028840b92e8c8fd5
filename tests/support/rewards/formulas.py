"""Co-safe formulas as tuples, and what is left of one after a state of a finite path.

An atom is `("atom", values of s)`. A temporal operator is `("X", x)` or, for `U` and `R`,
`(name, left, right, first step, last step)`. What is left is a set of alternatives, each a set of
formulas that are due at the next state, which must come.
"""

TRUE, FALSE = frozenset([frozenset()]), frozenset()


def random_atom(rng, count, share):
    return ("atom", frozenset(s for s in range(count) if rng.random() < share))


def random_formula(rng, count, depth, has_bounds):
    def operand():
        return random_formula(rng, count, depth - 1, has_bounds)

    if depth == 0 or rng.random() < 0.1:
        return random_atom(rng, count, rng.choice([0.3, 0.5, 0.9]))
    name = rng.choice(["X", "F", "F", "F", "U", "&", "|", "|", "either", *["G", "R"] * has_bounds])
    first, last = 0, None
    if has_bounds and (name in "GR" or rng.random() < 0.3):
        first = rng.choice([0, 0, 1, 2])
        last = None if name in "FU" and rng.random() < 0.3 else first + rng.randint(0, 3)
    everywhere = frozenset(range(count))
    match name:
        case "X":
            return ("X", operand())
        case "&" | "|":
            return (name, operand(), operand())
        case "either":
            # It holds on every path, which an automaton can know before the path has shown it.
            _, some = random_atom(rng, count, 0.5)
            return ("|", ("X", ("atom", some)), ("X", ("atom", everywhere - some)))
        case "F" | "G":
            left = ("atom", everywhere if name == "F" else frozenset())
            return ("U" if name == "F" else "R", left, operand(), first, last)
        case _:
            return (name, operand(), operand(), first, last)


def text(formula, pick, count):
    """`pick` takes one of two ways to write each operator, of which the first has no negation."""

    def of(operand):
        return f"({text(operand, pick, count)})"

    match formula:
        case ("atom", values):
            return "|".join(f"s={value}" for value in sorted(values)) or "false"
        case ("X", x):
            return pick([f"X {of(x)}", f"!(X !{of(x)})"])
        case ("&", x, y):
            return f"{of(x)} & {of(y)}"
        case ("|", x, y):
            return pick([f"{of(x)} | {of(y)}", f"(!{of(x)}) => {of(y)}"])
    name, x, y, first, last = formula
    bound = f"[{first},{last}]" if last is not None else f">={first}" if first else ""
    if x == ("atom", frozenset(range(count) if name == "U" else [])):
        own, dual = "FG" if name == "U" else "GF"
        return pick([f"{own}{bound} {of(y)}", f"!({dual}{bound} !{of(y)})"])
    dual = "R" if name == "U" else "U"
    return pick([f"{of(x)} {name}{bound} {of(y)}", f"!((!{of(x)}) {dual}{bound} !{of(y)})"])


def due(formula):
    return frozenset([frozenset([formula])])


def _either(left, right):
    both = left | right
    return frozenset(one for one in both if not any(other < one for other in both))


def _both(left, right):
    return _either(frozenset(a | b for a in left for b in right), FALSE)


def _after_one(formula, value):
    match formula:
        case ("atom", values):
            return TRUE if value in values else FALSE
        case ("X", x):
            return due(x)
        case ("&" | "|" as name, x, y):
            return (_both if name == "&" else _either)(_after_one(x, value), _after_one(y, value))
    name, x, y, first, last = formula
    if last == 0:
        return _after_one(y, value)
    outer, inner = (_either, _both) if name == "U" else (_both, _either)
    again = due((name, x, y, max(first - 1, 0), None if last is None else last - 1))
    waiting = inner(_after_one(x, value), again)
    return waiting if first else outer(_after_one(y, value), waiting)


def after(left, value):
    """What is left of `left` after a state with this value of `s`."""
    result = FALSE
    for alternative in left:
        conjunction = TRUE
        for formula in alternative:
            conjunction = _both(conjunction, _after_one(formula, value))
        result = _either(result, conjunction)
    return result
