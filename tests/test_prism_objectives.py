"""Several objectives, fairness, and the operators A and E in dgrw-prism."""

import ast
import itertools
import math
import re

import pytest

from support import FULL, command, read_table
from support.checkers import ENGINES
from support.checking import write
from support.prism import check, execute
from tooling import prism_log

pytestmark = pytest.mark.usefixtures("prism")

engines = pytest.mark.parametrize("engine", ENGINES if FULL else ["-hybrid", "-explicit"])

# The ring can be kept away from 2, or pass it for ever, but not both.
RING = """mdp module m s : [0..2];
  [start]  s=0 -> (s'=1);
  [short]  s=1 -> (s'=0);
  [detour] s=1 -> (s'=2);
  [return] s=2 -> (s'=0);
endmodule
"""

# Ends in 1 or 2. The outcomes (0.9, 0.1), (0.6, 0.4) and (0, 1) cost 3, 1 and 0.
BETS = """mdp const double t = 0.75; module m s : [0..2];
  [wait]  s=0 -> true;
  [bold]  s=0 -> 0.9 : (s'=1) + 0.1 : (s'=2);
  [timid] s=0 -> 0.6 : (s'=1) + 0.4 : (s'=2);
  [quit]  s=0 -> (s'=2);
endmodule
rewards "cost" [bold] true : 3; [timid] true : 1; endrewards
rewards "time" s=0 : 1; endrewards
"""
WIN, LOSE, COST = "[ F G s=1 ]", "[ G F s=2 ]", 'R{"cost"}'


def ask(folder, text, properties, *flags):
    return check(command("dgrw-prism"), write(folder, text), properties, *flags, cwd=folder)


def assert_results(folder, text, expected, *flags):
    """A number is a value, a truth value a verdict, and a text part of an error or of a result."""
    answers = ask(folder, text, expected, *flags)
    for answer, right in zip(answers, expected.values(), strict=True):
        if isinstance(right, bool):
            assert answer.result == str(right).lower(), answer.log
        elif isinstance(right, str):
            assert right in (answer.error or answer.result), answer.log
        else:
            assert answer.value == pytest.approx(right, rel=1e-6), answer.log
    assert "reference" not in answers[-1].log, "a decision diagram was leaked"
    return answers


def curve(answer):
    return ast.literal_eval(re.search(r"(?m)^Result: (\[.*\])", answer.log)[1])


@pytest.mark.parametrize(
    ("engine", "kind"),
    list(itertools.product(ENGINES, ["multi", "fair"]))
    if FULL
    else [("-hybrid", "multi"), ("-explicit", "fair")],
)
def test_the_reference_values(corpus, engine, kind):
    rows = [it for it in read_table(corpus / "reference" / "objectives.tsv") if it["kind"] == kind]
    flags = [engine, "-fair"] if kind == "fair" else [engine]
    # Each row has a model of its own, and so starts a JVM.
    for row in rows if FULL else rows[:1]:
        model = corpus / "models" / row["model"]
        (answer,) = check(command("dgrw-prism"), model, [row["property"]], *flags)
        assert answer.value == pytest.approx(float(row["value"]), abs=1e-6), answer.log
        assert "end components" in answer.native_steps and "left to" not in answer.log


@engines
def test_objectives_count_only_where_one_end_component_meets_them(tmp_path, engine):
    expected = {
        "multi(Pmax=? [ (F G s!=2) & (G F s=0) ], P>=0.5 [ G F s=1 ])": 1,
        "multi(Pmax=? [ F G s!=2 ], P>=1 [ G F s=2 ])": 0,
        "multi(Pmax=? [ F G s!=2 ], P>=0.25 [ G F s=2 ])": 0.75,
        "multi(P>=0.6 [ F G s!=2 ], P>=0.6 [ G F s=2 ])": False,
    }
    for answer in assert_results(tmp_path, RING, expected, engine):
        assert answer.native_steps[-1] == "several objectives" and not answer.warnings, answer.log


