"""No option of `dgrw check` changes what `multi`, fairness, `A` and `E` give."""

import random

import pytest

from support import FULL
from support.checking import check, values, write
from support.objectives.judging import assert_is, judge
from support.objectives.linear import multi, optimum
from support.objectives.models import random_mdp
from support.objectives.paths import assert_is_witness, satisfying_states
from support.objectives.problems import random_path, random_probability, random_problem
from support.objectives.products import FAIRNESS
from support.rewards.models import random_model

SEEDS = range(60 if FULL else 3)
OPTIONS = [
    ["--on-the-fly"],
    ["--acceptance", "rabin"],
    ["--acceptance", "generalized-rabin"],
    ["--method", "lp"],
    ["--precision", 1e-9],
]
each_fairness = pytest.mark.parametrize("fairness", [None, *FAIRNESS])


def cases(folder, fairness):
    for seed in SEEDS:
        rng = random.Random(f"options {fairness} {seed}")
        mdp = random_mdp(rng)
        objectives, program = random_problem(rng, mdp, seed % 3, fairness)
        if not program.is_unbounded:
            print(seed, multi(objectives))
            yield rng, mdp, write(folder, mdp.text()), objectives, program


@each_fairness
def test_probabilities_and_multi(tmp_path, fairness):
    for rng, mdp, model, objectives, program in cases(tmp_path, fairness):
        single = random_probability(rng, mdp, fairness)
        for option in OPTIONS:
            flags = option + [fairness] * bool(fairness)
            print(flags, single.text)
            judge(*check(model, multi(objectives), flags=flags), mdp, objectives, program, fairness)
            assert_is(*check(model, single.text, flags=flags), optimum(mdp, single, fairness))


@pytest.mark.parametrize("is_fair", [False, True])
def test_witnesses(tmp_path, is_fair):
    for seed in range(4 * len(SEEDS)):
        rng = random.Random(f"options {seed}")
        mdp, path = random_mdp(rng), random_path(rng)
        model, truth = (
            write(tmp_path, mdp.text()),
            mdp.start in satisfying_states(mdp, path.unrolled, is_fair),
        )
        for option in OPTIONS:
            print(seed, option, path.bounded)
            flags = option + ["--fair-modules"] * is_fair
            (answer,) = check(model, f"E [ {path.bounded} ]", flags=flags)
            assert answer["value"] is truth
            if truth:
                assert_is_witness(mdp, answer["lasso"], path.unrolled, is_fair)


@each_fairness
def test_threads_change_nothing(tmp_path, fairness):
    for rng, _, model, objectives, _ in cases(tmp_path, fairness):
        queries = [
            multi(objectives),
            *[f"E [ {random_path(rng).bounded} ]"] * (fairness != "--fair"),
        ]
        runs = [
            check(model, *queries, flags=["--threads", n, *[fairness] * bool(fairness)])
            for n in (1, 3)
        ]
        one, many = ([answer | {"seconds": None} for answer in answers] for answers in runs)
        assert one == many


@pytest.mark.parametrize("flags", [[], ["--fair"]])
def test_explicit_files_give_what_their_program_gives(tmp_path, flags):
    queries = [
        "multi(Pmax=? [ G F s=1 ], P>=0.123 [ F G s!=1 ])",
        'multi(R{"r"}min=? [ C ], P>=0.123 [ F s=2 ])',
        'multi(Pmin=? [ F s=2 ], R{"q"}>=0.123 [ C<=3 ])',
        "Pmin=? [ G F s=2 ]",
        *["A [ G E [ F s=1 ] ]", "E [ (G F s=1) & (G F s=2) ]"] * (not flags),
    ]
    for seed in range(3 * len(SEEDS)):
        model = random_model(random.Random(seed), "mdp")
        paths = [write(tmp_path, model.text()), model.write_files(tmp_path)]
        written, explicit = (values(path, *queries, flags=flags) for path in paths)
        assert explicit == pytest.approx(written, abs=1e-4), seed
