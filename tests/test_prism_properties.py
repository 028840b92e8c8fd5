"""Native results inside larger properties: their values, their accuracy and their warnings."""

import math
import os
import re
from fractions import Fraction

import pytest

from support import command
from support.checking import write
from support.prism import ALL_STEPS, check, execute
from tooling import prism_log

pytestmark = pytest.mark.usefixtures("prism")

every_engine = pytest.mark.parametrize("engine", ["-hybrid", "-sparse", "-mtbdd", "-explicit"])
engines = pytest.mark.parametrize("engine", ["-hybrid", "-explicit"])

# From s = 0, 1, 2, 3, 4 the chance of ending in 3 is 0.08, 0.2, 0.2, 1, 0.
LADDER = """module m s : [0..4];
  [] s=0 -> 0.3 : (s'=1) + 0.1 : (s'=2) + 0.6 : (s'=4);
  [] s=1 | s=2 -> 0.2 : (s'=3) + 0.8 : (s'=4);
  [] s>2 -> 1 : true;
endmodule
"""
WIN = "P=? [ F G s=3 ]"

# From x the chance of the top is 10^(3x - 450): too small for a double in the first 40 states.
CLIFF = """dtmc module m x : [0..151];
  [] x<150 -> 0.001 : (x'=x+1) + 0.999 : (x'=151);
  [] x>=150 -> true;
endmodule
"""
TOP = "[ F G x=150 ]"

FORK = """mdp module m s : [0..2];
  [left] s=0 -> (s'=1);
  [right] s=0 -> (s'=2);
  [back] s>0 -> (s'=0);
endmodule
"""


def ask(folder, text, properties, *flags):
    return check(command("dgrw-prism"), write(folder, text, "model.prism"), properties, *flags)


def warnings(answer):
    return [warning for warning in answer.warnings if warning.startswith("dgrw: ")]


def assert_results(folder, text, expected, *flags):
    """Checks each property's value, and that it is within the error that PRISM prints."""
    answers = ask(folder, text, expected, *flags)
    for (written, right), answer in zip(expected.items(), answers, strict=True):
        if isinstance(right, bool):
            assert answer.result == str(right).lower(), answer.log
            continue
        assert answer.value == pytest.approx(float(right), rel=1e-6, abs=0), answer.log
        if (error := answer.accuracy) is not None:
            assert abs(Fraction(answer.result) - Fraction(right)) <= error, written
    return answers


@every_engine
@pytest.mark.parametrize("kind", ["dtmc", "ctmc", "mdp"])
def test_operators_and_filters(tmp_path, kind, engine):
    win = WIN.replace("P", "Pmax") if kind == "mdp" else WIN
    expected = {
        f'"win": {win}': "0.08",
        f"max({win}, 0.01)": "0.08",
        f"min(0.5, {win}, s + 1)": "0.08",
        f"max({win}, {win.replace('F G', 'F')} / 2)": "0.08",
        '1 - 2 * "win"': "0.84",
        f"-{win} / 4": "-0.02",
        f"pow({win} - 1, 2)": "0.8464",
        f"log({win}, 2)": math.log2(0.08),
        f"mod(floor(110 * {win}), 5) + ceil({win}) + round(10 * {win})": 5,
        f"{win} * 1e-30 > 1e-32": True,
        f"s=1 ? {win} : 2 * {win}": "0.16",
        f"(s=1 & {win} > 0.1) | (s=0 => P<0.1 [ F G s=3 ])": True,
        f"(P>0 [ F G s=3 ] <=> P>=1 [ F G s=3 ]) != ({win} < 0.5)": True,
        f"filter(print, {win}, s=3)": "0.08",
        f"1 + filter(printall, {win}, s=3)": "1.08",
        f"filter(sum, filter(store, {win}, s=3))": "1.48",
        "filter(print, P>0 [ F G s=3 ], s=4)": True,
        f"filter(first, {win}, s>0)": "0.2",
        f"filter(state, {win}, s=3)": 1,
        f"filter(max, -{win}, s<4)": "-0.08",
        f"filter(min, {win} * 1e-30, s<4) * 1e30": "0.08",
        f"filter(avg, {win}, P<1 [ F G s=3 ])": "0.12",
        f"filter(sum, s, filter(argmin, {win}, s<4) | filter(argmax, {win}))": 3,
        "filter(count, P>0.1 [ F G s=3 ])": 3,
        "filter(forall, P>0 [ F G s=3 ], s<4) & !filter(exists, P>0 [ F G s=3 ], s=4)": True,
        win.replace("]", "{s<3}{max} ]"): "0.2",
        win.replace("F G s=3", "X X P>0.9 [ F G s=3 ]"): "0.08",
    }
    answers = assert_results(tmp_path, f"{kind} {LADDER}", expected, engine)
    assert all(answer.native_steps[:4] == ALL_STEPS for answer in answers)
    assert not any(warnings(answer) for answer in answers)