@engines
def test_each_kind_of_multi_query_alone_and_in_other_operators(tmp_path, engine):
    cheapest = f"multi({COST}min=? [ C ], P>=t {WIN})"
    expected = {
        cheapest: 2,
        f"multi(Pmax=? [ F s=1 ], {COST}<=2 [ C ])": 0.75,
        f"multi(Pmin=? {LOSE}, P>=1 [ F<=1 s>0 ])": 0.1,
        'multi(R{"time"}max=? [ C<=5 ], P>=0.45 [ X (F<=1 s=1) ])': 3.5,
        f"multi(P>=0.5 {WIN}, P>=0.4 {LOSE})": True,
        f"multi(Pmax=? {LOSE}, P>=0.95 {WIN})": "NaN",
        f"max(1 + {cheapest}, 2 * Pmax=? {WIN})": 3,
        f"{cheapest} < 2.5 & !multi(P>=0.95 {WIN})": True,
        f"filter(state, multi(Pmax=? {WIN}, P<=0 {LOSE}), s=1)": 1,
        f"multi(Pmax=? [ X P>=1 {WIN} ], P>=0.3 [ F A [ G s=2 ] ])": 0.7,
        f"filter(max, {cheapest})": "from a single state",
        f"multi(Pmax=? {WIN}, P>0.5 {LOSE})": "only max=?, min=?, >= and <=",
        f"multi({COST}min=? [ F s>0 ], P>=0.5 {WIN})": "must be C or C<=k",
        f"multi(Pmax=? {WIN}, s=0)": "only P and R",
        f'multi(R{{"time"}}max=? [ C ], P>=0.5 {WIN})': "for ever",
    }
    answers = assert_results(tmp_path, BETS, expected, engine, "-dddebug")
    assert answers[0].accuracy <= 2.1e-6 and "Warning: dgrw" not in answers[0].log


@engines
def test_pareto_curves(tmp_path, engine):
    properties = [
        f"multi(Pmax=? {WIN}, Pmax=? {LOSE}, {COST}min=? [ C ])",
        f"multi(Pmax=? {WIN}, {COST}min=? [ C ], P>=0.4 {LOSE})",
        f"multi({COST}min=? [ C ], Pmax=? {WIN})",
    ]
    answers = ask(tmp_path, BETS, properties, engine, "-exportpareto", "curve.txt")
    assert list(map(curve, answers)) == [
        [(0, 1, 0), (0.6, 0.4, 1), (0.9, 0.1, 3)],
        [(0, 0), (0.6, 1)],
        [(0, 0), (1, 0.6), (3, 0.9)],
    ]
    assert ast.literal_eval((tmp_path / "curve.txt").read_text()) == curve(answers[-1])


@pytest.mark.skipif(not FULL, reason="a curve with many corners runs with DGRW_FULL=1 only")
def test_a_curve_is_as_fine_as_paretoepsilon_says(tmp_path):
    # The outcomes lie on a quarter of a circle, with too many corners to find cheaply.
    angles = [step * math.pi / 2000 for step in range(1001)]
    corners = [(round(math.cos(it) / 2, 12), round(math.sin(it) / 2, 12)) for it in angles]
    moves = (f"[] s=0 -> {x} : (s'=1) + {y} : (s'=2) + 1-{x}-{y} : (s'=3);" for x, y in corners)
    model = f"mdp module m s : [0..3]; {' '.join(moves)} endmodule"
    query = f"multi(Pmax=? {WIN}, Pmax=? {LOSE})"
    (answer,) = ask(tmp_path, model, [query], "-explicit", "-paretoepsilon", "3e-6")
    error = float(re.search(r"curve has a relative error of at most (\S+)", answer.log)[1])
    points = curve(answer)
    middles = [((a + c) / 2, (b + d) / 2) for (a, b), (c, d) in itertools.pairwise(points)]
    assert error <= 3e-6 and all(abs(math.hypot(*it) - 0.5) < 3e-6 for it in points + middles)


