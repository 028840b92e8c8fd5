"""Storm confirms, on the exported chain, that random strategies achieve their value."""

import math
import random
from collections import Counter

import pytest

from support import FULL
from support.checking import check, write
from support.objectives.chains import Chain, Strategy, achieved
from support.objectives.judging import assert_is
from support.objectives.linear import bounds_of, multi
from support.objectives.models import random_mdp
from support.objectives.problems import random_probability, random_problem, random_reward
from support.objectives.products import FAIRNESS

COUNT = 200 if FULL else 12


def exported(folder, mdp, query, fairness):
    """The answer, and its strategy in two formats, which agree with each other and the model."""
    model, answers = write(folder, mdp.text()), []
    for form in ["jsonl", "tra"]:
        flags = ["--export-strategy", folder / f"s.{form}", "--strategy-format", form]
        answers += check(model, query, flags=flags + [fairness] * bool(fairness))
    assert answers[0]["value"] == answers[1]["value"]
    strategy, chain = Strategy(folder / "s.jsonl", mdp), Chain(folder / "s.tra")
    strategy.assert_induces(chain)
    assert not fairness or strategy.is_fair(fairness)
    return answers[0], strategy, chain


def random_case(seed, fairness):
    rng = random.Random(f"strategy {fairness} {seed}")
    return rng, random_mdp(rng, rng.choice([2, 3]) if fairness == "--fair-modules" else None)


@pytest.mark.parametrize("fairness", [None, *FAIRNESS])
def test_one_probability(tmp_path, fairness):
    seen = Counter()
    for seed in range(COUNT):
        rng, mdp = random_case(seed, fairness)
        objective = random_probability(rng, mdp, fairness)
        print(seed, objective.text)
        answer, strategy, chain = exported(tmp_path, mdp, objective.text, fairness)
        assert fairness or strategy.header["version"] == 1
        value = achieved(strategy, chain, objective)
        if value is not None:
            assert_is(answer, value)
            seen[objective.sign, 0 < value < 1] += 1
    print(seen)
    assert seen[1, True] + seen[-1, True] >= COUNT / 4


def test_one_reward(tmp_path):
    seen = Counter()
    for seed in range(COUNT):
        rng, mdp = random_case(seed, None)
        objective = random_reward(rng)
        print(seed, objective.text)
        answer, strategy, chain = exported(tmp_path, mdp, objective.text, None)
        value = achieved(strategy, chain, objective)
        assert_is(answer, value)
        seen[0 < value < math.inf] += 1
    print(seen)
    assert seen[True] >= COUNT / 4


def confirm_multi(folder, seed, fairness):
    rng, mdp = random_case(seed, fairness)
    objectives, program = random_problem(rng, mdp, rng.choice([0, 1, 1, 1]), fairness)
    if program.is_unbounded or program.best({}, bounds_of(objectives)) is None:
        return "none"
    print(seed, multi(objectives))
    answer, strategy, chain = exported(folder, mdp, multi(objectives), fairness)
    for objective in objectives:
        value = achieved(strategy, chain, objective)
        if value is None:
            return "none"
        if objective.bound is None:
            assert_is(answer, value)
        else:
            slack = 1e-12 if answer["decided"] else 1e-6
            assert (value - objective.bound) * objective.sign >= -slack, (objective, float(value))
    return "randomised" if any(len(branches) > 1 for branches in strategy.branches) else "pure"


@pytest.mark.parametrize("fairness", [None, *FAIRNESS])
def test_each_of_several_objectives(tmp_path, fairness):
    count = COUNT * (1 if fairness else 2)
    seen = Counter(confirm_multi(tmp_path, seed, fairness) for seed in range(count))
    print(seen)
    assert seen["none"] <= count / 2 and seen["randomised"] >= count / 8
