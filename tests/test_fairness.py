"""The two kinds of fairness on a model that is solved by hand."""

import math
from fractions import Fraction

import pytest

from support import run
from support.checking import assert_encloses, check, values, write
from support.objectives.examples import WORKER
from support.objectives.judging import assert_is
from support.objectives.products import FAIRNESS

# Each with its value without fairness, under --fair and under --fair-modules.
QUERIES = {
    "Pmin=? [ F w=1 ]": [0, 2 / 3, 2 / 3],
    "Pmin=? [ G F t=1 ]": [0, 1, 0],
    "Pmin=? [ F<=3 w=1 ]": [0, 0, 0],
    'R{"wage"}min=? [ C ]': [0, 5, 5],
    'R{"wage"}max=? [ F w>0 ]': [math.inf, 5, 5],
    # Each fair strategy waits for a finite time, but no bound holds for all of them.
    'R{"wait"}max=? [ F w>0 ]': [math.inf] * 3,
    "multi(Pmax=? [ F G t=0 ], P<=0.7 [ F w=1 ])": [1, 0, 1],
    "multi(Pmin=? [ F w=2 ], P>=0.5 [ F w=1 ])": [1 / 4, 1 / 3, 1 / 3],
    "Pmax=? [ X P>=1 [ F w>0 ] & w=0 ]": [0, 1, 1],
}


@pytest.mark.parametrize(("column", "flags"), [(0, []), (1, ["--fair"]), (2, ["--fair-modules"])])
def test_values(tmp_path, column, flags):
    answers = check(write(tmp_path, WORKER), *QUERIES, flags=flags)
    for answer, row in zip(answers, QUERIES.values(), strict=True):
        assert_is(answer, row[column])


def test_a_synchronised_choice_moves_each_of_its_modules(tmp_path):
    model = write(tmp_path, WORKER.replace("endmodule", "[tick] true -> true; endmodule", 1))
    queries = ["Pmin=? [ F w>0 ]", "Pmin=? [ G F t=1 ]"]
    assert values(model, *queries, flags=["--fair-modules"]) == [0, 1]


def test_a_module_that_can_move_only_now_and_then_must_move(tmp_path):
    text = WORKER.replace("w=0 ->", "w=0 & t=1 ->").replace("[skip] true -> true;", "")
    (answer,) = check(write(tmp_path, text), "Pmin=? [ F w=1 ]", flags=["--fair-modules"])
    assert_encloses(answer, Fraction(2, 3))


def test_path_quantifiers_are_fair_to_modules_only(tmp_path):
    model, queries = write(tmp_path, WORKER), ["A [ F w>0 ]", "E [ G t=0 ]"]
    assert values(model, *queries) == [False, True]
    assert values(model, *queries, flags=["--fair-modules"]) == [True, True]
    for query in queries:
        done = run("dgrw", "check", model, "--pf", query, "--fair", status=2)
        assert "fairness to every choice" in done.stderr


@pytest.mark.parametrize("fairness", FAIRNESS)
def test_a_reward_has_no_fair_strategy(tmp_path, fairness):
    flags = ["--pf", 'R{"wage"}min=? [ C ]', fairness, "--export-strategy", tmp_path / "s.jsonl"]
    assert "fair" in run("dgrw", "check", write(tmp_path, WORKER), *flags, status=2).stderr


@pytest.mark.parametrize("fairness", FAIRNESS)
def test_an_automaton_is_checked_fairly(tmp_path, fairness):
    automaton = write(tmp_path, run("dgrw", "translate", "-f", 'F G "w=1"').stdout, "a.hoa")
    flags = ["--automaton", automaton, "--min", fairness]
    assert_encloses(*check(write(tmp_path, WORKER), flags=flags), Fraction(2, 3))
