"""`A` and `E` on seeded random models: LTL and CTL* against Spot, CTL against its fixpoints."""

import random
from collections import Counter

import pytest

from support import FULL
from support.checking import assert_encloses, check, write
from support.objectives.linear import SLACK, Objective, optimum
from support.objectives.models import condition, random_mdp, state_of
from support.objectives.paths import assert_is_witness, satisfying_states
from support.objectives.problems import random_path
from support.random_mdps import ATOMS

SEEDS = range(200 if FULL else 10)
SETTINGS = [("mdp", []), ("dtmc", []), ("mdp", ["--fair-modules"])]
each_setting = pytest.mark.parametrize(("kind", "flags"), SETTINGS, ids=["mdp", "dtmc", "fair"])


def case(folder, seed, kind, flags):
    rng = random.Random(f"quantifiers {kind} {flags} {seed}")
    mdp = random_mdp(rng, rng.choice([2, 3, 4]) if flags else None)
    return rng, mdp, write(folder, mdp.text(kind))


def holding(model, properties, flags):
    """For each property, the states in which it holds."""
    answers = check(model, *(f"filter(printall, {text})" for text in properties), flags=flags)
    assert all(answer["decided"] for answer in answers)
    return [{state_of(e["valuation"]) for e in a["values"] if e["value"]} for a in answers]


def quantified(mdp, quantifier, formula, is_fair):
    if quantifier == "E":
        return satisfying_states(mdp, formula, is_fair)
    return set(mdp.choices) - satisfying_states(mdp, f"!({formula})", is_fair)


@each_setting
def test_ltl_and_its_lassos(tmp_path, kind, flags):
    seen, lengths = Counter(), []
    for seed in SEEDS:
        rng, mdp, model = case(tmp_path, seed, kind, flags)
        queries = [(rng.choice("AE"), random_path(rng)) for _ in range(10)]
        texts = [f"{quantifier} [ {path.bounded} ]" for quantifier, path in queries]
        answers, sets = check(model, *texts, flags=flags), holding(model, texts, flags)
        for (quantifier, path), answer, states in zip(queries, answers, sets, strict=True):
            print(seed, answer["property"])
            assert states == quantified(mdp, quantifier, path.unrolled, bool(flags))
            assert answer["value"] is (mdp.start in states)
            assert ("lasso" in answer) == (answer["value"] == (quantifier == "E"))
            seen[quantifier, answer["value"]] += 1
            if lasso := answer.get("lasso"):
                assert lasso["cycle"]
                shown = path.unrolled if quantifier == "E" else f"!({path.unrolled})"
                assert_is_witness(mdp, lasso, shown, bool(flags), kind == "dtmc")
                lengths.append(len(lasso["prefix"]) + len(lasso["cycle"]))
    print(seen, "mean and greatest length:", sum(lengths) / len(lengths), max(lengths))
    assert len(seen) == 4 and sum(lengths) <= 8 * len(lengths)


def distances(mdp, start):
    found, order = {start: 0}, [start]
    for state in order:
        for to in mdp.successors(state) - found.keys():
            found[to] = found[state] + 1
            order.append(to)
    return found


def test_lassos_through_one_state_are_about_as_long_as_the_ways_there_and_round(tmp_path):
    found, shortest = [], []
    for seed in SEEDS:
        _, mdp, model = case(tmp_path, seed, "mdp", [])
        away = {state: distances(mdp, state) for state in mdp.choices}
        answers = check(model, *(f"E [ G F ({condition([state])}) ]" for state in mdp.choices))
        for state, answer in zip(mdp.choices, answers, strict=True):
            rounds = [1 + away[to][state] for to in mdp.successors(state) if state in away[to]]
            assert answer["value"] is bool(rounds)
            if rounds:
                found.append(len(answer["lasso"]["prefix"]) + len(answer["lasso"]["cycle"]))
                shortest.append(away[mdp.start][state] + min(rounds))
    print(len(found), "lassos have", sum(found), "steps against", sum(shortest))
    assert len(found) > len(SEEDS) and sum(found) <= 1.1 * sum(shortest)


def random_ctl(rng, mdp, depth):
    """A formula, and the states that satisfy it."""
    everywhere = set(mdp.choices)
    if depth == 0:
        atom = rng.choice(ATOMS)
        return rng.choice(
            [(f'"{atom}"', mdp.labels[atom]), (f'!"{atom}"', everywhere - mdp.labels[atom])]
        )
    (x, xs), (y, ys) = random_ctl(rng, mdp, rng.randrange(depth)), random_ctl(rng, mdp, depth - 1)
    quantifier, over = rng.choice([("A", all), ("E", any)])

    def before(states):
        return {s for s in everywhere if over(to in states for to in mdp.successors(s))}

    def fixpoint(states, now, waiting):
        while (following := now | (waiting & before(states))) != states:
            states = following
        return states

    paths = {
        f"X ({y})": before(ys),
        f"F ({y})": fixpoint(set(), ys, everywhere),
        f"G ({y})": fixpoint(everywhere, set(), ys),
        f"({x}) U ({y})": fixpoint(set(), ys, xs),
        f"({x}) W ({y})": fixpoint(everywhere, ys, xs),
        f"({x}) R ({y})": fixpoint(everywhere, xs & ys, ys),
        f"F<=2 ({y})": ys | before(ys | before(ys)),
    }
    path, states = rng.choice(list(paths.items()))
    text = f"{quantifier} [ {path} ]"
    joined = [(f"!{text}", everywhere - states), (f"({x}) & {text}", xs & states)]
    return rng.choice([(text, states)] * 3 + joined)


@pytest.mark.parametrize("kind", ["mdp", "dtmc"])
def test_nested_ctl(tmp_path, kind):
    mixed = 0
    for seed in SEEDS:
        rng, mdp, model = case(tmp_path, seed, kind, [])
        expected = dict(random_ctl(rng, mdp, rng.randint(1, 4)) for _ in range(10))
        assert dict(zip(expected, holding(model, expected, []), strict=True)) == expected, seed
        mixed += sum(0 < len(states) < len(mdp.choices) for states in expected.values())
    print(mixed, "formulas hold in some states only")
    assert mixed > 3 * len(SEEDS)


@pytest.mark.parametrize("flags", [[], ["--fair-modules"]], ids=["plain", "fair"])
def test_quantifiers_inside_ltl_and_probabilities(tmp_path, flags):
    nested = 0
    for seed in SEEDS:
        rng, mdp, model = case(tmp_path, seed, "mdp", flags)
        (first, inner), (second, outer) = ((rng.choice("AE"), random_path(rng)) for _ in range(2))
        mdp.labels["a"] = quantified(mdp, first, inner.unrolled, bool(flags))
        objective = Objective(rng.choice([1, -1]), outer)
        around, probability = (
            text.replace('"a"', f"({first} [ {inner.bounded} ])")
            for text in [f"{second} [ {outer.bounded} ]", objective.text]
        )
        print(seed, around)
        assert holding(model, [around], flags) == [
            quantified(mdp, second, outer.unrolled, bool(flags))
        ]
        (answer,) = check(model, probability, flags=flags)
        assert_encloses(answer, optimum(mdp, objective, *flags), slack=SLACK)
        nested += '"a"' in outer.bounded
    assert nested >= len(SEEDS) / 4