@engines
def test_several_initial_states_and_an_exported_vector(tmp_path, engine):
    vector = tmp_path / "vector.txt"
    text = f"dtmc {LADDER} init s<2 endinit"
    (answer,) = ask(tmp_path, text, [f"max({WIN}, 0.1)"], engine, "-exportvector", vector)
    assert answer.result == "[0.1,0.2]"
    assert [float(line) for line in vector.read_text().split()] == [0.1, 0.2, 0.2, 1, 0.1]


@engines
def test_a_range_and_the_log_of_a_filter(tmp_path, engine):
    properties = [f"filter(range, 1 - {WIN}, s>0 & s<4)", f"filter(max, {WIN}, s<3)"]
    spread, greatest = ask(tmp_path, f"dtmc {LADDER}", properties, engine, "-verbose")
    assert spread.result == "[0.0,0.8]" and "for all states:\n0:(0)=0.08\n" in spread.log
    assert "Maximum value over states satisfying filter: 0.2\n" in greatest.log
    assert "There are 2 states with (approximately) this value" in greatest.log


@pytest.mark.parametrize(
    "flags",
    [["-exportprodtrans", os.devnull], ["-explicit", "-exportprodstates", "stdout"]],
    ids=str,
)
def test_operators_are_right_on_a_value_that_is_left_to_prism(tmp_path, flags):
    win = WIN.replace("P", "Pmax")
    expected = {f"max({win}, 0.01)": "0.08", f"1 - filter(print, {win}, s=3)": "0.92"}
    for answer in assert_results(tmp_path, f"mdp {LADDER}", expected, *flags):
        assert answer.log.count("dgrw: left to PRISM: product") == 1


@engines
def test_strategy_operators(tmp_path, engine):
    both = "[ (G F s=1) & (G F s=2) ]"
    expected = {f"<<*>> P>=1 {both}": True, f"[[*]] P>0 {both}": False, f"<<>> P>0 {both}": False}
    answers = assert_results(tmp_path, FORK, expected, engine)
    assert all(answer.native_steps == ALL_STEPS for answer in answers)


@engines
def test_the_printed_accuracy_is_that_of_the_whole_property(tmp_path, engine):
    properties = [f"0 + {WIN}", f"{WIN} - 0.08", f"0 * {WIN} + 2", f"{WIN} + P=? [ F s=3 ]"]
    shifted, cancelled, exact, mixed = ask(tmp_path, f"dtmc {LADDER}", properties, engine)
    assert 0 < shifted.accuracy < 1e-6
    assert cancelled.accuracy > abs(Fraction(cancelled.result))
    assert (exact.value, exact.accuracy) == (2, 0)
    assert abs(Fraction(mixed.result) - Fraction("0.16")) <= mixed.accuracy < 1e-4


@every_engine
def test_a_state_that_underflows_spoils_no_other(tmp_path, engine):
    expected = {
        f"P>0 {TOP}": True,
        f"P<=0 {TOP}": False,
        "P>=1 [ F G x=151 ]": False,
        "P<1 [ F G x=151 ]": True,
        f"P=? {TOP} * P=? {TOP} > 0": True,
        "1 - P=? [ F G x=151 ] > 0": True,
        f"ceil(P=? {TOP}) + floor(P=? [ F G x=151 ])": 1,
        f"filter(count, P>5e-31 {TOP})": 11,
        f"filter(count, P=? {TOP} > 5e-31)": 11,
        f"filter(sum, x, filter(argmax, P=? {TOP}, x<130))": 129,
        f"filter(sum, x, filter(argmin, P=? {TOP}))": 151,
        f"filter(state, P=? {TOP}, x=140)": "1e-30",
    }
    answers = assert_results(tmp_path, CLIFF, expected, engine)
    assert not any(warnings(answer) for answer in answers)


