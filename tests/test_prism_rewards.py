"""Expected rewards until a co-safe formula holds, in dgrw-prism."""

import math
import random
import re
from fractions import Fraction

import pytest

from support import FULL, command
from support.checkers import ENGINES
from support.checking import write
from support.prism import check
from support.random_mdps import ATOMS

pytestmark = pytest.mark.usefixtures("prism")

engines = pytest.mark.parametrize("engine", ["-hybrid", "-explicit"])

# The three symbolic engines share one conversion, so by default each gets one kind of model.
KINDS = {"dtmc": "-mtbdd", "ctmc": "-hybrid", "mdp": "-sparse"}
ENGINES_FOR = {kind: ENGINES if FULL else [own, "-explicit"] for kind, own in KINDS.items()}

STEPS = ["translation", "product", "end components", "expected reward"]

# As rates or as probabilities, it takes 2 to leave s=0, and 10/3 to leave s=1. Then s=2 and s=3
# are equally likely, and last.
STAGES = """const int two = 2;
module m s : [0..3];
  [first]  s=0 -> 0.5 : true + 0.5 : (s'=1);
  [second] s=1 -> 0.7 : true + 0.15 : (s'=2) + 0.15 : (s'=3);
  [rest]   s>1 -> 1 : true;
endmodule
rewards "time" true : 1; endrewards
rewards "fees" [first] true : 3; [second] true : 0.6; s=1 : 0.3; endrewards
rewards "debt" s=1 : -1; endrewards
rewards "refund" [second] true : -1; endrewards
"""
BOTH = "F (s=1 & (F s>1))"
NEVER_SURE = "F (s=1 & (F s=2))"

# To wait is free and leads nowhere. Two actions differ in nothing but their price.
SHOP = """mdp module m s : [0..3];
  [wait]  s=0 -> (s'=3);
  [back]  s=3 -> (s'=0);
  [cheap] s=0 -> 0.5 : true + 0.5 : (s'=1);
  [dear]  s=1 -> (s'=2);
  [fair]  s=1 -> (s'=2);
  [stay]  s=2 -> true;
endmodule
rewards [cheap] true : 1; [dear] true : 7; [fair] true : 4; endrewards
"""
BUY = "[ F (s=1 & (X s=2)) ]"


def ask(folder, text, properties, *flags, program=None):
    model = write(folder, text, "model.prism")
    return check(program or command("dgrw-prism"), model, properties, *flags, cwd=folder)


def warnings(answer):
    return [warning for warning in answer.warnings if warning.startswith("dgrw: ")]


def assert_native(folder, text, expected, *flags):
    """Checks each property's value, and that it is within the error that PRISM prints."""
    answers = ask(folder, text, expected, *flags)
    for right, answer in zip(expected.values(), answers, strict=True):
        assert "expected reward" in answer.native_steps, answer.log
        if isinstance(right, bool):
            assert answer.result == str(right).lower(), answer.log
        elif right == math.inf:
            assert answer.value == right, answer.log
        else:
            assert answer.value == pytest.approx(float(right), rel=2e-6, abs=0), answer.log
            if answer.accuracy is not None:
                assert abs(Fraction(answer.result) - right) <= answer.accuracy, answer.log
    return answers


@pytest.mark.parametrize(("kind", "engine"), [(k, e) for k in KINDS for e in ENGINES_FOR[k]])
def test_values_thresholds_filters_and_arithmetic(tmp_path, kind, engine):
    ask_for = "max=?" if kind == "mdp" else "=?"
    time, fees = (f'R{{"{name}"}}{ask_for}' for name in ("time", "fees"))
    total = Fraction(16, 3)
    expected = {
        f'"total": R{ask_for} [ {BOTH} ]': total,
        f"{fees} [ {BOTH} ]": 9,
        f"R{{two}}{ask_for} [ s=0 U s=1 ]": 6,
        f"{time} [ !(G s<2) ]": total,
        f"{time} [ {NEVER_SURE} ]": math.inf,
        f"{time} [ s=0 ]": 0,
        f"{time} [ X X true ]": 2,
        f"{time} [ (X s=0) | (X s>0) ]": 1,
        f"R<5.4 [ {BOTH} ] & R>5.3 [ {BOTH} ]": True,
        f"R>=1e300 [ {NEVER_SURE} ] & R<1/0 [ {BOTH} ] & R>-1 [ s=0 ]": True,
        f"R>0 [ s=0 ] | R<=0 [ {BOTH} ] | R<1/0 [ {NEVER_SURE} ]": False,
        f"filter(count, R>4 [ {BOTH} ])": 3,
        f"filter(min, {time} [ {BOTH} ])": Fraction(10, 3),
        f"filter(max, {time} [ {BOTH} ])": math.inf,
        f"filter(avg, {time} [ {BOTH} ], s<2)": Fraction(13, 3),
        f"filter(sum, s, filter(argmax, {time} [ {BOTH} ]))": 5,
        f'{fees} [ {BOTH} ] / "total" - 1': Fraction(11, 16),
        f'floor("total") + min({time} [ {NEVER_SURE} ], 2)': 7,
        f"1 / {time} [ {NEVER_SURE} ]": 0,
        f"{time} [ F (X R<4 [ {BOTH} ]) ]": 2,
        f"{time} [ s=0 U P>0.4 [ X (F G s=2) ] ]": 0,
        f"P{ask_for} [ X X R<4 [ {BOTH} ] ]": Fraction(3, 5),
        f"{time} [ F R<4 [ {BOTH} ] ]": 2,
    }
    if kind != "ctmc":
        expected |= {
            f"{time} [ (F<=two s=1) | (X X X true) ]": Fraction(7, 4),
            f"{time} [ s<3 U>=1 s=1 ]": 2,
            f"{time} [ F>=3 s>0 ]": Fraction(13, 4),
            f"{time} [ s>0 R<=3 s<4 ]": Fraction(7, 4),
            f"{time} [ F<=50 s=1 ]": math.inf,
        }
    answers = assert_native(tmp_path, f"{kind} {STAGES}", expected, engine)
    assert answers[0].native_steps == STEPS and 0 < answers[0].accuracy < 1e-5
    assert not any(warnings(answer) for answer in answers)


