"""Step bounds inside LTL in dgrw-prism: what they mean, and where they are refused."""

import pytest

from support import command, run
from support.checkers import ENGINES, values_from
from support.checking import write
from support.prism import ALL_STEPS, check
from tooling import prism_log

pytestmark = pytest.mark.usefixtures("prism")

engines = pytest.mark.parametrize("engine", ["-hybrid", "-explicit"])

# s becomes 1 at step t with probability 2^-t, and stays so.
COIN = """
const int two = 2;
module coin
  s : [0..1];
  [] s=0 -> 0.5 : true + 0.5 : (s'=1);
  [] s=1 -> true;
endmodule
rewards true : 1; endrewards
"""
DEADLINE = "G (s=0 => (F<=3 s=1))"

MEANINGS = {
    "F<=2 (G s=1)": 3 / 4,
    "F<2 (G s=1)": 1 / 2,
    "G>=2 (X s=1)": 7 / 8,
    "G>2 (X s=1)": 15 / 16,
    "F=2 (s=0 & (X s=1))": 1 / 8,
    "s=0 U[2,3] (G s=1)": 3 / 8,
    "s=0 U>two (G s=1)": 1 / 4,
    "s=1 R[two,two+1] (X s=0)": 9 / 16,
    "X (s=0 W<two false)": 1 / 4,
    "G (s=0 => (F<=(2*two-1) s=1))": 7 / 8,
    "!(F<=1 s=1) & (F<=max(two,3) s=1)": 3 / 8,
    "X (s=1 & (s=0 U<=2147483647 s=1))": 1 / 2,
}

MISTAKES = {
    "X (F<=(1-two) s=1)": "the step bound -1 is negative",
    "X (G>(-1) s=1)": "the step bound -1 is negative",
    "X (F<0 s=1)": "no number of steps satisfies this bound",
    "X (s=0 U[3,two] s=1)": "no number of steps satisfies this bound",
    "X (F<=1.5 s=1)": "int",
    "X (s=0 W>=1 s=1)": "W",
}


def ask(tmp_path, model, properties, *flags):
    return check(command("dgrw-prism"), write(tmp_path, model), properties, *flags, cwd=tmp_path)


@pytest.mark.parametrize("checker", ["dgrw", *ENGINES])
@pytest.mark.parametrize(("kind", "operator"), [("dtmc", "P"), ("mdp", "Pmin")])
def test_each_form_of_bound(request, tmp_path, checker, kind, operator):
    queries = [f"{operator}=? [ {formula} ]" for formula in MEANINGS]
    found = values_from(request, checker, write(tmp_path, kind + COIN), queries)
    assert dict(zip(MEANINGS, found, strict=True)) == pytest.approx(MEANINGS, rel=1e-6)


@engines
def test_bounds_in_nested_queries_and_filters(tmp_path, engine):
    late = f"P<0.9 [ {DEADLINE} ]"
    expected = {
        f"Pmax=? [ X {late} ]": 1 / 2,
        f"Pmax=? [ F<=2 !{late} ]": 3 / 4,
        f"Pmax=? [ X (G<=1 {late}) ]": 1 / 4,
        f"Rmax=? [ F !{late} ]": 2,
        f"filter(sum, Pmin=? [ {DEADLINE} ])": 15 / 8,
        f"filter(count, P>=1 [ {DEADLINE} ])": 1,
        f"1 - Pmax=? [ {DEADLINE} ]": 1 / 8,
    }
    answers = ask(tmp_path, "mdp" + COIN, list(expected), engine)
    assert [answer.value for answer in answers] == pytest.approx(list(expected.values()), rel=1e-5)


@engines
def test_an_experiment_ranges_over_a_bound(tmp_path, engine):
    properties = write(tmp_path, "const int k; P=? [ G (s=0 => (F<=k s=1)) ]", "deadline.props")
    done = run("dgrw-prism", write(tmp_path, "dtmc" + COIN), properties, "-const", "k=0:3", engine)
    values = [answer.value for answer in prism_log.answers(done.stdout)]
    assert values == pytest.approx([0, 1 / 2, 3 / 4, 7 / 8], rel=1e-6)


