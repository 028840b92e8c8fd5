"""Rewards in `dgrw check`: the language, infinity, errors, and large cases."""

import json
import math
from fractions import Fraction

import pytest

from support import run
from support.checking import assert_encloses, check, values, write

# State 0 mixes two actions that can lead the same way, and state 2 is a deadlock.
MODULE = """module m x : [0..2];
    [a] x=0 -> 0.5 : (x'=1) + 0.5 : true;
    [b] x=0 -> (x'=1);
    [] x=1 -> (x'=2);
endmodule
"""
REWARDS = """rewards "r" x=0 : 0.1; [a] true : 2; [b] true : 3; [] true : 1; endrewards
rewards true : 1; endrewards
"""


def model_of(folder, kind="dtmc", rewards=REWARDS):
    return write(folder, f"{kind}\n{MODULE}{rewards}")


def assert_values(model, expected, **options):
    for answer, value in zip(check(model, *expected, **options), expected.values(), strict=True):
        if value == math.inf:
            assert answer["infinite"] and answer["value"] is None, answer
        elif isinstance(value, bool):
            assert answer["value"] is value and answer["decided"], answer
        else:
            assert_encloses(answer, Fraction(value))


def test_operators_on_a_chain(tmp_path):
    expected = {
        "R=? [ F x=2 ]": "67/15",
        "const k = 1; R{k+1}=? [ F x=2 ] - T=? [ F x=1 ]": 1,
        'R{"r"}=? [ C ]': "67/15",
        "R{2}=? [ C ]": math.inf,
        "R=? [ C<=2 ]": 4,
        "R=? [ I=1 ]": "1/40",
        "R=? [ F x=2 {x=1} ]": 1,
        "R=? [ F x=2 {x<2}{min} ]": 1,
        "T<2.5 [ F x=2 ]": True,
        "T=? [ X X true ]": 2,
        "T=? [ (X x=0) | (X x!=0) ]": 1,
        "T=? [ (X x=0) <=> (X x<1) ]": 1,
        "T=? [ G<=3 true ]": 3,
        "T=? [ !(x!=2 W false) ]": "7/3",
        "T=? [ F<=5 x=2 ]": math.inf,
        "P=? [ X (R<2 [ F x=2 ]) ]": "3/4",
        "T=? [ F (R<0.5 [ F x=2 ]) & (P>=1 [ G x=2 ]) ]": "7/3",
        "filter(count, R>0 [ C ])": 2,
    }
    assert_values(model_of(tmp_path), expected)


def test_reward_bounds_are_exact_and_tell_actions_apart(tmp_path):
    expected = {
        'P=? [ F^{rew{"r"}<=2.1} x=1 ]': "1/4",
        'P=? [ F^{rew{"r"}<2.1} x=1 ]': 0,
        'P=? [ F{"r"}<=0.1+0.1+2+2 x=1 ]': "13/16",
        'P=? [ F^{rew{"r"}=5.2} x=1 ]': "1/8",
        'P=? [ F^{rew{"r"}[3.1,4.2]} x=1 ]': "9/16",
        'P=? [ F^{rew{"r"}>2.1, steps<=1} x=1 ]': "1/2",
        'P=? [ G^{rew{"r"}<3} x=0 ]': "3/4",
        "P=? [ F^{steps>=2, steps<3} x=1 ]": "3/16",
        'R=? [ F (P>0.9 [ F{"r"}<=1 x=2 ]) ]': "52/15",
    }
    assert_values(model_of(tmp_path), expected)


def test_a_ctmc_earns_by_time_and_by_rate(tmp_path):
    text = """ctmc
        module a x : bool; [go] !x -> 2 : (x'=true) + 1 : true; [] !x -> 1 : (x'=true); endmodule
        module b [go] true -> 2 : true; [go] true -> 0 : true; endmodule
        rewards !x : 10; [go] true : 1; [] true : 100; endrewards"""
    expected = {"T=? [ F x ]": "1/5", "R=? [ F x ]": "116/5", "R=? [ C ]": "116/5"}
    assert_values(write(tmp_path, text), expected)


