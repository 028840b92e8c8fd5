"""Seeded random models and LTL properties in the PRISM language."""

from fractions import Fraction

ATOMS = "abc"


def random_model(rng, is_chain):
    """For each state its choices, each a list of successors with rational probabilities."""
    states = rng.randint(4, 16)

    def choice(state):
        # The last few states are closed, so that values between 0 and 1 are common.
        pool = (
            range(states)
            if state < states - 4
            else [state, state ^ 1 if states % 2 == 0 else state]
        )
        targets = rng.sample(sorted(set(pool)), min(len(set(pool)), rng.randint(1, 3)))
        weights = [rng.choice([1, 1, 2, 3, 7, 1000]) for _ in targets]
        return [(to, Fraction(w, sum(weights))) for to, w in zip(targets, weights, strict=True)]

    most = 1 if is_chain else 3
    return [[choice(state) for _ in range(rng.randint(1, most))] for state in range(states)]


def stiff_model(rng):
    """A walk with jumps, whose weights differ so much that it can take ages to end.

    Its last state is the goal, and the one before it the failure.
    """
    states, reach = rng.randint(5, 60), rng.randint(1, 4)
    scales = rng.choice([[1, 3], [1, 1, 10**3], [1, 10**6, 10**9], [1, 1, 1, 10**8]])
    ring = [states - 2, *rng.sample(range(states - 2), states - 2), states - 1]

    def choice(state):
        at = ring.index(state)
        targets = sorted(
            {ring[at - 1], ring[at + 1], rng.choice(ring[max(at - reach, 1) : at + 2])}
        )
        weights = [rng.choice(scales) for _ in targets]
        return [(to, Fraction(w, sum(weights))) for to, w in zip(targets, weights, strict=True)]

    model = [[choice(state) for _ in range(rng.randint(1, 3))] for state in range(states - 2)]
    return [*model, [[(states - 2, 1)]], [[(states - 1, 1)]]]


def random_labels(rng, states):
    return {atom: {state for state in range(states) if rng.random() < 0.5} for atom in ATOMS}


def random_formula(rng, depth):
    """An LTL formula with all its brackets, and a temporal operator at the top."""
    if depth == 0:
        return f'{rng.choice(["", "!"])}"{rng.choice(ATOMS)}"'
    left, right = (f"({random_formula(rng, rng.randrange(depth))})" for _ in range(2))
    operand = rng.choice([left, f"({left} & {right})", f"({left} | {right})", f"(!{left})"])
    prefix = rng.choice(["F", "G", "X", f"{right} U", "F (G", "G (F"])
    return f"{prefix} {operand}{')' * prefix.endswith(('(G', '(F'))}"


def as_prism(model, labels, kind):
    """Choice `c` of a state has the action `ac`."""
    lines = [kind, "module m", f"s : [0..{len(model)}] init 0;"]
    for state, choices in enumerate(model):
        for number, choice in enumerate(choices):
            updates = " + ".join(f"{probability} : (s'={to})" for to, probability in choice)
            lines.append(f"[a{number}] s={state} -> {updates};")
    lines.append("endmodule")
    for atom, states in labels.items():
        members = " | ".join(f"s={state}" for state in sorted(states)) or f"s={len(model)}"
        lines.append(f'label "{atom}" = {members};')
    return "\n".join(lines) + "\n"
