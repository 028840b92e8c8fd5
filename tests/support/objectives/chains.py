"""Exported strategies: reading their files, matching them with the model, and Storm's values."""

import json
import math
import re
from collections import defaultdict
from fractions import Fraction

import pytest

from support.checking import write
from support.objectives.components import Move, end_components
from support.objectives.models import state_of
from support.objectives.paths import is_fair_to_modules
from support.random_mdps import as_prism
from tooling.storm import ExactModel


class Chain:
    """A `.tra` file with the `.sta` and `.lab` beside it."""

    def __init__(self, path):
        header, *lines = (line.split() for line in path.read_text().splitlines())
        assert len(header) == 2 and int(header[1]) == len(lines), header
        self.path = path
        self.rows = [defaultdict(Fraction) for _ in range(int(header[0]))]
        for source, target, probability, *_ in lines:
            assert Fraction(probability) > 0
            self.rows[int(source)][int(target)] += Fraction(probability)
        assert all(abs(sum(row.values()) - 1) < 1e-12 for row in self.rows)
        self._read_states(path.with_suffix(".sta"))
        self._read_labels(path.with_suffix(".lab"))

    def _read_states(self, path):
        header, *lines = path.read_text().splitlines()
        variables = header.strip("()").split(",")
        rows = [tuple(map(int, re.findall(r"\d+", line))) for line in lines]
        assert [row[0] for row in rows] == list(range(len(self.rows)))
        assert len({row[1:] for row in rows}) == len(rows), "two nodes have one valuation"
        has_memory = variables[-1] == "_memory"
        self.states = [row[1 : len(row) - has_memory] for row in rows]
        assert has_memory == (len(set(self.states)) < len(rows))

    def _read_labels(self, path):
        header, *lines = path.read_text().splitlines()
        names = dict(re.findall(r'(\d+)="(\w+)"', header))
        self.labels = {name: set() for name in names.values()}
        for node, *numbers in (line.replace(":", "").split() for line in lines):
            for number in numbers:
                self.labels[names[number]].add(int(node))
        (self.start,) = self.labels.pop("init")

    def values(self, queries, gains):
        """Storm's exact values, with `None` where it refuses its own automaton.

        `gains` has, for each reward structure, what each node earns.
        """

        # The text starts in state 0.
        def swapped(node):
            return {0: self.start, self.start: 0}.get(node, node)

        rows = [self.rows[swapped(node)] for node in range(len(self.rows))]
        model = [[[(swapped(to), w / sum(row.values())) for to, w in row.items()]] for row in rows]
        labels = {name: set(map(swapped, nodes)) for name, nodes in self.labels.items()}
        del labels["deadlock"]
        text = as_prism(model, labels, "dtmc")
        for name, amounts in gains.items():
            items = (f"s={swapped(node)} : {amount};" for node, amount in enumerate(amounts))
            text += f'rewards "{name}" {" ".join(items)} endrewards\n'
        # Storm reads no integer of more than 64 bits, but a decimal of any length.
        text = re.sub(r"(\d+)/(\d+)", r"\1.0/\2.0", text)
        storm = ExactModel(write(self.path.parent, text, "chain.pm"))
        vectors = map(storm.values, queries)
        return [vector and vector[storm.initial_states[0]] for vector in vectors]


class Strategy:
    """A file of JSON lines, in which each branch is checked to be a choice of the model."""

    def __init__(self, path, mdp):
        self.header, *nodes = map(json.loads, path.read_text().splitlines())
        assert [node["node"] for node in nodes] == list(range(self.header["nodes"]))
        self.mdp, self.states = mdp, [state_of(node["valuation"]) for node in nodes]
        assert all(("branches" in node) == (self.header["version"] == 2) for node in nodes)
        # For each node, the probability, the choice and the successors of each of its branches.
        self.branches = [
            [self._branch(state, b) for b in node.get("branches") or [node | {"probability": 1}]]
            for state, node in zip(self.states, nodes, strict=True)
        ]

    def _branch(self, state, branch):
        choice, outcomes = self.mdp.named(state, branch["action"]), defaultdict(float)
        for to, probability in branch["next"]:
            outcomes[self.states[to]] += probability
        assert outcomes == pytest.approx(choice.branches, rel=1e-12), branch
        assert len(outcomes) == len(branch["next"]), "the next state does not tell the next node"
        assert branch["probability"] > 0, branch
        return branch["probability"], choice, branch["next"]

    def assert_induces(self, chain):
        assert chain.states == self.states and self.states[chain.start] == self.mdp.start
        assert [entry["node"] for entry in self.header["initial"]] == [chain.start]
        for branches, row in zip(self.branches, chain.rows, strict=True):
            mixed = defaultdict(float)
            for share, _, following in branches:
                for to, probability in following:
                    mixed[to] += share * probability
            assert mixed == pytest.approx(row, rel=1e-12)
        stuck = {state for state in self.mdp.choices if not self.mdp.enabled(state)}
        assert chain.labels == {
            name: {node for node, state in enumerate(self.states) if state in states}
            for name, states in (self.mdp.labels | {"deadlock": stuck}).items()
        }

    def gains(self, structure):
        """What a step from each node earns, in expectation."""
        return [
            sum(Fraction(p) * self.mdp.gain(structure, state, choice) for p, choice, _ in branches)
            for state, branches in zip(self.states, self.branches, strict=True)
        ]

    def bottoms(self):
        """The nodes of each bottom component of the chain."""
        moves = [
            Move(node, {to: None for _, _, following in branches for to, _ in following}, None)
            for node, branches in enumerate(self.branches)
        ]
        return [[move.source for move in component] for component in end_components(moves)]

    def earns_for_ever(self, structure):
        gains = self.gains(structure)
        return any(gains[node] for nodes in self.bottoms() for node in nodes)

    def is_fair(self, fairness):
        def holds(nodes):
            steps = [(self.states[n], choice) for n in nodes for _, choice, _ in self.branches[n]]
            if fairness == "--fair-modules":
                return is_fair_to_modules(self.mdp, steps)
            return all((s, choice) in steps for s, _ in steps for choice in self.mdp.choices[s])

        return all(map(holds, self.bottoms()))


def achieved(strategy, chain, objective):
    """The value of the objective on the exported chain, if Storm can compute it."""
    if objective.formula:
        # Bounds of 0 can leave a state formula, which Storm does not take under P.
        return chain.values([f"P=? [ ({objective.formula.unrolled}) & (X true) ]"], {})[0]
    if objective.is_total and strategy.earns_for_ever(objective.reward):
        return math.inf
    query = "R=? [ C ]" if objective.is_total else f"R=? [ C<={objective.steps} ]"
    return chain.values([query], {"r": strategy.gains(objective.reward)})[0]