def test_multi_in_an_experiment(tmp_path):
    model = write(tmp_path, BETS.replace("t = 0.75", "t"))
    query = f"multi({COST}min=? [ C ], P>=t {WIN})"
    done = execute(command("dgrw-prism"), model, "-pf", query, "-const", "t=0.25:0.25:1")
    values = [answer.value for answer in prism_log.answers(done.stdout)]
    assert values == pytest.approx([5 / 12, 5 / 6, 2, float("nan")], nan_ok=True)


@engines
def test_bounds_count_as_written_and_filters_take_their_one_state(tmp_path, engine):
    unmet = f"multi(Pmax=? {WIN}, P>=0.95 {WIN})"
    expected = {
        f"multi(Pmax=? {LOSE}, P<=(1-0.9999999999999)*5e12 {LOSE})": 0.5,
        f"multi(Pmax=? {WIN}, P>=pow(t, 0.5) {LOSE})": 1 - 0.75**0.5,
        f"filter(print, multi(Pmax=? {WIN}, P>=0 {LOSE}), s=1)": 0.9,
        f"filter(printall, multi(P>=0.95 {WIN}), s=1)": False,
        f"filter(max, {unmet}, s=0)": "NaN",
        f"filter(min, {unmet}, s=0)": "NaN",
        f"multi(Pmin=? {WIN}, P>=0.5 {LOSE})": 0.0,
    }
    answers = assert_results(tmp_path, BETS, expected, engine)
    assert re.search(r"\(1\)=1\.0", answers[2].log) and not answers[-1].warnings


def test_no_ltl_objective_is_left_to_prism(tmp_path):
    expected = {
        f"multi(Pmax=? {WIN}, P>=0.5 {LOSE})": "the product is exported",
        "multi(Pmax=? [ G s!=2 ], P>=0.5 [ F s=2 ])": "other than a plain F",
        "multi(Pmax=? [ F<=1 s=1 ], P>=0.5 [ F s=2 ])": "other than a plain F",
        "multi(Pmax=? [ F s=1 ], P>=0.5 [ F s=2 ])": 0.5,
    }
    *_, plain = assert_results(tmp_path, BETS, expected, "-lp", "-exportprodstates", "p.sta")
    assert "left to PRISM: several objectives" in plain.log


@engines
def test_fairness(tmp_path, engine):
    """A fair strategy cannot wait for ever, though it can wait as long as it likes."""
    expected = {
        "Pmin=? [ F G s>0 ]": 1,
        "Pmax=? [ G F s=0 ]": 0,
        "Pmin=? [ F s>0 ]": 1,
        "Pmax=? [ G s=0 ]": 0,
        "Pmin=? [ F>=2 s=2 ]": 0.1,
        "Pmin=? [ F<=9 s>0 ]": 0,
        "Pmin=? [ F (s=2 & (G<=3 s=2)) ]": 0.1,
        "filter(count, P>=1 [ F s>0 ])": 3,
        "Pmax=? [ X P>=1 [ G F s=1 | (G F s=2) ] ]": 1,
        "<<*>> P>0 [ G s=0 ]": False,
        f"{COST}max=? [ F s>0 ]": 3,
        f"{COST}max=? [ F (s>0 & (X s>0)) ]": 3,
        f"{COST}max=? [ C ]": 3,
        'R{"time"}min=? [ F s>0 ]': 1,
        'R{"time"}max=? [ C<=4 ]': "does not yet support" if engine == "-mtbdd" else 4,
        f"multi(Pmin=? {LOSE}, P<=0.6 {WIN})": 0.4,
        "E [ G s=0 ]": "fair",
        "!A [ G F s=0 ]": "fair",
    }
    assert_results(tmp_path, BETS, expected, engine, "-fair")


