"""Seeded random objectives, chosen so that values lie between 0 and 1 and thresholds bind."""

from dataclasses import replace
from fractions import Fraction

from support.bounded_formulas import Formula, random_bounded_formula
from support.objectives.linear import SLACK, Objective, Program, optimum
from support.random_mdps import ATOMS, random_formula

PATTERNS = [
    "G F {}",
    "F G {}",
    "F {}",
    "G {}",
    "{} U {}",
    "(G F {}) & (G F {})",
    "(F G {}) & (G F {})",
    "(F G {}) | (G F {})",
    "(F G {}) | (F G {})",
    "G ({} | (F {}))",
    "G F ({} & (X {}))",
    "((F G {}) | (G F {})) & ((F G {}) | (G F {}))",
]


def random_path(rng):
    """A formula of any shape; a sixth of them have step bounds."""
    draw = rng.random()
    if draw < 0.1:
        return random_bounded_formula(rng)
    literals = [f'({rng.choice(["", "!"])}"{rng.choice(ATOMS)}")' for _ in range(4)]
    if draw < 0.17:
        steps, later = rng.randint(0, 5), "({0} | (X {1}))"
        unrolled = literals[0]
        for _ in range(steps):
            unrolled = later.format(literals[0], unrolled)
        return Formula(f"F<={steps} {literals[0]}", unrolled)
    text = random_formula(rng, 3) if draw < 0.4 else rng.choice(PATTERNS).format(*literals)
    return Formula(text, text)


def random_probability(rng, mdp, fairness=None):
    """Mostly one that depends on the strategy, and whose optimum is neither 0 nor 1."""
    for attempt in range(rng.choice([1, 8, 8, 8])):
        objective = Objective(rng.choice([1, -1]), random_path(rng))
        best = optimum(mdp, objective, fairness)
        if attempt < 4 and not SLACK < best < 1 - SLACK:
            continue
        if abs(best - optimum(mdp, replace(objective, sign=-objective.sign), fairness)) > SLACK:
            break
    return objective


def random_reward(rng):
    sign = rng.choice([1, -1])
    if rng.random() < 0.35:
        return Objective(sign, reward=rng.choice(["time", "cost"]), steps=rng.randint(0, 5))
    # A maximised cost is often refused.
    names = ["prize"] * 9 + ["cost"] if sign > 0 else ["cost", "cost", "prize"]
    return Objective(sign, reward=rng.choice(names))


def _threshold(rng, objective, free, best):
    """Mostly between the value that costs the other objectives nothing, and the best one."""
    extreme = int(objective.sign > 0)
    can_be_extreme = objective.formula or objective.sign < 0
    if can_be_extreme and rng.random() < (0.4 if abs(best - extreme) < SLACK else 0.02):
        return Fraction(extreme)
    edge = Fraction(best).limit_denominator(10**4)
    if rng.random() < 0.08 and abs(edge - best) < 1e-13:
        return edge
    if rng.random() < 0.07:
        value = best + objective.sign * rng.choice([0.0002, 0.05])
    else:
        value = free + rng.uniform(0.1, 0.95) * (best - free) - objective.sign * 0.0001
    value = max(Fraction(round(value * 10**4), 10**4), Fraction(0))
    return min(value, Fraction(1)) if objective.formula else value


def _has_conflict(program):
    """Whether the first objective must give way if all the others count for more."""
    alone = program.best({0: 1}, {})
    weights = {index: 100 if index else 1 for index in range(len(program.objectives))}
    return alone is not None and abs(program.best(weights, {})[0] - alone[0]) > 0.001


def random_problem(rng, mdp, asked, fairness=None):
    """Up to five objectives, all but `asked` of them with a bound, and their linear program."""
    count = max(asked, rng.choice([1, 2, 2, 2, 3, 3, 3, 4, 5]))
    for _ in range(rng.choice([1, 4, 4, 4])):
        objectives = [
            random_probability(rng, mdp, fairness) if rng.random() < 0.7 else random_reward(rng)
            for _ in range(count)
        ]
        program, bounds = Program(mdp, objectives, fairness), {}
        if count == 1 or program.is_unbounded or _has_conflict(program):
            break
    weights = dict.fromkeys(range(max(asked, 1)), 1)
    for index in reversed(range(asked, count)):
        best = None if program.is_unbounded else program.best({index: 1}, bounds)
        if best is None:
            bounds[index] = Fraction(1, 2)
        else:
            free = program.best(weights, bounds)[index]
            bounds[index] = _threshold(rng, objectives[index], free, best[index])
    bounded = [replace(o, bound=bounds.get(index)) for index, o in enumerate(objectives)]
    rng.shuffle(bounded)
    return bounded, Program(mdp, bounded, fairness)