@every_engine
def test_what_is_too_close_to_compare_is_equal_with_a_warning(tmp_path, engine):
    expected = {
        "P>=0.08 [ F G s=3 ]": True,
        "P>0.08 [ F G s=3 ]": False,
        f"{WIN} = 0.08": True,
        f"floor(100 * {WIN})": 8,
        f"ceil(100 * {WIN})": 8,
        f"round({WIN} + 0.42)": 1,
        f"filter(count, filter(argmax, {WIN}, s<3))": 2,
    }
    for answer in assert_results(tmp_path, f"dtmc {LADDER}", expected, engine):
        (warning,) = warnings(answer)
        assert "taken as equal" in warning


@engines
def test_a_precision_out_of_reach_gives_the_value_and_a_warning(tmp_path, engine):
    text = """dtmc module m x : [0..2001];
      [] x<2000 -> 0.9995 : (x'=x+1) + 0.0005 : (x'=2001);
    endmodule"""
    expected = {"P=? [ F G x=2000 ]": Fraction("0.9995") ** 2000, "P>0 [ F G x=2000 ]": True}
    value, qualitative = assert_results(tmp_path, text, expected, engine, "-epsilon", "1e-13")
    (warning,) = warnings(value)
    assert "out of reach" in warning and "--" not in warning and value.accuracy < 1e-10
    assert "as PRISM built it" in value.log and not warnings(qualitative)


def test_rates_that_are_far_apart(tmp_path):
    text = """ctmc module m s : [0..5];
      [] s=0 -> 1e300 : true + 1e-300 : (s'=1) + 3e-300 : (s'=2);
      [] s=1 -> 1.5e308 : (s'=3) + 1.5e308 : (s'=4);
      [] s=2 -> 1e300 : (s'=4) + 1e-300 : (s'=5);
    endmodule"""
    expected = {"P=? [ F G s=3 ]": "0.125", "P>0 [ F G s=5 ]": True}
    assert_results(tmp_path, text, expected, "-explicit")


@engines
def test_an_integer_error_fails_one_property(tmp_path, engine):
    properties = [f"mod(3, floor({WIN}))", f"floor(1 / floor({WIN}))", WIN]
    modulus, infinite, passed = ask(tmp_path, f"dtmc {LADDER}", properties, engine)
    assert "modulo" in modulus.error and "floor" in infinite.error and passed.value == 0.08


def test_whole_properties_leak_no_decision_diagram(tmp_path):
    properties = [
        f"filter(max, {WIN}, P>0 [ F G s=3 ])",
        f"filter(count, filter(argmin, {WIN} + P=? [ F s=3 ]))",
        f"filter(print, {WIN} > 0.1 & P>0 [ X s=3 ], s>0)",
        f"filter(sum, mod(3, floor({WIN})))",
    ]
    answers = ask(tmp_path, f"dtmc {LADDER}", properties, "-dddebug")
    assert [answer.result for answer in answers] == ["1.0", "1", "false", None]
    assert not re.search("(?i)warning.*(reference|cudd)|DebugJDD", answers[-1].log)


def test_a_heap_that_runs_out_in_conversion_leaves_the_model_to_prism(tmp_path):
    # Its arrays would fit, but the copy of its irregular diagram does not.
    text = """mdp module m a : [0..28]; b : [0..30]; c : [0..36];
      [] true -> 0.5 : (a'=mod(b*c+a, 29)) & (c'=mod(a*a+b, 37))
               + 0.5 : (b'=mod(a*c+7*b, 31)) & (c'=mod(c*b+a, 37));
    endmodule init true endinit"""
    model = write(tmp_path, text, "model.nm")
    query = "filter(max, Pmax=? [ a=0 & b=0 & (X a=0) ])"
    flags = ["-javamaxmem", "10m", "-sparse"]
    done = execute(command("dgrw-prism"), model, "-pf", f"{query}; {query}", *flags)
    answers = prism_log.answers(done.stdout)
    assert [answer.value for answer in answers] == [1, 1], done.stdout[-2000:]
    assert all("too large to hold explicitly" in answer.log for answer in answers)
    assert "Warning" not in done.stdout


@engines
def test_a_limit_names_the_launchers_flag(tmp_path, engine):
    query = "P=? [ X X X X X X X X s=3 ]"
    (answer,) = ask(tmp_path, f"dtmc {LADDER}", [query], engine, "--max-states", "3")
    assert "raise it with --max-states" in answer.error
