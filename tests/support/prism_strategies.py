"""Random MDPs for dgrw-prism, and the chains that it exports for their strategies."""

import re
from collections import defaultdict
from fractions import Fraction

from support.random_mdps import ATOMS, random_labels, random_model


def action(state, choice):
    """It tells the state, which a `.tra` file does not. Choices 0 and 2 share theirs."""
    return f"s{state}_{choice % 2}"


def cost(name):
    return sum(map(int, re.findall(r"\d+", name))) % 3


class Family:
    """Models in one file, of which the constant `k` picks one. So one JVM checks them all."""

    def __init__(self, rng, count):
        self.models = [random_model(rng, is_chain=False) for _ in range(count)]
        self.labels = [random_labels(rng, len(model)) for model in self.models]

    def text(self):
        lines, names = ["mdp const int k; module m s : [0..16];"], set()
        for k, model in enumerate(self.models):
            for state, choices in enumerate(model):
                for number, choice in enumerate(choices):
                    updates = " + ".join(f"{weight} : (s'={to})" for to, weight in choice)
                    lines.append(f"[{action(state, number)}] k={k} & s={state} -> {updates};")
                    names.add(action(state, number))
        lines += ["endmodule", "rewards", *(f"[{it}] true : {cost(it)};" for it in sorted(names))]
        lines.append("endrewards")
        for atom in ATOMS:
            cases = (f"k={k} & {one_of('s', it[atom])}" for k, it in enumerate(self.labels))
            lines.append(f'label "{atom}" = {" | ".join(cases)};')
        return "\n".join(lines)


def one_of(variable, values):
    return f"({' | '.join(f'{variable}={it}' for it in sorted(values)) or 'false'})"


class Chain:
    """An induced model that was exported to the log. Each node has (next, weight, action)."""

    def __init__(self, log):
        body = log.split("Exporting strategy as an induced model (reduced) below:\n")[1]
        header, *lines = body.split("\n\n")[0].splitlines()
        self.rows = [[] for _ in range(int(header.split()[0]))]
        for node, target, weight, name in map(str.split, lines):
            self.rows[int(node)].append((int(target), Fraction(weight), name))
        self.states = [int(re.match(r"s(\d+)", row[0][2])[1]) for row in self.rows]

    def assert_plays(self, model):
        """It starts where the model does, and each step is a mixture of its state's choices."""
        assert self.states[0] == 0
        for state, row in zip(self.states, self.rows, strict=True):
            assert abs(sum(weight for _, weight, _ in row) - 1) < 1e-12, row
            effects = defaultdict(lambda: defaultdict(Fraction))
            for node, weight, name in row:
                effects[name][self.states[node]] += weight
            for name, effect in effects.items():
                choices = [
                    dict(it) for n, it in enumerate(model[state]) if action(state, n) == name
                ]
                assert _is_mixture(effect, choices[0], choices[-1]), (state, name, effect)

    def assert_fair(self, model):
        """In each bottom component, the states take all their transitions."""
        closures = [self._closure(node) for node in range(len(self.rows))]
        bottoms = {it for node, it in enumerate(closures) if all(node in closures[n] for n in it)}
        for bottom in bottoms:
            taken = {(name, self.states[to]) for node in bottom for to, _, name in self.rows[node]}
            for state in {self.states[node] for node in bottom}:
                for number, choice in enumerate(model[state]):
                    assert {(action(state, number), to) for to, _ in choice} <= taken

    def _closure(self, start):
        seen, stack = {start}, [start]
        while stack:
            fresh = {to for to, _, _ in self.rows[stack.pop()]} - seen
            seen |= fresh
            stack += fresh
        return frozenset(seen)

    def text(self, labels):
        """In the PRISM language. The label "done" is a `b` at or after an `a`."""
        is_a = [str(state in labels["a"]).lower() for state in self.states]
        lines = [f"dtmc module m n : [0..{len(self.rows)}]; seen : bool init {is_a[0]};"]
        rewards = []
        for node, row in enumerate(self.rows):
            total = sum(weight for _, weight, _ in row)
            updates = [
                f"{_quotient(w / total)} : (n'={to}) & (seen'=seen | {is_a[to]})"
                for to, w, _ in row
            ]
            lines.append(f"[] n={node} -> {' + '.join(updates)};")
            mean = sum(w * cost(name) for _, w, name in row) / total
            rewards.append(f"n={node} : {_quotient(mean)};")
        lines += ["endmodule", "rewards", *rewards, "endrewards"]
        nodes = {
            atom: one_of("n", (n for n, state in enumerate(self.states) if state in states))
            for atom, states in labels.items()
        }
        lines += [f'label "{atom}" = {members};' for atom, members in nodes.items()]
        return "\n".join([*lines, f'label "done" = seen & {nodes["b"]};'])


def _quotient(fraction):
    """Storm reads an integer of more than 64 bits only if it has a decimal point."""
    return f"{fraction.numerator}.0/{fraction.denominator}.0"


def _is_mixture(effect, first, second):
    """Whether the weights `effect` are in proportion to a mixture of two distributions."""
    total, targets = sum(effect.values()), {*effect, *first, *second}
    gap = {to: first.get(to, 0) - second.get(to, 0) for to in targets}
    rest = {to: effect.get(to, 0) / total - second.get(to, 0) for to in targets}
    widest = max(targets, key=lambda to: abs(gap[to]))
    share = min(max(rest[widest] / gap[widest], 0), 1) if gap[widest] else 0
    return all(abs(rest[to] - share * gap[to]) < 1e-9 for to in targets)
