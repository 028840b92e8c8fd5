"""Seeded random models in the PRISM language, and properties over them."""

import random


class RandomModel:
    """A few modules that synchronise and read each other's variables.

    With `wide`, some variables have far wider ranges than they use, so that states span
    several words and guards miss the builder's tables.
    """

    def __init__(self, seed, kind, wide=True):
        self.random = random.Random(seed)
        self.kind = kind
        self.wide = wide
        count = self.random.randint(1, 4)
        self.owned = [[f"v{m}{i}" for i in range(self.random.randint(1, 2))] for m in range(count)]
        self.variables = [name for names in self.owned for name in names]
        self.text = "\n".join([kind, *map(self._module, range(count))])

    def number(self, depth=1):
        pick = self.random.choice
        if depth == 0:
            return pick([*self.variables, *self.variables, "1", "2"])
        a, b = self.number(depth - 1), self.number(depth - 1)
        return pick([a, f"({a}+{b})", f"({a}*{b})", f"max({a},{b})", f"({a}>{b} ? {b} : 1)"])

    def condition(self, depth=2):
        pick = self.random.choice
        if depth == 0:
            return f"{self.number()}{pick(['=', '!=', '<', '<=', '>='])}{self.number(0)}"
        a, b = self.condition(depth - 1), self.condition(depth - 1)
        return pick([a, f"({a} & {b})", f"({a} | {b})", f"!({a} | {b})", f"({a} => {b})"])

    def _update(self, module):
        changed = self.random.sample(
            self.owned[module], self.random.randint(1, len(self.owned[module]))
        )
        value = lambda: self.random.choice(["0", "1", "2", f"mod({self.number()}+1,3)"])  # noqa: E731
        return " & ".join(f"({name}'={value()})" for name in changed)

    def _command(self, module):
        share = f"1/({self.number()}+2)"
        weights = self.random.choice(
            [["1"], ["0.25", "0.75"], [share, f"1-{share}"], ["0.5", "0.3", "0.2"]]
        )
        factor = f"{self.random.randint(1, 4)}*" if self.kind == "ctmc" else ""
        updates = " + ".join(f"{factor}({weight}) : {self._update(module)}" for weight in weights)
        action = self.random.choice(["", "", "a", "b"])
        return f"  [{action}] {self.owned[module][0]}<2 & {self.condition()} -> {updates};"

    def _module(self, module):
        ranges = ["0..2", "0..2", "-3..40", *["-5..9000000"] * self.random.choice([0, 0, 9])]
        ranges = ranges if self.wide else ["0..2"]
        lines = [f"  {v} : [{self.random.choice(ranges)}] init 0;" for v in self.owned[module]]
        lines += [self._command(module) for _ in range(self.random.choice([3, 5, 5, 40]))]
        return "\n".join([f"module m{module}", *lines, "endmodule"])

    def query(self, bounded):
        a, b = self.condition(0), self.condition(1)
        paths = [f"F G {a}", f"{a} U {b}", f"(G F {a}) & (X X {b})", f"F P>0.4321 [ X {a} ]"]
        if bounded:
            low = self.random.randint(0, 3)
            bound = self.random.choice(
                [f"<={low}", f"<{low + 1}", f">={low}", f">{low}", f"[{low},4]"]
            )
            paths = [
                f"F{bound} ({a})",
                f"G{bound} ({b})",
                *(f"{a} {op}{bound} ({b})" for op in "UR"),
                f"{a} W<={low} ({b})",
            ]
        operator = self.random.choice(["Pmin", "Pmax"]) if self.kind == "mdp" else "P"
        return f"{operator}=? [ {self.random.choice(paths)} ]"
