"""`--fair` and `--fair-modules` on seeded random models, against a linear program and PRISM."""

import math
import random
from collections import Counter
from fractions import Fraction

import pytest

from support import FULL
from support import prism as stock
from support.checking import check, write
from support.objectives.judging import assert_is
from support.objectives.linear import SLACK, Objective, optimum, reward_until
from support.objectives.models import random_mdp, state_of
from support.objectives.problems import random_path, random_reward
from support.objectives.products import FAIRNESS
from support.random_mdps import ATOMS

SEEDS = range(200 if FULL else 10)


def case(folder, seed):
    rng = random.Random(f"fairness {seed}")
    mdp = random_mdp(rng, rng.choice([2, 2, 3, 4]))
    return rng, mdp, write(folder, mdp.text())


@pytest.mark.parametrize("fairness", FAIRNESS)
def test_probabilities_and_their_thresholds(tmp_path, fairness):
    seen = Counter()
    for seed in SEEDS:
        rng, mdp, model = case(tmp_path, seed)
        objectives = [Objective(rng.choice([1, -1]), random_path(rng)) for _ in range(8)]
        answers = check(model, *(o.text for o in objectives), flags=[fairness])
        truths = {}
        for objective, answer in zip(objectives, answers, strict=True):
            print(seed, objective.text)
            value = optimum(mdp, objective, fairness)
            assert_is(answer, value)
            seen["values"] += 1
            seen["between"] += SLACK < value < 1 - SLACK
            seen["changed"] += abs(value - optimum(mdp, objective)) > SLACK
            # A bound holds under every fair strategy, so the other extreme decides it.
            for bound in [int(objective.sign < 0), Fraction(rng.randrange(1, 997), 997)]:
                text = Objective(-objective.sign, objective.formula, bound=bound).text
                truths[text] = bool((value - bound) * objective.sign < SLACK)
        for answer, truth in zip(
            check(model, *truths, flags=[fairness]), truths.values(), strict=True
        ):
            assert answer["value"] is truth and answer["decided"], (seed, answer)
    print(seen)
    assert min(seen["between"], seen["changed"]) >= len(SEEDS) / 2


@pytest.mark.parametrize("fairness", FAIRNESS)
def test_probabilities_in_all_states(tmp_path, fairness):
    for seed in SEEDS[: len(SEEDS) // 3]:
        rng, mdp, model = case(tmp_path, seed)
        objective = Objective(rng.choice([1, -1]), random_path(rng))
        (answer,) = check(model, f"filter(printall, {objective.text})", flags=[fairness])
        assert len(answer["values"]) == len(mdp.choices)
        for entry in answer["values"]:
            assert_is(entry, optimum(mdp, objective, fairness, state_of(entry["valuation"])))


@pytest.mark.parametrize("fairness", FAIRNESS)
def test_rewards(tmp_path, fairness):
    seen = Counter()
    for seed in SEEDS:
        rng, mdp, model = case(tmp_path, seed)
        expected = {}
        for objective in [Objective(-1, reward="cost"), random_reward(rng), random_reward(rng)]:
            expected[objective.text] = [optimum(mdp, objective, f) for f in (fairness, None)]
        for sign, name, atom in zip([1, 1, -1], ["prize", "cost", "time"], ATOMS, strict=True):
            text = f'R{{"{name}"}}{"max" if sign > 0 else "min"}=? [ F "{atom}" ]'
            expected[text] = [reward_until(mdp, sign, name, atom, f) for f in (fairness, None)]
        answers = check(model, *expected, flags=[fairness])
        for answer, (value, unfair) in zip(answers, expected.values(), strict=True):
            print(seed, answer["property"])
            assert_is(answer, value)
            seen["values"] += 1
            seen["finite"] += SLACK < value < math.inf
            seen["changed"] += value != pytest.approx(unfair)
    print(seen)
    assert seen["finite"] >= len(SEEDS) and seen["changed"]


def test_prism_agrees_on_fairness_to_choices(prism, tmp_path):
    # One Rabin pair each, since PRISM's symbolic engines can be wrong with more.
    shapes = ['F "{}"', 'G "{}"', '"{}" U "{}"', 'G F "{}"', 'F G "{}"', '(G F "{}") & (F G "{}")']
    changed = 0
    for seed in range(12 if FULL else 1):
        rng, _, model = case(tmp_path, seed)
        paths = [shape.format(*rng.sample(ATOMS, 2)) for shape in shapes * 2]
        queries = [f"P{extreme}=? [ {path} ]" for path in paths for extreme in ["min", "max"]]
        theirs = stock.check(prism, model, queries, "-fair", "-epsilon", 1e-12, "-maxiters", 10**6)
        ours, unfair = (check(model, *queries, flags=flags) for flags in (["--fair"], []))
        for answer, other, plain in zip(ours, theirs, unfair, strict=True):
            print(seed, answer["property"])
            assert_is(answer, other.value)
            changed += answer["value"] != pytest.approx(plain["value"], abs=1e-5)
    print(changed, "values depend on fairness")
    assert changed