@engines
def test_a_single_bounded_operator_stays_with_prism(tmp_path, engine):
    answers = ask(tmp_path, "dtmc" + COIN, ["P=? [ F<=2 s=1 ]", "P=? [ !(G<=2 s=0) ]"], engine)
    assert [(answer.value, answer.native_steps) for answer in answers] == [(0.75, [])] * 2


@engines
def test_a_wrong_bound_fails_its_property_alone(tmp_path, engine):
    queries = [f"P=? [ {formula} ]" for formula in [*MISTAKES, DEADLINE]]
    *failed, passed = ask(tmp_path, "dtmc" + COIN, queries, engine)
    for answer, message in zip(failed, MISTAKES.values(), strict=True):
        assert answer.result is None and message in answer.error, answer.log
    assert passed.native_steps == ALL_STEPS


def test_dgrw_check_refuses_the_same_bounds(tmp_path):
    model = write(tmp_path, "dtmc" + COIN)
    for formula, message in MISTAKES.items():
        assert message in run("dgrw", "check", model, "--pf", f"P=? [ {formula} ]", status=2).stderr


@engines
def test_a_named_property_cannot_give_w_a_lower_bound(tmp_path, engine):
    properties = ['"weak": P=? [ X (s=0 W>=1 s=1) ]', '1 - "weak"']
    _, answer = ask(tmp_path, "dtmc" + COIN, properties, engine)
    assert answer.result is None and "W takes only an upper bound" in answer.error


@engines
def test_a_ctmc_is_refused_by_name(tmp_path, engine):
    queries = [f"P=? [ {DEADLINE} ]", "P=? [ X (F<=0.5 s=1) ]", "P=? [ F G P>0.1 [ F<=0.5 s=1 ] ]"]
    *refused, nested = ask(tmp_path, "ctmc" + COIN, queries, engine)
    for answer in refused:
        assert answer.result is None and "not supported on a CTMC" in answer.error
    assert nested.value == 1


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        (["-exportprodtrans", "product.tra"], "the product is exported"),
        (["-explicit", "-exportprodstates", "product.sta"], "the product is exported"),
        (["-exportpropaut", "automaton.txt"], "the automaton is exported"),
        (["-ltl2datool", "translator"], "-ltl2datool is set"),
        (["--max-model-states", "1"], "--max-model-states"),
    ],
    ids=lambda words: words[0] if isinstance(words, list) else "",
)
def test_prisms_own_product_is_refused_with_the_reason(tmp_path, flags, reason):
    queries = [f"Pmax=? [ {DEADLINE} ]", "1 - Pmax=? [ F<=2 (X s=1) ]"]
    for answer in ask(tmp_path, "mdp" + COIN, queries, *flags):
        assert answer.result is None, answer.log
        assert "step bounds inside LTL" in answer.error and reason in answer.error


@engines
def test_the_other_operators_take_bounds(tmp_path, engine):
    queries = [f"E [ {DEADLINE} ]", f"A [ {DEADLINE} ]", "E [ F<1 s=1 ]", "E [ F<2 s=1 ]"]
    queries.append(f"multi(Pmax=? [ {DEADLINE} ], P>=0.5 [ F<=1 (X s=1) ])")
    results = [answer.result for answer in ask(tmp_path, "mdp" + COIN, queries, engine)]
    assert results == ["true", "false", "false", "true", "0.875"]


def test_an_interval_model_is_refused(tmp_path):
    model = "mdp" + COIN.replace("0.5 :", "[0.4,0.6] :")
    queries = [f"Pmaxmin=? [ {DEADLINE} ]", "Pmaxmin=? [ F<=1 (X s=1) ]"]
    for answer in ask(tmp_path, model, queries):
        assert answer.result is None and "bound" in answer.error, answer.log


def test_no_decision_diagram_is_leaked_by_a_wrong_bound(tmp_path):
    (answer,) = ask(tmp_path, "dtmc" + COIN, ["P=? [ X (F<0 s=1) ]"], "-dddebug")
    assert "no number of steps" in answer.error and "Warning" not in answer.log
