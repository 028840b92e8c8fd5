"""Strategies, and playing them."""

from __future__ import annotations

import json
import operator
import random
from collections.abc import Hashable, Mapping
from typing import NamedTuple

import numpy as np

from ._actions import Actions, action
from ._drawing import Drawable
from ._errors import InputError
from ._settings import index

State = int | Mapping[str, int | bool]


class Branch(NamedTuple):
    """One of the things that a strategy may do in a node."""

    probability: float
    choice: int
    action: Hashable
    # For each outcome of the choice, the node that follows and its probability.
    next: list[tuple[int, float]]


class _Node(NamedTuple):
    state: int
    valuation: str
    memory: list[int]
    branches: list[Branch]


class Strategy(Drawable):
    """A strategy with finite memory. A node is a state of the model with a value of the memory.

    It holds the lines of the format `dgrw-strategy`, and reads each when it is first needed.
    """

    def __init__(self, lines: bytes, actions: Actions | None) -> None:
        self._lines = lines
        self._ends = np.flatnonzero(np.frombuffer(lines, np.uint8) == ord("\n"))
        self._actions = actions
        self._nodes: dict[int, _Node] = {}
        header = json.loads(lines[: self._ends[0]])
        self.node_count: int = header["nodes"]
        self.initial_nodes: tuple[int, ...] = tuple(start["node"] for start in header["initial"])
        self.is_randomised: bool = header["version"] == 2

    def play(self, seed: int | random.Random | None = None) -> Player:
        """Starts a run. A randomised strategy draws from `seed`."""
        return Player(self, seed if isinstance(seed, random.Random) else random.Random(seed))

    def state(self, node: int) -> int:
        """The state of the model in `node`."""
        return self._node(node).state

    def branches(self, node: int) -> list[Branch]:
        """What the strategy may do in `node`: only one thing, unless it is randomised."""
        return list(self._node(node).branches)

    def to_jsonl(self) -> str:
        """The text that `dgrw check --export-strategy` writes."""
        return self._lines.decode()

    def to_dot(self) -> str:
        lines = ["digraph strategy {", "  node [shape=box]"]
        for start in self.initial_nodes:
            lines.append(f'  start{start} [shape=none, label=""]\n  start{start} -> {start}')
        for number in range(self.node_count):
            _, valuation, (automaton, stage), branches = self._node(number)
            label = _quoted(f"{valuation}\nmemory {automaton}, {stage}")
            lines.append(f"  {number} [label={label}]")
            for position, branch in enumerate(branches):
                lines += _arrows(number, f"choice{number}_{position}", branch)
        return "\n".join([*lines, "}\n"])

    def _node(self, node: int) -> _Node:
        if node not in self._nodes:
            node = index(node, self.node_count, "node")
            line = json.loads(self._lines[self._ends[node] : self._ends[node + 1]])
            branches = [
                Branch(
                    branch.get("probability", 1.0),
                    branch["choice"],
                    action(self._actions, line["state"], branch["choice"], branch["action"]),
                    [(target, probability) for target, probability in branch["next"]],
                )
                for branch in line.get("branches", [line])
            ]
            self._nodes[node] = _Node(line["state"], line["valuation"], line["memory"], branches)
        return self._nodes[node]

    def _node_count(self) -> int:
        return self.node_count

    def __repr__(self) -> str:
        kind = "randomised" if self.is_randomised else "deterministic"
        return f"<Strategy: {kind}, {self.node_count} nodes>"


class Player:
    """One run of a strategy. After a step, `node` and `choice` tell where it is and what it did."""

    def __init__(self, strategy: Strategy, generator: random.Random) -> None:
        self._strategy = strategy
        self._generator = generator
        self._candidates = strategy.initial_nodes
        self.node: int | None = None
        self.choice: int | None = None

    def step(self, state: State) -> Hashable:
        """The action to take in `state`, which is a number or the values of all variables.

        The first state must be initial, and each other an outcome of the action before it.
        """
        self.node = self._find(state)
        branches = self._strategy._node(self.node).branches
        (branch,) = self._generator.choices(branches, [it.probability for it in branches])
        self.choice, self._candidates = branch.choice, tuple(node for node, _ in branch.next)
        return branch.action

    def _find(self, state: State) -> int:
        nodes = {number: self._strategy._node(number) for number in self._candidates}
        if isinstance(state, Mapping):
            terms = {f"{name}={str(value).lower()}" for name, value in state.items()}
            fitting = [n for n, node in nodes.items() if _terms(node.valuation) == terms]
        else:
            fitting = [n for n, node in nodes.items() if node.state == operator.index(state)]
        if fitting:
            return fitting[0]
        named = (it.valuation if isinstance(state, Mapping) else it.state for it in nodes.values())
        possible = list(dict.fromkeys(map(str, named)))
        listed = ", ".join(possible[:10] + ["..."] * (len(possible) > 10))
        what = "start in" if self.node is None else "follow its last action with"
        raise InputError(f"the strategy cannot {what} state {state}; the model allows {listed}")


def _terms(valuation: str) -> set[str]:
    return set(valuation.strip("()").split(","))


def _arrows(node: int, point: str, branch: Branch) -> list[str]:
    """A choice with several outcomes leads to a point, and from there to each."""
    share = "" if branch.probability == 1 else f"{branch.probability:.4g}: "
    label = _quoted(f"{share}{branch.action}")
    if len(branch.next) == 1:
        return [f"  {node} -> {branch.next[0][0]} [label={label}]"]
    return [
        f"  {point} [shape=point]\n  {node} -> {point} [label={label}, arrowhead=none]",
        *(f'  {point} -> {target} [label="{chance:.4g}"]' for target, chance in branch.next),
    ]


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
