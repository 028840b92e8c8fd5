"""Small models with two reward structures, in the PRISM language and as explicit files."""

from dataclasses import dataclass
from fractions import Fraction

ACTIONS = ["", "a", "b"]
STRUCTURES = ["r", "q"]
AMOUNTS = [Fraction(text) for text in ["1", "1", "2", "1/10", "1/5", "1/3", "7/2"]]


@dataclass
class Move:
    action: str
    # Each a probability, or in a CTMC a rate, and a target.
    branches: list


@dataclass
class Model:
    """State 0 is initial. `moves` has a list for each state; an empty one is a deadlock."""

    kind: str
    moves: list
    # By structure, then by action (`None` for a state reward) and the value of `s`.
    rewards: dict
    # The value of the variable `s` in each state.
    values: list

    def reward(self, structure, action, state):
        return self.rewards[structure].get((action, self.values[state]), 0)

    def choices(self, state):
        """Each choice as a list of a probability, a target and an action."""
        moves = self.moves[state] or [Move("deadlock", [(Fraction(1), state)])]
        groups = [[move] for move in moves] if self.kind == "mdp" else [moves]
        choices = [[(w, to, m.action) for m in group for w, to in m.branches] for group in groups]
        return [[(w / sum(o[0] for o in c), to, action) for w, to, action in c] for c in choices]

    def gain(self, structure, state, action):
        """What a step earns; in a CTMC, in expectation. The structure `None` is time."""
        own = Fraction(1) if structure is None else self.reward(structure, None, state)
        if self.kind == "ctmc" and self.moves[state]:
            own /= sum(weight for move in self.moves[state] for weight, _ in move.branches)
        return own if structure is None else own + self.reward(structure, action, state)

    def commands(self):
        return [(state, move) for state, moves in enumerate(self.moves) for move in moves]

    def text(self):
        lines = [self.kind, f"module m s : [0..{len(self.moves) - 1}];"]
        for state, move in self.commands():
            updates = " + ".join(f"{weight} : (s'={to})" for weight, to in move.branches)
            lines.append(f"[{move.action}] s={state} -> {updates};")
        lines += [f"[{action}] false -> true;" for action in ACTIONS] + ["endmodule"]
        for name, items in self.rewards.items():
            # Storm reads no empty structure.
            lines.append(f'rewards "{name}" false : 1;')
            for (action, value), amount in items.items():
                prefix = "" if action is None else f"[{action}] "
                # Items add up.
                parts = [amount / 4, amount * 3 / 4] if value % 3 == 0 else [amount]
                lines += [f"{prefix}s={value} : {part};" for part in parts]
            lines.append("endrewards")
        return "\n".join(lines)

    def _rows(self):
        """The place of each transition, its weight, its source and its action."""
        for state, moves in enumerate(self.moves):
            for number, move in enumerate(moves):
                for weight, to in move.branches:
                    place = f"{state} {number} {to}" if self.kind == "mdp" else f"{state} {to}"
                    share = len(moves) if self.kind == "dtmc" else 1
                    yield place, weight / share, state, move.action

    def write_files(self, folder):
        """Returns the path of the .tra file."""
        count, rows = len(self.moves), list(self._rows())
        counts = f"{count} {len(self.commands())}" if self.kind == "mdp" else count
        files = {
            "m.tra": [f"# Transitions ({self.kind.upper()})", f"{counts} {len(rows)}"]
            + [f"{place} {weight} {action}" for place, weight, _, action in rows],
            "m.lab": ['0="init"', "0: 0"],
            "m.sta": ["(s)", *(f"{state}:({state})" for state in range(count))],
        }
        for number, name in enumerate(STRUCTURES, 1):
            header = f'# Reward structure "{name}"'
            own = [f"{s} {r}" for s in range(count) if (r := self.reward(name, None, s))]
            files[f"m{number}.srew"] = [header, f"{count} {len(own)}", *own]
            moving = [f"{place} {self.reward(name, action, s)}" for place, _, s, action in rows]
            files[f"m{number}.trew"] = [header, f"{counts} {len(moving)}", *moving]
        for name, lines in files.items():
            (folder / name).write_text("\n".join(lines))
        return folder / "m.tra"


def random_model(rng, kind, most_states=7):
    """Sparse rewards and sure moves make for end components without reward, traps for infinity."""
    count = rng.randint(3, most_states)

    def move(state):
        targets = rng.sample(range(count), rng.choice([1, 1, 2, 2, 3]))
        if state + 1 < count and state + 1 not in targets and rng.random() < 0.6:
            targets[0] = state + 1
        weights = [rng.randint(1, 4) for _ in targets]
        total = rng.choice([1, 3, 10]) if kind == "ctmc" else sum(weights)
        branches = [(Fraction(w, total), to) for w, to in zip(weights, targets, strict=True)]
        return Move(rng.choice(ACTIONS), branches)

    def items(density):
        places = [(action, state) for action in [None, *ACTIONS] for state in range(count)]
        return {place: rng.choice(AMOUNTS) for place in places if rng.random() < density}

    moves = [[move(state) for _ in range(rng.choice([1, 2, 2, 3]))] for state in range(count)]
    if rng.random() < 0.5:
        moves[-1] = []
    rewards = {name: items(rng.choice([0.08, 0.2, 0.5])) for name in STRUCTURES}
    return Model(kind, moves, rewards, list(range(count)))