@pytest.mark.parametrize("engine", ENGINES if FULL else ["-hybrid", "-explicit"])
def test_choices(tmp_path, engine):
    expected = {
        f"Rmin=? {BUY}": 6,
        f"Rmax=? {BUY}": math.inf,
        f"filter(state, Rmax=? {BUY}, s=1)": 7,
        f"filter(state, Rmin=? {BUY}, s=1)": 4,
        f"R>5 {BUY} & !R<7 {BUY}": True,
        f"<<*>> R<7 {BUY}": True,
        f"[[*]] R<7 {BUY}": False,
        f"R>=6 {BUY}": True,
    }
    *decided, tied = assert_native(tmp_path, SHOP, expected, engine)
    assert not any(warnings(answer) for answer in decided)
    (warning,) = warnings(tied)
    assert "taken as equal" in warning


@pytest.mark.parametrize("engine", ENGINES if FULL else ["-hybrid"])
def test_two_actions_to_one_target_earn_in_proportion(tmp_path, engine):
    text = """ctmc module m s : [0..2];
      [a] s=0 -> 1 : (s'=1); [b] s=0 -> 3 : (s'=1); [c] s=1 -> 1e-9 : (s'=2);
    endmodule
    rewards [a] true : 8; [b] true : 4; s>0 : 1; endrewards"""
    assert_native(tmp_path, text, {"R=? [ X s=1 ]": 5, "R=? [ X X s=2 ]": 10**9 + 5}, engine)


@engines
def test_mistakes_get_prisms_errors_and_other_rewards_stay_with_it(prism, tmp_path, engine):
    wrong = [f'R{{"debt"}}=? [ {BOTH} ]', f'1 + R{{"refund"}}=? [ {BOTH} ]']
    wrong += [f"R{{9}}>1 [ {BOTH} ]", "R=? [ G F s=1 ]", "1 + R=? [ X (s=0 W s=1) ]"]
    plain = ["R=? [ F s=1 ]", "R=? [ C<=3 ]", "R=? [ I=3 ]", "R=? [ S ]"]
    ours, theirs = (
        ask(tmp_path, f"dtmc {STAGES}", wrong + plain, engine, program=program)
        for program in (None, prism)
    )
    assert [(it.result, it.error) for it in ours] == [(it.result, it.error) for it in theirs]
    assert [bool(it.error) for it in ours] == [True] * len(wrong) + [False] * len(plain)
    assert "negative" in ours[0].error and "negative" in ours[1].error
    assert not any("dgrw:" in answer.log for answer in ours)


HAND_OVERS = {"the product is exported": ["-exportprodtrans", "product.tra"]}
if FULL:
    HAND_OVERS["--max-model-states"] = ["--max-model-states", "1"]


@pytest.mark.parametrize(("reason", "flags"), HAND_OVERS.items(), ids=HAND_OVERS)
def test_a_hand_over_is_announced(tmp_path, flags, reason):
    properties = [f"Rmin=? [ {BOTH} ]", f"0 + Rmin=? [ {BOTH} ]", "Rmin=? [ F>=3 s>0 ]"]
    *left, bounded = ask(tmp_path, f"mdp {STAGES}", properties, *flags)
    for answer in left:
        (line,) = re.findall("dgrw: left to PRISM: .*", answer.log)
        assert reason in line and answer.value == pytest.approx(16 / 3, rel=1e-4)
    assert "step bounds inside LTL" in bounded.error and reason in bounded.error


def test_an_interval_model_is_left_to_prism(tmp_path):
    text = "dtmc " + STAGES.replace("0.5 :", "[0.4,0.6] :")
    (answer,) = ask(tmp_path, text, ["Rmax=? [ s=0 U s=1 ]"])
    assert answer.value == pytest.approx(2.5, rel=1e-4) and "dgrw: left to PRISM" in answer.log


