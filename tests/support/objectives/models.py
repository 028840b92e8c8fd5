"""Seeded random MDPs of synchronising modules, as text and composed into states and choices."""

import itertools
import math
import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from fractions import Fraction

from support.objectives.components import Move, bottom_components, end_components
from support.random_mdps import ATOMS

SHARED_ACTIONS = ["go", "stop"]
AMOUNTS = [Fraction(text) for text in ["1", "1", "2", "5", "1/10", "7/2"]]


@dataclass(frozen=True)
class Command:
    """It reads its module's variable, and is blocked where a variable has a value in `unless`."""

    action: str
    value: int
    unless: dict
    updates: dict

    def is_enabled(self, module, state):
        return state[module] == self.value and all(state[m] != v for m, v in self.unless.items())

    def text(self, module):
        guard = [f"x{module}={self.value}", *(f"x{m}!={v}" for m, v in self.unless.items())]
        updates = [f"{weight} : (x{module}'={to})" for to, weight in self.updates.items()]
        return f"  [{self.action}] {' & '.join(guard)} -> {' + '.join(updates)};"


@dataclass(frozen=True)
class Choice:
    """`name` is as in exported strategies. The loop of a deadlock has none, and no module."""

    name: str | None
    action: str | None
    modules: frozenset
    branches: dict


def loop(state):
    return Choice(None, None, frozenset(), {state: Fraction(1)})


def state_of(valuation):
    return tuple(map(int, re.findall(r"=(\d+)", valuation)))


def condition(states):
    """An expression that holds in just these states."""
    terms = (" & ".join(f"x{m}={v}" for m, v in enumerate(state)) for state in sorted(states))
    return " | ".join(f"({term})" for term in terms) or "false"


@dataclass
class Mdp:
    """Module `mi` has the variable `xi`. A state is the tuple of their values, at first all 0."""

    modules: list
    choices: dict
    labels: dict = field(default_factory=dict)
    # By structure, then by state and action (`None` for a state reward).
    rewards: dict = field(default_factory=dict)

    @property
    def start(self):
        return (0,) * len(self.modules)

    def letter(self, state):
        return frozenset(name for name, states in self.labels.items() if state in states)

    def successors(self, state):
        return {to for choice in self.choices[state] for to in choice.branches}

    def enabled(self, state):
        return frozenset().union(*(choice.modules for choice in self.choices[state]))

    def moves(self):
        return [Move(s, c.branches, c) for s, choices in self.choices.items() for c in choices]

    def named(self, state, name):
        found = [choice for choice in self.choices[state] if choice.name == name]
        assert found, f"{state} has no choice {name}"
        return found[0]

    def gain(self, structure, state, choice):
        places = {(state, None), (state, choice.action)}
        return sum(self.rewards[structure].get(place, 0) for place in places)

    def ending_at(self, goal):
        """The MDP in which nothing moves or is earned once `goal` is reached."""
        rewards = {
            name: {place: amount for place, amount in items.items() if place[0] not in goal}
            for name, items in self.rewards.items()
        }
        return replace(self, choices=self.choices | {s: [loop(s)] for s in goal}, rewards=rewards)

    def text(self, kind="mdp"):
        lines = [kind]
        for module, commands in enumerate(self.modules):
            last = max(value for c in commands for value in [c.value, *c.updates])
            lines += [f"module m{module}", f"  x{module} : [0..{max(last, 1)}];"]
            lines += [*(command.text(module) for command in commands), "endmodule"]
        lines += [f'label "{name}" = {condition(states)};' for name, states in self.labels.items()]
        for name, items in self.rewards.items():
            lines.append(f'rewards "{name}"\n  false : 1;')
            for (state, action), amount in items.items():
                prefix = "" if action is None else f"[{action}] "
                lines.append(f"  {prefix}{condition([state])} : {amount};")
            lines.append("endrewards")
        return "\n".join(lines) + "\n"


