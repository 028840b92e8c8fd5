"""`A` and `E` as their users meet them: the printed lasso, deadlocks and initial states."""

import re

import pytest

from support import run
from support.checking import check, values, write
from support.objectives.examples import FERRY


def test_the_text_shows_the_states_and_actions_of_the_lasso(tmp_path):
    model, query = write(tmp_path, FERRY), 'A [ (F G !"island") | (F G !"reef") ]'
    (answer,) = check(model, query)
    steps = answer["lasso"]["prefix"] + answer["lasso"]["cycle"]
    text = run("dgrw", "check", model, "--pf", query).stdout
    assert "Counterexample" in text and len(steps) == 5
    assert re.findall(r"(\(at=\d\)) +(.*)", text) == [(s["valuation"], s["action"]) for s in steps]


def test_a_deadlock_loops_without_an_action(tmp_path):
    (answer,) = check(write(tmp_path, FERRY), 'E [ F G "deadlock" ]', flags=["--fair-modules"])
    assert [(s["valuation"], s["action"]) for s in answer["lasso"]["cycle"]] == [("(at=4)", None)]


def test_a_path_of_probability_zero_counts(tmp_path):
    model = write(
        tmp_path, "dtmc module m x : bool; [] !x -> 0.5 : (x'=true) + 0.5 : true; endmodule"
    )
    assert values(model, "P>=1 [ F x ]", "A [ F x ]", "E [ G !x ]") == [True, False, True]


def test_a_counterexample_starts_in_an_initial_state_that_fails(tmp_path):
    model = write(tmp_path, FERRY + "init at=1 | at=4 endinit")
    always, some = check(model, "A [ G at!=4 ]", 'E [ F "reef" ]')
    lasso = always["lasso"]
    assert (lasso["prefix"] + lasso["cycle"])[0]["valuation"] == "(at=4)"
    assert some["value"] is False and "lasso" not in some


def test_quantifiers_in_filters_and_expressions(tmp_path):
    queries = {
        'filter(count, E [ G F "reef" ])': 4,
        'filter(forall, A [ G E [ F "reef" ] ], at>0 & at<4)': True,
        'filter(min, R{"fuel"}min=? [ F "reef" ], A [ X at=1 ] & !"reef")': 3,
        '(E [ F "reef" ] ? 10 : 20) + 1': 11,
    }
    assert values(write(tmp_path, FERRY), *queries) == pytest.approx(list(queries.values()))


@pytest.mark.parametrize("stop", [3, 15_000])
def test_a_lasso_finds_a_near_or_far_loop_in_a_large_component(tmp_path, stop):
    ring = f"mdp module m x : [0..19999]; [] true -> (x'=mod(x+1, 20000)); [] x={stop} -> true;"
    (answer,) = check(write(tmp_path, f"{ring} endmodule"), f"E [ F G x={stop} ]")
    lasso = answer["lasso"]
    assert [step["state"] for step in lasso["prefix"] + lasso["cycle"]] == list(range(stop + 1))
