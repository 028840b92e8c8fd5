"""Spot as the judge of verdicts and strategies, and seeded synthesis problems."""

import random
from dataclasses import dataclass

import spot
from spot import buddy

from support import run

SOLVERS = ("auto", "ranking", "fixpoint", "fixpoint-long")


@dataclass(frozen=True)
class Problem:
    formula: str
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]

    def arguments(self):
        lists = ["--ins", ",".join(self.inputs), "--outs", ",".join(self.outputs)]
        return ["synth", "--syntax", "spot", "-f", self.formula, *lists]


def random_problems(count, seed):
    """Plain random formulas, and assumptions that imply guarantees, over two to five atoms."""
    rng = random.Random(seed)
    for _ in range(count):
        inputs = ("i0", "i1", "i2")[: rng.randint(1, 3)]
        outputs = ("o0", "o1")[: rng.randint(1, 2)]
        shape = rng.choice(["{}", "{}", "G({})", "GF({}) <-> GF({})", "G({}) -> (GF({}) & G({}))"])
        size = (8, 20) if shape == "{}" else (2, 8)
        parts = spot.randltl([*inputs, *outputs], seed=rng.getrandbits(30), tree_size=size)
        yield Problem(shape.format(*(next(parts) for _ in range(3))), inputs, outputs)


def answer(*arguments, **options):
    """The verdict of a run of dgrw, and the rest of its output."""
    verdict, _, rest = run("dgrw", *arguments, **options).stdout.partition("\n")
    assert verdict in ("REALIZABLE", "UNREALIZABLE")
    return verdict == "REALIZABLE", rest


def negation(formula):
    """Spot's automaton for the words that violate `formula`."""
    return spot.translate(spot.formula.Not(spot.formula(formula)), "low")


def check_controller(text, outputs, violations):
    """The machine has one answer to every input, and none of its words is in `violations`."""
    machine = spot.automaton(text + "\n")
    assert machine.acc().is_t()
    assert set(spot.get_synthesis_output_aps(machine)) == set(outputs)
    variables = spot.get_synthesis_outputs(machine)
    for state in range(machine.num_states()):
        answered = buddy.bddfalse
        for edge in machine.out(state):
            inputs = buddy.bdd_exist(edge.cond, variables)
            assert inputs & answered == buddy.bddfalse, f"state {state} has two answers"
            answered |= inputs
        assert answered == buddy.bddtrue, f"state {state} leaves an input open"
    assert not machine.intersects(violations), machine.intersecting_word(violations)
    return machine