@pytest.mark.parametrize(
    ("system", "reward"), [("m", 2), ("m / {a}", 1), ("m {a<-c}", 7), ("m {a<-b, b<-a}", 3)]
)
def test_a_reward_is_for_the_action_that_the_system_shows(tmp_path, system, reward):
    renamed = "[c] true : 7;" if "c" in system else ""
    text = f"system {system} endsystem rewards [a] true : 2; [b] true : 3; [] true : 1; {renamed}"
    model = write(tmp_path, f"mdp {MODULE.replace('[b] x=0', '[b] false')} {text} endrewards")
    assert_values(model, {"Rmax=? [ C<=1 ]": reward})


def test_t_is_still_a_name(tmp_path):
    text = "dtmc const Tmax = 2; module m T : [0..Tmax]; [] T<Tmax -> (T'=T+1); endmodule"
    queries = [
        "T<1",
        "P=? [ T<Tmax U T=2 ]",
        "T<=Tmax+1 [ F T=Tmax ]",
        "P>=(T<1 ? 1 : 0) [ F T=1 ]",
    ]
    assert values(write(tmp_path, text), *queries[:3]) == [True, 1, True]
    done = run("dgrw", "check", tmp_path / "model.nm", "--pf", queries[3], status=2)
    assert "must not depend on the state" in done.stderr


def test_infinity(tmp_path):
    model, endless = model_of(tmp_path), "R=? [ F x=1 ]"
    expected = {
        f"filter(sum, {endless})": math.inf,
        f"filter(avg, {endless})": math.inf,
        f"filter(min, {endless}, x!=1)": "52/15",
        f"filter(count, filter(argmax, {endless}) & x=2)": 1,
        "1 / T=? [ F false ]": 0,
        "min(T=? [ F false ], T=? [ F x=1 ])": "4/3",
        "T=? [ F false ] * T=? [ F x=1 ]": math.inf,
        "T=? [ F false ] > T=? [ F x=1 ]": True,
        "T>1e308 [ F false ] & T<1/0 [ F x=1 ] & T>=1/0 [ F false ] & T>-1 [ F x=0 ]": True,
    }
    assert_values(model, expected)
    spread, negative, neither = check(
        model, f"filter(range, {endless})", "-T=? [ F false ]", "0 * T=? [ F false ]"
    )
    assert (spread["value"], spread["upper"], spread["infinite"]) == ([0, None], None, True)
    assert (negative["value"], negative["infinite"], negative["negative"]) == (None, True, True)
    assert neither["value"] is None and "infinite" not in neither
    queries = f"T=? [ F false ]; filter(range, {endless}); R>1 [ C<=2 ]; filter(print, {endless})"
    output = run("dgrw", "check", model, "--pf", queries).stdout
    for part in ["Result: Infinity\n", "[0,Infinity]", "true (expected reward", "(x=2): Infinity"]:
        assert part in output


def test_a_tie_in_the_goal_widens_the_bounds(tmp_path):
    (answer,) = check(model_of(tmp_path), "T=? [ F x=2 | (x=0 & P>=0.75 [ X x=1 ]) ]")
    assert not answer["decided"] and answer["value"] == answer["lower"] == 0
    assert answer["upper"] == pytest.approx(7 / 3)


