"""Several objectives as one linear program over occupation measures.

This is the program of Etessami, Kwiatkowska, Vardi and Yannakakis. It has a variable for how often
each move of the product is taken, and one for the probability of staying in an end component with
each set of formulas that can hold together there.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial

import numpy
from scipy.optimize import linprog
from scipy.sparse import csr_array

from support.bounded_formulas import Formula
from support.objectives.components import end_components
from support.objectives.products import Product

# How far the values of HiGHS are trusted.
SLACK = 2e-8
TOLERANCES = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}


@dataclass(frozen=True)
class Objective:
    """The probability of a formula, or else the total of a reward, within `steps` if given.

    `sign` is 1 if more is better, and -1 if less is. Without a `bound`, the value is asked for.
    """

    sign: int
    formula: Formula | None = None
    reward: str | None = None
    steps: int | None = None
    bound: Fraction | None = None

    @property
    def text(self):
        if self.bound is None:
            question = "max=?" if self.sign > 0 else "min=?"
        else:
            question = f"{'>=' if self.sign > 0 else '<='}{self.bound}"
        if self.formula:
            return f"P{question} [ {self.formula.bounded} ]"
        return f'R{{"{self.reward}"}}{question} [ C{"" if self.is_total else f"<={self.steps}"} ]'

    @property
    def is_total(self):
        return self.reward is not None and self.steps is None

    @property
    def wanted(self):
        return f"{'' if self.sign > 0 else '!'}({self.formula.unrolled})"


def bounds_of(objectives):
    return {index: o.bound for index, o in enumerate(objectives) if o.bound is not None}


def multi(objectives):
    return f"multi({', '.join(objective.text for objective in objectives)})"


class Program:
    """The vectors that fair strategies achieve while all total rewards stay finite."""

    def __init__(self, mdp, objectives, fairness=None, start=None):
        self.objectives, self._mdp = objectives, mdp
        formulas = list(dict.fromkeys(o.wanted for o in objectives if o.formula))
        horizon = max(objective.steps or 0 for objective in objectives)
        self._product = product = Product(mdp, formulas, horizon, fairness, start or mdp.start)
        totals = [objective for objective in objectives if objective.is_total]
        ends = product.fair_ends(lambda move: not any(self._gain(o, move) for o in totals))
        stays = [(end[0].source, held) for end in ends for held in self._held(end, [], formulas)]
        leaving = [move.source for move in product.moves] + [node for node, _ in stays]
        entries = [(1.0, product.nodes[node], column) for column, node in enumerate(leaving)]
        for column, move in enumerate(product.moves):
            entries += [(-float(w), product.nodes[to], column) for to, w in move.branches.items()]
        weights, *places = zip(*entries, strict=True)
        self._flow = csr_array((weights, tuple(places)))
        self._values = numpy.array(
            [
                [self._gain(o, move) for move in product.moves]
                + [bool(o.formula) and (o.wanted in held) == (o.sign > 0) for _, held in stays]
                for o in objectives
            ],
            dtype=float,
        )
        self.signs = numpy.array([objective.sign for objective in objectives])

    def _held(self, end, chosen, others):
        """Each set that adds some of `others` to `chosen`, and can hold in this end component."""
        if self._product.can_satisfy(end, chosen):
            yield chosen
            for index, formula in enumerate(others):
                yield from self._held(end, [*chosen, formula], others[index + 1 :])

    def _gain(self, objective, move):
        state, steps, _ = move.source
        counts = objective.is_total or steps < (objective.steps or 0)
        return self._mdp.gain(objective.reward, state, move.choice) if counts else 0

    @cached_property
    def is_unbounded(self):
        """Whether a maximised reward can be gained for ever."""
        raised = [o for o in self.objectives if o.is_total and o.sign > 0]
        components = end_components(self._product.moves) if raised else []
        return any(self._gain(o, move) for o in raised for part in components for move in part)

    def best(self, weights, bounds):
        """The vector with the best weighted sum of those that meet the bounds, or `None`.

        Both arguments map positions of objectives to numbers.
        """
        signed, rows = self._values * self.signs[:, None], list(bounds)
        solve = partial(
            linprog,
            -numpy.array([weights.get(index, 0) for index in range(len(signed))]) @ signed,
            A_ub=-signed[rows],
            b_ub=[-self.signs[row] * float(bounds[row]) for row in rows],
            A_eq=self._flow,
            b_eq=numpy.eye(1, self._flow.shape[0])[0],
        )
        result = solve(options=TOLERANCES)
        if result.status not in (0, 2):
            result = solve(options=TOLERANCES | {"presolve": False})
        assert result.status in (0, 2), result.message
        return self._values @ result.x if result.status == 0 else None


def optimum(mdp, objective, fairness=None, start=None):
    """The best value of a single objective."""
    program = Program(mdp, [objective], fairness, start)
    vector = None if program.is_unbounded else program.best({0: 1}, {})
    return math.inf if vector is None else vector[0]


def reward_until(mdp, sign, reward, atom, fairness):
    """The best expected reward before a label. A run that misses it counts as infinite."""
    ended, reach = mdp.ending_at(mdp.labels[atom]), Formula(*[f'F "{atom}"'] * 2)
    if optimum(ended, Objective(-sign, reach), fairness) < 1 - SLACK:
        return math.inf
    program = Program(ended, [Objective(sign, reward=reward), Objective(1, reach)], fairness)
    return math.inf if program.is_unbounded else program.best({0: 1}, {1: 1})[0]
