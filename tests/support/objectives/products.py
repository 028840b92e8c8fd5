"""The product of an MDP with Spot's deterministic automata and a count of the first steps."""

from functools import cache

import spot
from spot import buddy

from support.objectives.components import (
    Demand,
    Move,
    bottom_components,
    end_components,
    satisfying,
)

FAIRNESS = ["--fair", "--fair-modules"]


@cache
def _automaton(formula):
    return spot.translate(formula, "deterministic", "generic", "complete")


@cache
def _step(formula, source, letter):
    """The successor and the marks."""
    automaton, cube = _automaton(formula), buddy.bddtrue
    for atom in automaton.ap():
        literal = buddy.bdd_ithvar if atom.ap_name() in letter else buddy.bdd_nithvar
        cube &= literal(automaton.register_ap(atom))
    (edge,) = (edge for edge in automaton.out(source) if edge.cond & cube != buddy.bddfalse)
    return edge.dst, tuple(edge.acc.sets())


def _acceptance(formula):
    def demand(part):
        def holds(marks):
            return part.accepting(spot.mark_t([mark for owner, mark in marks if owner == formula]))

        return Demand(holds, frozenset((formula, m) for m in part.used_inf_fin_sets()[1].sets()))

    return [demand(part) for part in _automaton(formula).get_acceptance().top_conjuncts()]


def _fair_to(module):
    enabled, moved = ("enabled", module), ("moved", module)
    return Demand(lambda marks: moved in marks or enabled not in marks, frozenset([enabled]))


class Product:
    """A node is a model state, the steps so far up to `horizon`, and the state of each automaton
    before it reads that model state."""

    def __init__(self, mdp, formulas, horizon, fairness, start):
        self.mdp, self.fairness = mdp, fairness
        first = tuple(_automaton(formula).get_init_state_number() for formula in formulas)
        self.start = (start, 0, first)
        self.moves, self.nodes = [], {self.start: 0}
        order = [self.start]
        for node in order:
            state, steps, before = node
            letter = mdp.letter(state)
            taken = [_step(f, source, letter) for f, source in zip(formulas, before, strict=True)]
            rest = (min(steps + 1, horizon), tuple(target for target, _ in taken))
            marks = {(f, m) for f, (_, sets) in zip(formulas, taken, strict=True) for m in sets}
            marks |= {("enabled", module) for module in mdp.enabled(state)}
            for choice in mdp.choices[state]:
                branches = {(to, *rest): weight for to, weight in choice.branches.items()}
                moved = {("moved", module) for module in choice.modules}
                self.moves.append(Move(node, branches, choice, frozenset(marks | moved)))
                for target in branches:
                    if target not in self.nodes:
                        self.nodes[target] = len(order)
                        order.append(target)

    def fair_ends(self, is_allowed):
        """The end components of allowed moves that may hold a place for a fair run to stay."""
        if self.fairness != "--fair":
            return end_components(list(filter(is_allowed, self.moves)))
        return [part for part in bottom_components(self.moves) if all(map(is_allowed, part))]

    def can_satisfy(self, component, formulas):
        """Whether a fair run can stay in one of the `fair_ends` and satisfy all the formulas."""
        demands = [demand for formula in formulas for demand in _acceptance(formula)]
        if self.fairness == "--fair":
            return any(satisfying(component, [Demand(d.holds, frozenset()) for d in demands]))
        if self.fairness:
            demands += map(_fair_to, range(len(self.mdp.modules)))
        return any(satisfying(component, demands))