def _joint(state, action, parts):
    """The choice in which each of `parts`, a module, a position and a command, takes part."""
    branches = defaultdict(Fraction)
    for outcomes in itertools.product(*(command.updates.items() for _, _, command in parts)):
        changed = {module: to for (module, _, _), (to, _) in zip(parts, outcomes, strict=True)}
        target = tuple(changed.get(module, value) for module, value in enumerate(state))
        branches[target] += math.prod(weight for _, weight in outcomes)
    name = " ".join([f"[{action}]", *(f"m{module}#{place}" for module, place, _ in parts)])
    return Choice(name, action, frozenset(module for module, _, _ in parts), dict(branches))


def _choices(modules, state):
    offers = defaultdict(lambda: defaultdict(list))
    for module, commands in enumerate(modules):
        for place, command in enumerate(commands, 1):
            offer = offers[command.action][module]
            if command.is_enabled(module, state):
                offer.append((module, place, command))
    alone = [part for offer in offers.pop("", {}).values() for part in offer]
    choices = [_joint(state, "", [part]) for part in alone]
    for action, by_module in offers.items():
        choices += [_joint(state, action, p) for p in itertools.product(*by_module.values())]
    return choices or [loop(state)]


def composed(modules):
    """The reachable states and choices of these lists of commands."""
    choices, pending = {}, [(0,) * len(modules)]
    while pending:
        if (state := pending.pop()) not in choices:
            choices[state] = _choices(modules, state)
            pending += [to for choice in choices[state] for to in choice.branches]
    return Mdp(modules, choices)


def _random_module(rng, module, sizes):
    """Values lie in rooms that are mostly left only for later ones, so a run can end in many."""
    size, width = sizes[module], rng.choice([1, 2, 2, 3] if len(sizes) == 1 else [1, 2])
    own = ["", "", f"own{module}", f"other{module}"]
    others = [other for other in range(len(sizes)) if other != module]

    def command(value):
        room = [to for to in range(size) if to // width == value // width]
        later = range(room[0], size) if room[-1] < size - 1 and rng.random() < 0.55 else room
        pool = range(size) if rng.random() < 0.06 else later
        targets = rng.sample(pool, min(len(pool), rng.choice([1, 2, 2, 3])))
        weights = [rng.randint(1, 4) for _ in targets]
        updates = {to: Fraction(w, sum(weights)) for to, w in zip(targets, weights, strict=True)}
        blockers = rng.sample(others, 1) if others and rng.random() < 0.35 else []
        action = rng.choice(own + SHARED_ACTIONS * bool(others))
        return Command(action, value, {m: rng.randrange(sizes[m]) for m in blockers}, updates)

    counts = [rng.choice([2, 3]), *(rng.choice([0, 1, 1, 2, 2, 2, 2, 3]) for _ in range(1, size))]
    return [command(value) for value, count in enumerate(counts) for _ in range(count)]


def _random_rewards(rng, mdp):
    """No end component has a "prize", some have a "cost", and most take "time"."""
    moves = mdp.moves()
    lasting = {
        (move.source, action)
        for component in end_components(moves)
        for move in component
        for action in [None, move.choice.action]
    }
    places = dict.fromkeys((m.source, action) for m in moves for action in [None, m.choice.action])
    shares = {"prize": (0.6, 0), "cost": (0.6, rng.choice([0, 0.1, 0.3])), "time": (0.5, 0.5)}
    return {
        name: {p: rng.choice(AMOUNTS) for p in places if rng.random() < share[p in lasting]}
        for name, share in shares.items()
    }


def random_mdp(rng, modules=None):
    """An MDP of 5 to 40 states, with the labels of `ATOMS` and three reward structures."""
    count, bottoms = modules or rng.choice([1, 1, 2, 3]), rng.choice([1, 2, 2, 2, 3, 3, 3, 3])
    while True:
        sizes = [rng.randint(*{1: (6, 14), 2: (3, 6)}.get(count, (2, 4))) for _ in range(count)]
        mdp = composed([_random_module(rng, module, sizes) for module in range(count)])
        if 5 <= len(mdp.choices) <= 40 and len(bottom_components(mdp.moves())) >= bottoms:
            break
    for atom in ATOMS:
        share = rng.choice([0.25, 0.5, 0.5, 0.75])
        mdp.labels[atom] = {state for state in mdp.choices if rng.random() < share}
    mdp.rewards = _random_rewards(rng, mdp)
    return mdp
