"""Spot as the judge of what an automaton accepts."""

import itertools
import json
import re

import spot

from support import run

# Spot cannot read an automaton with more acceptance sets than this.
SPOT_SETS = spot.mark_t.max_accsets()


def random_formulas(count, seed, *, atoms=4, size=(8, 25), fg=False):
    """Distinct random formulas over all operators, or over F and G only."""
    # Spot writes into the string that it is given, so each call needs a new one.
    priorities = ",".join(["true=0", "false=0", *["X=0,U=0,R=0,W=0,M=0,F=3,G=3"] * fg])
    formulas = spot.randltl(atoms, seed=seed, tree_size=size, ltl_priorities=priorities, simplify=0)
    return [str(formula) for formula in itertools.islice(formulas, count)]


def split_automata(stream):
    """The automata of a HOA stream, as texts."""
    return [text + "--END--\n" for text in stream.split("--END--\n")[:-1]]


def read(hoa):
    """Spot's reading of one automaton. It checks the properties that the header claims."""
    if int(re.search(r"^Acceptance: (\d+)", hoa, re.M)[1]) > SPOT_SETS // 2:
        hoa = _without_repeated_sets(hoa)
    automaton = spot.automaton(hoa)
    automaton.prop_reset()
    assert spot.is_deterministic(automaton) and spot.is_complete(automaton), hoa
    return automaton


def _without_repeated_sets(hoa):
    """Pairs each have sets of their own. One number for equal sets lets more fit into Spot."""
    header, body = hoa.split("--BODY--")
    places = {}
    for place, marks in enumerate(re.findall(r"\{([\d ]*)\}", body)):
        for mark in marks.split():
            places.setdefault(mark, []).append(place)
    numbers = {}

    def number(mark):
        return str(numbers.setdefault(tuple(places.get(mark, ())), len(numbers)))

    condition = re.search(r"^Acceptance: \d+ (.*)", header, re.M)[1]
    condition = re.sub(r"\d+", lambda mark: number(mark[0]), condition)
    body = re.sub(
        r"\{([\d ]*)\}", lambda m: "{" + " ".join({number(x) for x in m[1].split()}) + "}", body
    )
    header = re.sub(r"^acc-name:.*\n", "", header, flags=re.M)
    acceptance = f"Acceptance: {len(numbers)} {condition}"
    return re.sub(r"^Acceptance:.*", acceptance, header, flags=re.M) + "--BODY--" + body


class Language:
    """The words of a formula, by Spot's nondeterministic translations of it and of its negation.

    Spot's deterministic translation is not used: it can be wrong on nested xor.
    """

    def __init__(self, formula):
        self.formula = formula
        parsed = spot.formula(formula)
        self.inside = spot.translate(parsed, "Buchi", "low")
        self.outside = spot.translate(spot.formula.Not(parsed), "Buchi", "low")

    def check(self, hoa):
        """Fails, with a separating word, unless `hoa` accepts exactly this language."""
        automaton = read(hoa)
        assert not automaton.intersects(self.outside), (
            f"{self.formula}: wrongly accepts {automaton.intersecting_word(self.outside)}"
        )
        automaton.set_acceptance(automaton.num_sets(), automaton.get_acceptance().complement())
        assert not automaton.intersects(self.inside), (
            f"{self.formula}: wrongly rejects {automaton.intersecting_word(self.inside)}"
        )


def translate(formulas, *flags):
    """The output of one `dgrw translate -F` for formulas in Spot's syntax."""
    text = "\n".join(formulas)
    return run("dgrw", "translate", "--syntax", "spot", "-F", "-", *flags, input=text).stdout


def sizes(formulas, *flags):
    return [json.loads(line) for line in translate(formulas, "--stats", *flags).splitlines()]


def fairness(count):
    """A conjunction of strong-fairness constraints, each over two atoms of its own."""
    return " & ".join(f"(FG a{i} | GF b{i})" for i in range(count))