def test_the_explicit_engine_is_never_silently_unfair(tmp_path):
    flags = ["-explicit", "-fair"]
    queries = ["Pmin=? [ F s>0 ]", "1 - Pmin=? [ G F s>0 ]", f"{COST}max=? [ F s>0 ]"]
    expected = dict.fromkeys(queries, "--max-model-states") | {"Pmax=? [ X s=1 ]": 0.9}
    assert_results(tmp_path, BETS, expected, *flags, "--max-model-states", "1")
    intervals = BETS.replace("0.9 :", "[0.8,0.9] :").replace("0.1 :", "[0.1,0.2] :")
    queries = ["Pminmin=? [ F s>0 ]", "Pminmin=? [ G F s>0 ]"]
    assert_results(tmp_path, intervals, dict.fromkeys(queries, "IMDP"), *flags)
    chain = "ctmc module m s : [0..2]; [] s=0 -> 1 : (s'=1) + 3 : (s'=2); endmodule"
    assert_results(tmp_path, chain, {"P=? [ F s=1 ]": 0.25, f"P=? {WIN}": 0.25}, *flags)


def lasso(answer):
    """The steps of the prefix and of the cycle, each as `state action`."""
    text = re.search(r"dgrw: (?:witness|counterexample) .*\n((?:  .*\n)+)", answer.log)[1]
    parts = text.split("repeat for ever:")
    return [[" ".join(it) for it in re.findall(r"\((\d)\) \[(\w*)\]", part)] for part in parts]


@pytest.mark.parametrize(
    ("engine", "kind"),
    list(itertools.product(ENGINES, ["mdp", "dtmc", "ctmc"]))
    if FULL
    else [("-hybrid", "mdp"), ("-hybrid", "dtmc"), ("-explicit", "dtmc")],
)
def test_paths_come_with_a_lasso(tmp_path, engine, kind):
    expected = {
        "A [ F s=2 ]": False,
        "E [ G<=4 (s=1 => E [ X s=2 ]) ]": True if kind != "ctmc" else "not supported on a CTMC",
        "A [ G (s=2 => A [ X A [ F s=1 ] ]) ]": True,
        "filter(count, E [ X s=0 ])": 2,
        "E [ (G F s=2) & (X X s=0) ]": True,
        "A [ G F s=1 ]": True,
        "filter(forall, A [ F G s!=2 ], s=2)": False,
        "Pmax=? [ X X E [ s=2 & (X G s<2) ] ]": 1 if kind == "mdp" else 0.5,
    }
    model = RING.replace("mdp", kind)
    answers = assert_results(tmp_path, model, expected, engine, "-dddebug")
    avoiding, _, nested, _, late, holding, filtered, operand = answers
    assert lasso(avoiding) == [[], ["0 start", "1 short"]]
    assert "Counterexample/witness:\n(0)\n(1)\n(0)\n" in avoiding.log
    prefix, cycle = lasso(late)
    assert (prefix + cycle)[:3] == ["0 start", "1 short", "0 start"] and "2 return" in cycle
    assert lasso(filtered) == [[], ["2 return", "0 start", "1 detour"]]
    assert not any("repeat for ever" in it.log for it in (nested, holding, operand))


def test_the_symbolic_engines_keep_their_shortest_witness(prism, tmp_path):
    properties = ["E [ F s=2 ]", "A [ G s<2 ]"]
    theirs = check(prism, write(tmp_path, RING), properties)
    for mine, other in zip(ask(tmp_path, RING, properties), theirs, strict=True):
        assert mine.log.split("\nResult")[1] == other.log.split("\nResult")[1]
        assert "witness:\n(0)\n(1)\n(2)\n" in mine.log


@engines
def test_the_vector_of_all_states_is_exported(tmp_path, engine):
    properties = [f"Pmax=? {WIN}", 'R{"time"}min=? [ X (F s>0) ]', "A [ G F s!=1 ]"]
    flags = [engine, "-exportvector", "stdout"]
    numbers, rewards, paths = ask(tmp_path, BETS, properties, *flags)
    assert re.findall(r"(?m)^\d:\(\d\)=(.*)", numbers.log) == ["0.9", "1.0", "0.0"]
    assert re.findall(r"(?m)^\d:\(\d\)=(.*)", rewards.log) == ["1.0", "0.0", "0.0"]
    assert paths.result == "false" and lasso(paths)[1] == ["1 "]