def test_a_failure_ends_one_property_and_leaks_no_decision_diagram(tmp_path):
    properties = [
        f"R=? [ {'X ' * 30}s=1 ]",
        "R=? [ X (F<=0.5 s=1) ]",
        f'filter(max, R{{"fees"}}=? [ {BOTH} ], R<4 [ {BOTH} ])',
    ]
    flags = ["-dddebug", "-verbose", "--max-model-states", "20"]
    limited, timed, passed = ask(tmp_path, f"ctmc {STAGES}", properties, *flags)
    assert "--max-model-states" in limited.error and "not supported on a CTMC" in timed.error
    assert passed.value == pytest.approx(3) and "for all states:\n0:(0)=9.0\n" in passed.log
    assert not re.search("(?i)warning.*(reference|cudd)|DebugJDD", passed.log)


def test_rewards_at_the_ends_of_the_doubles(tmp_path):
    text = """ctmc module m s : [0..1]; [] s=0 -> 1e10 : (s'=1); endmodule
    rewards true : 1e-305; endrewards rewards true : 1e-200; endrewards
    rewards true : 1e300; endrewards"""
    properties = [f"R{{{index}}}=? [ X s=1 ]" for index in (1, 2, 3)]
    lost, small, large = ask(tmp_path, text, properties, "-explicit")
    assert "state 0 is too small or too large" in lost.error
    assert [small.value, large.value] == pytest.approx([1e-210, 1e290], rel=1e-6, abs=0)


def random_model(rng, kind):
    """Several small models side by side. Many rewards are 0, so some end components are free."""
    size, parts = 6, 8
    lines = [kind, "module m", f"s : [0..{size * parts - 1}];"]
    for state in range(size * parts):
        first = state - state % size
        pool = rng.sample(range(first, first + size), size)
        for action in range(rng.randint(1, 3)):
            # PRISM's own product is wrong where two actions of a chain have a target in common.
            pool = rng.sample(pool, size) if kind == "mdp" else pool[2:] + pool[:2]
            weights = {to: rng.randint(1, 5) for to in pool[: rng.choice([1, 2, 2])]}
            total = 1 if kind == "ctmc" else sum(weights.values())
            updates = " + ".join(f"{w}/{total} : (s'={to})" for to, w in weights.items())
            lines.append(f"[a{action}] s={state} -> {updates};")
    lines.append("endmodule init true endinit")

    def some_states(share):
        return " | ".join(
            f"s={s}" for s in rng.sample(range(size * parts), int(share * size * parts))
        )

    lines += [f'label "{atom}" = {some_states(0.6)};' for atom in ATOMS]
    for owners in ([""], ["[a0]", "[a1]"], ["", "[a0]", "[a1]", "[a2]"]):
        items = (f"{owner} {some_states(0.4)} : {rng.randint(1, 40) / 8};" for owner in owners)
        lines.append(f"rewards {' '.join(items)} endrewards")
    return "\n".join(lines)


def random_co_safe(rng, depth):
    if depth == 0:
        return rng.choice(['"{}"', '"{}"', '"{}"', '(!"{}")', "true"]).format(rng.choice(ATOMS))
    shapes = ["(F {0})"] * 3 + ["(X {0})", "({1} U {0})", "({0} & {1})", "({0} | {1})"]
    shapes += ["(F ({0} & {1}))", "(!(G (!{0})))", "((!{0}) => {1})"]
    operands = (random_co_safe(rng, below) for below in (depth - 1, rng.randrange(depth)))
    return rng.choice(shapes).format(*operands)


def printed_values(answer):
    assert answer.result, answer.log
    return [float(value) for value in re.findall(r"(?m)^\d+:\(\d+\)=(\S+)", answer.log)]


@pytest.mark.parametrize("seed", range(10 if FULL else 1))
@pytest.mark.parametrize("kind", KINDS if FULL else ["ctmc", "mdp"])
def test_random_models_against_prism(prism, tmp_path, kind, seed):
    rng = random.Random(f"{kind} {seed}")
    text = random_model(rng, kind)
    optima = ["min", "min", "max"] if kind == "mdp" else [""]
    properties = [
        f"filter(printall, R{{{rng.randint(1, 3)}}}{rng.choice(optima)}=? [ {formula} ])"
        for formula in (random_co_safe(rng, rng.randint(1, 3)) for _ in range(40 if FULL else 16))
    ]
    fine = ["-explicit", "-epsilon", "1e-13", "-maxiters", "10000000"]
    expected = list(map(printed_values, ask(tmp_path, text, properties, *fine, program=prism)))
    values = [value for vector in expected for value in vector]
    assert math.inf in values and sum(0 < value < math.inf for value in values) > len(values) / 10
    for engine in ENGINES_FOR[kind]:
        for answer, vector in zip(ask(tmp_path, text, properties, engine), expected, strict=True):
            assert answer.native_steps == STEPS, answer.log
            assert printed_values(answer) == pytest.approx(vector, rel=2e-6, abs=1e-9), answer.log
