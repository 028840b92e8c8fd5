"""Rewards in PRISM's .srew and .trew files."""

import json
import subprocess
from fractions import Fraction

import pytest

from support import FULL, ROOT, run
from support.checking import assert_encloses, check, write

LABELS = '0="init" 1="done"\n0: 0\n2: 1\n'
# The choices of state 0 have the numbers 0 and 2.
MDP = "3 4 5\n0 0 0 0.5\n0 0 1 0.5\n0 2 2 1\n1 0 2 1\n2 0 2 1\n"
LEAST = 'Rmin=? [ F "done" ]'


def files(folder, transitions=MDP, **others):
    """`others` has the texts of files, with `_` for the point in their names."""
    for name, text in {"m_lab": LABELS, **others}.items():
        write(folder, text, name.replace("_", "."))
    return write(folder, transitions, "m.tra")


def test_a_reward_may_depend_on_the_target(tmp_path):
    model = files(tmp_path, m_srew="3 1\n1 1/3", m_trew="3 4 3\n0 2 2 9\n0 0 1 0.1\n0 0 0 2")
    bounded = 'Pmax=? [ F^{rew<=2.1+1/3} "done" ]'
    least, greatest, within = check(model, LEAST, 'Rmax=? [ F "done" ]', bounded)
    assert_encloses(least, Fraction(73, 30))
    assert_encloses(greatest, 9)
    assert_encloses(within, Fraction(3, 4))


def test_encodings_and_names(tmp_path):
    model = files(tmp_path, m1_trew="3 4 0", m2_trew="3 4 1\n0 2 2 5")
    text = '# Reward structure "fuel"\r\n# State rewards\r\n3 1\r\n0 1.5\r\n'
    (tmp_path / "m2.srew").write_bytes(text.encode("utf-16"))
    first, named = check(model, LEAST, 'R{"fuel"}min=? [ F "done" ]')
    assert_encloses(first, 0)
    assert_encloses(named, 3)


def test_the_files_of_another_model_are_left_alone(tmp_path):
    model = files(tmp_path, m1_tra=MDP, m1_srew="3 0")
    done = run("dgrw", "check", model, "--pf", LEAST, status=2)
    assert "needs a .srew or .trew file beside it" in done.stderr


@pytest.mark.parametrize("selector", ["", '{"fuel"}', '{"time"}'])
def test_halves_with_different_names_are_not_added_up(tmp_path, selector):
    states, transitions = '# Reward structure "fuel"\n3 0', '# Reward structure "time"\n3 4 0'
    model = files(tmp_path, m_srew=states, m_trew=transitions)
    done = run("dgrw", "check", model, "--pf", f'R{selector}min=? [ F "done" ]', status=2)
    assert 'but name it "fuel" and "time"' in done.stderr


def test_numbered_files_that_are_hidden_are_warned_of(tmp_path):
    done = run("dgrw", "check", files(tmp_path, m_srew="3 0", m1_trew="3 4 0"), "--pf", LEAST)
    assert "m1.trew is not read" in done.stderr


def test_one_reward_for_two_transitions_is_warned_of(tmp_path):
    model = files(tmp_path, "3 2\n0 2 0.5 a\n0 2 0.5 b", m_trew="3 1\n0 2 4")
    done = run("dgrw", "check", model, "--pf", LEAST, "--json")
    assert "m.trew:2:5: the model has 2 such transitions" in done.stderr
    assert_encloses(json.loads(done.stdout), 4)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("m_srew", "", "m.srew:1:1: the file is empty"),
        ("m_srew", "\0\1\2", "m.srew"),
        ("m_srew", "4 0", "claims 4 states, but the model has 3"),
        ("m_srew", "3 99999999999999\n0 1", "claims 99999999999999 rewards, but the file has 1"),
        ("m_srew", "3 1\n3 1", "m.srew:2:1: there is no state 3"),
        ("m_srew", "3 2\n0 1\n0 2", "m.srew:3:1: state 0 has a reward already"),
        ("m_srew", "3 1\n0 -1", "m.srew:2:3: this reward is negative"),
        ("m_srew", "3 1\n0 Infinity", "not finite"),
        ("m_srew", "3 1\n0 NaN", "not finite"),
        ("m_srew", "3 1\n0 1,5", "expected a reward"),
        ("m_srew", "3 1\n0 −1", "minus sign"),
        ("m_trew", "3 1\n0 1 1", "expected the numbers of states, of choices and of rewards"),
        ("m_trew", "3 4 1\n0 1 1", "expected `state choice target reward`"),
        ("m_trew", "3 4 1\n0 1 1 1", "m.trew:2:3: state 0 has no such choice"),
        ("m_trew", "3 4 1\n0 0 2 1", "the model has no such transition"),
        ("m_trew", "3 4 1\n0 0 1 1:2", "expected a reward"),
        ("m_trew", "3 4 1\n0 :1", "expected a reward"),
        ("m_trew", "3 4 2\n0 0 1 1\n0 0 1 2", "m.trew:3:7: this transition has 2 rewards"),
    ],
)
def test_a_faulty_file_fails_only_its_properties(tmp_path, name, text, message):
    model, queries = files(tmp_path, **{name: text}), f'{LEAST}; Pmin=? [ F "done" ]'
    done = run("dgrw", "check", model, "--pf", queries, "--json", status=2)
    assert message in done.stderr and json.loads(done.stdout)["value"] == 1


@pytest.mark.parametrize(
    ("kind", "options"), [("mdp", ":rows"), *[("mdp", ""), ("dtmc", ""), ("ctmc", "")] * FULL]
)
def test_prisms_exported_rewards(prism, tmp_path, kind, options):
    text = (ROOT / "examples" / "robot.nm").read_text().replace("\nmdp", f"\n{kind}")
    model = write(tmp_path, f"{text}\nrewards x<3 : (y+1)/3; [north] true : 2+x; endrewards")
    export = ["-exportmodel", f"{tmp_path / 'robot'}.tra,lab,srew,trew{options}"]
    subprocess.run([prism, model, "-const", "slip=0.2", *export], check=True, capture_output=True)
    queries = [f'{head}min=? [ F "desk"|"hole" ]' for head in ['R{"energy"}', "R{2}", "T"]]
    read = check(tmp_path / "robot.tra", *queries, flags=["--ctmc"] * (kind == "ctmc"))
    for ours, answer in zip(check(model, *queries, constants="slip=0.2"), read, strict=True):
        assert ours["value"] > 0
        assert_encloses(answer, ours["value"], slack=1e-6 * ours["value"])