@pytest.mark.parametrize(
    ("items", "status", "message"),
    [
        ("true : 5; x=1 : -1;", 2, "7:29: this reward is negative (-1.0) in state (x=1)"),
        ("[b] true : 1/x;", 2, "not finite (inf) in state (x=0)"),
        ("true : x/x;", 2, "not finite (NaN) in state (x=0)"),
        ("mod(1, x)=0 : 1;", 2, "divisor of `mod` is not positive in state (x=0)"),
        ("[c] true : 1;", 2, "no module has the action `c`"),
        ("y=1 : 1;", 2, "unknown name `y`"),
        ("x : 1;", 2, "the guard of a reward must be a bool"),
        ("true : R{2}=? [ C ];", 2, "belong in properties"),
        ("true : R=? [ C ];", 2, "defined in terms of itself"),
        ("true : 1e-400;", 3, "past the limit of 1e300"),
    ],
)
def test_a_faulty_structure_fails_only_its_properties(tmp_path, items, status, message):
    model = model_of(tmp_path, rewards=f'rewards "f" {items} endrewards\n{REWARDS}')
    assert_values(model, {'R{"r"}=? [ C<=2 ]': 4})
    queries = "R=? [ F x=2 ]; P=? [ F x=2 ]"
    done = run("dgrw", "check", model, "--pf", queries, "--json", status=status)
    assert message in done.stderr and json.loads(done.stdout)["value"] == 1


def test_an_item_is_not_evaluated_where_its_action_is_disabled(tmp_path):
    model = model_of(tmp_path, "mdp", "rewards [] mod(2, x)=0 : 1/x; [a] true : -x; endrewards")
    assert_values(model, {"Rmax=? [ C ]": 1})


@pytest.mark.parametrize(
    ("kind", "query", "message"),
    [
        ("dtmc", "R=? [ G x<2 ]", "1:7: a reward needs a co-safe formula"),
        ("dtmc", "R=? [ (F x=1) => (F x=2) ]", "co-safe"),
        ("dtmc", "R=? [ !(F>=2 x=1) ]", "co-safe"),
        ("dtmc", "R=? [ S ]", "steady-state rewards; use `dgrw-prism`"),
        ("dtmc", 'R{"s"}=? [ C ]', 'no reward structure "s"'),
        ("dtmc", "R{0}=? [ C ]", "no reward structure 0: the model has 2"),
        ("dtmc", "R{x}=? [ C ]", "must not depend on the state"),
        ("dtmc", 'R{"r"}/{2}=? [ C ]', "ratios"),
        ("dtmc", "R=? [ C<=-1 ]", "is negative"),
        ("dtmc", "R=? [ I=0.5 ]", "must be an int"),
        ("dtmc", "R<0/0 [ C ]", "not a number"),
        ("dtmc", 'P=? [ G F{"r"}<=2 x=1 ]', "must be the only temporal one"),
        ("dtmc", 'R=? [ F{"r"}<=2 x=1 ]', "must be the only temporal one"),
        ("dtmc", 'P=? [ F{"r"}<=-2 x=1 ]', "bound is negative"),
        ("dtmc", 'P=? [ F{"r"}<=(pow(2, 0.5)) x=1 ]', "must be a fraction"),
        ("dtmc", "P=? [ F^{cost<=2} x=1 ]", 'expected `rew{"name"}` or `steps`'),
        ("mdp", "R=? [ C ]", "ask for `Rmin=?` or `Rmax=?`"),
        ("mdp", "T=? [ F x=1 ]", "ask for `Tmin=?` or `Tmax=?`"),
        ("mdp", 'R{"r"}minmax=? [ C ]', "for interval models"),
        ("ctmc", "R=? [ C<=2.5 ]", "time bounds on a CTMC; use `dgrw-prism`"),
        ("ctmc", "R=? [ I=2 ]", "time bounds on a CTMC; use `dgrw-prism`"),
        ("ctmc", 'P=? [ F{"r"}<=2 x=1 ]', "reward bounds on a CTMC"),
    ],
)
def test_errors_in_properties(tmp_path, kind, query, message):
    assert message in run("dgrw", "check", model_of(tmp_path, kind), "--pf", query, status=2).stderr


def test_a_reward_bound_keeps_to_the_limits_and_has_no_strategy(tmp_path):
    query = ["dgrw", "check", model_of(tmp_path), "--pf", 'P=? [ F{"r"}>=1e12 x=2 ]']
    assert "accumulated rewards" in run(*query, "--max-model-states", 1000, status=3).stderr
    assert "accumulated rewards" in run(*query, "--max-memory", "20M", status=3).stderr
    assert "no reward bound" in run(*query, "--export-strategy", tmp_path / "s", status=2).stderr


