"""Random queries, each with its text and a function that gives its exact value in every state."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from support.rewards import formulas, solving
from support.rewards.models import STRUCTURES

COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
BOUNDS = [Fraction(text) for text in ["0", "3/10", "1/3", "1", "6/5", "2", "3"]]


@dataclass
class Query:
    form: str
    # With `%` in place of `=?` or a threshold.
    pattern: str
    values: Callable

    @property
    def text(self):
        return self.pattern.replace("%", "=?")


def _choices(model, structure, state, follow):
    """The choices of `state` with their expected rewards; `follow` maps their targets."""
    return [
        (
            sum(weight * model.gain(structure, state, action) for weight, _, action in choice),
            [(weight, follow(to)) for weight, to, _ in choice],
        )
        for choice in model.choices(state)
    ]


def _plain(model, structure):
    return {s: _choices(model, structure, s, lambda to: to) for s in range(len(model.moves))}


def _until(model, structure, formula, best):
    def enter(left, state):
        left = formulas.after(left, model.values[state])
        return (0 if left in (formulas.TRUE, formulas.FALSE) else state, left)

    def choices_of(pair):
        if pair[1] in (formulas.TRUE, formulas.FALSE):
            return [(0, [(Fraction(1), pair)])]
        return _choices(model, structure, pair[0], lambda to: enter(pair[1], to))

    starts = [enter(formulas.due(formula), state) for state in range(len(model.moves))]
    mdp = solving.explored(starts, choices_of)
    values = solving.until(mdp, {pair for pair in mdp if pair[1] == formulas.TRUE}, best)
    return [values[start] for start in starts]


def _stepped(model, structure, steps, best, is_cumulative):
    mdp = _plain(model, structure)
    values = [0 if is_cumulative else model.reward(structure, None, state) for state in mdp]
    for _ in range(steps):
        values = [
            best(solving.value_of((own * is_cumulative, rest), values) for own, rest in choices)
            for choices in mdp.values()
        ]
    return values


def _bounded(model, hold, goal, bounds, best):
    """The probability of the until, as the total of a reward of 1 for satisfying it."""

    def choices_of(pair):
        if pair == "end":
            return [(0, [(Fraction(1), "end")])]
        state, sums = pair
        holds = [COMPARISONS[c](x, bound) for x, (_, c, bound) in zip(sums, bounds, strict=True)]
        is_met = state in goal and all(holds)
        if is_met or state not in hold:
            return [(int(is_met), [(Fraction(1), "end")])]

        def summed(action):
            terms = zip(sums, bounds, strict=True)
            # All sums past a bound are alike.
            grown = [(x + model.gain(name, state, action), bound) for x, (name, _, bound) in terms]
            return tuple(x if x <= bound else bound + 1 for x, bound in grown)

        return [(0, [(w, (to, summed(a))) for w, to, a in c]) for c in model.choices(state)]

    starts = [(state, (0,) * len(bounds)) for state in range(len(model.moves))]
    values = solving.total(solving.explored(starts, choices_of), best)
    return [values[start] for start in starts]


def _random_bounded(rng, count, best, suffix):
    hold = formulas.random_atom(rng, count, rng.choice([0.8, 1]))
    goal = formulas.random_atom(rng, count, 0.4)
    bounds = []
    for name in rng.choices([*STRUCTURES, *STRUCTURES, None], k=rng.choice([1, 1, 2])):
        limit = rng.choice(BOUNDS[: 5 if bounds else None]) if name else rng.randint(1, 4)
        bounds.append((name, rng.choice(list(COMPARISONS)), limit))
    listed = ",".join((f'rew{{"{n}"}}' if n else "steps") + f"{c}{b}" for n, c, b in bounds)
    left, right = (formulas.text(atom, rng.choice, count) for atom in (hold, goal))
    if all(name is None for name, _, _ in bounds):
        return _random_bounded(rng, count, best, suffix)
    if rng.random() < 0.75:
        pattern = f"P{suffix}% [ ({left}) U^{{{listed}}} ({right}) ]"
        return Query("bound", pattern, lambda m: _bounded(m, hold[1], goal[1], bounds, best))
    other = min if best is max else max
    pattern = f"P{suffix}% [ (!({left})) R^{{{listed}}} !({right}) ]"
    return Query(
        "bound", pattern, lambda m: [1 - x for x in _bounded(m, hold[1], goal[1], bounds, other)]
    )


def random_query(rng, model, forms=None, for_prism=False):
    """`forms` are some of "F", "co-safe", "T", "C", "C<=", "I=" and "bound".

    PRISM has no step bounds in a formula, and an `X` under a negation need not take a step there.
    """
    count, is_timed = len(model.moves), model.kind == "ctmc"
    untimed = ["F", "co-safe", "co-safe", "T", "C"]
    form = rng.choice(forms or untimed + ["C<=", "I=", "bound"] * (not is_timed))
    best, name, steps = rng.choice([min, max]), rng.choice(STRUCTURES), rng.randint(0, 6)
    suffix = best.__name__ if model.kind == "mdp" else ""
    selector = rng.choice([f'{{"{name}"}}', f"{{{STRUCTURES.index(name) + 1}}}"])
    head = f"R{'' if name == STRUCTURES[0] and rng.random() < 0.3 else selector}{suffix}%"
    if form == "bound":
        return _random_bounded(rng, count, best, suffix)
    if form == "C":
        return Query(
            form,
            f"{head} [ C ]",
            lambda m: [x for _, x in sorted(solving.total(_plain(m, name), best).items())],
        )
    if form in ("C<=", "I="):
        pattern = f"{head} [ {form}{steps} ]"
        return Query(form, pattern, lambda m: _stepped(m, name, steps, best, form == "C<="))
    everywhere = ("atom", frozenset(range(count)))
    formula = ("U", everywhere, formulas.random_atom(rng, count, 0.35), 0, None)
    if form == "co-safe":
        formula = formulas.random_formula(
            rng, count, rng.choice([2, 3]), not (for_prism or is_timed)
        )
        if not (for_prism or is_timed) and rng.random() < 0.3:
            # A bound above 64 is never written out, so this formula is stepped in parts.
            formula = ("|", formula, ("U", ("atom", frozenset([1])), everywhere, 70, 71))
    if form == "T":
        head, name = f"T{suffix}%", None
    pick = operator.itemgetter(0) if for_prism else rng.choice
    pattern = f"{head} [ {formulas.text(formula, pick, count)} ]"
    return Query(form, pattern, lambda m: _until(m, name, formula, best))