def ring(folder, length):
    """Each step goes on with a half, and so each place costs two steps."""
    walk = f"[go] true -> 0.5 : (x'=mod(x+1, {length})) + 0.5 : true;"
    items = "".join(f"x={x} : {x}; [go] x={x} : 0.1;" for x in range(length))
    return write(
        folder, f"mdp module m x : [0..{length}]; {walk} endmodule rewards {items} endrewards"
    )


@pytest.mark.parametrize("count", [20, 200])
def test_many_waypoints(tmp_path, count):
    places = [f"x={2 * index + 1}" for index in range(count)]
    backwards = "true"
    for place in places:
        backwards = f"(F {place} & {backwards})"
    expected = {
        f"Tmin=? [ {' & '.join(f'(F {place})' for place in places)} ]": 2 * (2 * count - 1),
        f"Tmax=? [ {' & '.join(f'(F {p} & (X true))' for p in places)} ]": 4 * count - 1,
        f"Tmax=? [ {backwards} ]": 2 * (2 * count - 1) * count,
    }
    assert_values(ring(tmp_path, 2 * count + 1), expected)


def test_long_step_bounds_inside_a_formula(tmp_path):
    expected = {
        "Tmax=? [ F x=1 & (G<=10000 x<5) ]": 10002,
        "Tmax=? [ (F>=10000 true) & (F x=0) ]": 10000,
        "Tmax=? [ F x=1 & (F<=400 x=2) ]": 4,
        "Tmax=? [ (X true) | (F<=2000000000 x=4) | (G[2000000000,2000000001] x=3) ]": 1,
    }
    assert_values(ring(tmp_path, 5), expected)


def test_many_items_and_a_long_reward_bound(tmp_path):
    length = 3000
    expected = {
        f"Rmax=? [ F x={length - 1} ]": (length - 1) * (length - 2) + Fraction(length - 1, 5),
        # Thirty tenths are three, which doubles do not add up to.
        "Pmax=? [ x=0 U^{rew>=3} true ]": Fraction(1, 2**29),
        "Pmax=? [ x=0 U^{rew>3} true ]": Fraction(1, 2**30),
    }
    assert_values(ring(tmp_path, length), expected)
    assert_values(ring(tmp_path, 2), {"Pmin=? [ F^{rew>=2000} x=1 ]": 1})


@pytest.mark.parametrize("count", [255, 256, 3000])
def test_many_actions(tmp_path, count):
    commands = "".join(f"[a{index}] !x -> (x'=true);" for index in range(count))
    items = "".join(f"[a{index}] true : {index + 1};" for index in range(count))
    model = write(
        tmp_path, f"mdp module m x : bool; {commands} endmodule rewards {items} endrewards"
    )
    assert_values(model, {"Rmax=? [ C ]": count, "Rmin=? [ C ]": 1, "Pmin=? [ F^{rew>=1} x ]": 1})


def test_weights_that_doubles_cannot_hold(tmp_path):
    commands = "[a] x=0 -> 1e-400 : (x'=1) + 1 : (x'=2); [b] x=0 -> (x'=2);"
    text = (
        f"module m x : [0..2]; {commands} endmodule rewards [a] true : 3; [b] true : 1; endrewards"
    )
    expected = {"Rmax=? [ C ]": 3, "Rmin=? [ C ]": 1, "Pmax>0 [ F^{rew>=3} x=1 ]": True}
    assert_values(write(tmp_path, f"mdp {text}"), expected)
    chain = write(tmp_path, f"dtmc {text}")
    assert_values(chain, {"R=? [ C ]": 2})
    assert "1e-280" in run("dgrw", "check", chain, "--pf", "P=? [ F^{rew>1} x=1 ]", status=3).stderr
