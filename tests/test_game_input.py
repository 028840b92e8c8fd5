"""What `dgrw game` and `dgrw synth` make of bad, large and oddly saved input, and their outputs."""

import json

import pytest
import spot

from support import FULL, ROOT, run
from support.games import answer

ARBITER = ROOT / "examples" / "arbiter.ehoa"
CORRIDOR = ROOT / "examples" / "corridor.hoa"


def hoa(headers, body):
    return f'HOA: v1 AP: 2 "a" "b" Acceptance: 1 Inf(0) {headers}\n--BODY--\n{body}\n--END--\n'


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--ins", "a", "--outs", "c"], 'the atom "b" is neither an input nor an output'),
        (["--ins", "a,b", "--outs", "b"], 'the atom "b" is both an input and an output'),
        (["--ins", "a,z", "--outs", "b,z"], 'the atom "z" is both an input and an output'),
    ],
)
def test_each_atom_has_one_side(arguments, message):
    done = run("dgrw", "synth", "-f", "G(a -> F b)", *arguments, status=2)
    assert message in done.stderr
    assert not done.stdout


@pytest.mark.parametrize(
    ("headers", "body", "message"),
    [
        ("spot-state-player: 1 0", 'State: 0 [t] 1 State: 1 "pit"', 'vertex 1 ("pit") has no succ'),
        ("spot-state-player: 1 0", "State: 0 [t] 1", "3:10: vertex 1 has no successor"),
        ("spot-state-player: 1", "State: 0 [0&!0] 0", "vertex 0 has no successor"),
        ("spot-state-player: 1 0 States: 2", "State: 0 [t] 0", "vertex 1 has no successor"),
        ("spot-state-player: 1 0", "State: 0 [t] 0", "lists 2 owners for 1 vertices"),
        ("spot-state-player: 2", "State: 0 [t] 0", "expected the player 0 or 1"),
        ("controllable-AP: 1", "State: 0 [0] 0 [1] 1", "the letter [a & b], state 0 has edges"),
        ("", "State: 0 [t] 0", "needs the header `controllable-AP:`"),
    ],
)
def test_a_faulty_game_is_named(headers, body, message):
    assert (
        message in run("dgrw", "game", "-", input=hoa(f"Start: 0 {headers}", body), status=2).stderr
    )


def test_a_formula_needs_an_arena_with_its_atoms():
    assert '"moon" is not one' in run("dgrw", "game", CORRIDOR, "-f", "F moon", status=2).stderr
    assert "spot-state-player" in run("dgrw", "game", ARBITER, "-f", "F g1", status=2).stderr


def test_atoms_may_be_quoted_unused_or_absent():
    arguments = ["--ins", '"x,y", idle', "--outs", "z", "--outs", "spare,", "--syntax", "spot"]
    _, strategy = answer("synth", "-f", 'G("x,y" <-> z)', *arguments)
    machine = spot.automaton(strategy)
    assert {atom.ap_name() for atom in machine.ap()} == {"x,y", "idle", "z", "spare"}
    assert set(spot.get_synthesis_output_aps(machine)) == {"z", "spare"}
    assert answer("synth", "-f", "GF a", "--ins", "", "--outs", "a")[0]
    assert not answer("synth", "-f", "GF a", "--ins", "a")[0]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "latin-1"])
def test_files_as_people_save_them(encoding, tmp_path):
    text = "/* déjà */\n\n" + ARBITER.read_text(encoding="utf-8").rstrip().replace("] ", "]\t\xa0")
    path = tmp_path / "un arbitre é.ehoa"
    path.write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert answer("game", path) == answer("game", ARBITER)


def test_streams_and_several_files_are_solved_in_turn():
    stream = "".join(
        hoa(f"Start: 0 controllable-AP: {atom}", "State: 0 [0] 0 {0} [!0] 0") for atom in (1, 0)
    )
    verdicts = run("dgrw", "game", "--realizability", "-", ARBITER, input=stream).stdout
    assert verdicts.split() == ["UNREALIZABLE", "REALIZABLE", "REALIZABLE"]


def test_dot_separates_inputs_from_outputs_and_escapes_names():
    arguments = ["--ins", "a\\b", "--outs", "x", "--format", "dot", "--automaton", "-"]
    copying = hoa("Start: 0", "State: 0 [0&1 | !0&!1] 0 {0}").replace('"a" "b"', r'"a\\b" "x"')
    _, drawing = answer("synth", *arguments, input=copying)
    assert r'0 -> 0 [label="(a\\b) / x\n!(a\\b) / !x"]' in drawing


def test_output_gets_a_whole_strategy_or_nothing(tmp_path):
    path = tmp_path / "strategy.hoa"
    assert answer("synth", "-f", "GF a", "--ins", "a", "-o", path) == (False, "")
    run("dgrw", "game", ARBITER, ARBITER, "-o", path, status=2)
    assert not list(tmp_path.iterdir())
    assert answer("game", ARBITER, "-o", path) == (True, "")
    assert path.read_text(encoding="utf-8") == answer("game", ARBITER)[1]


@pytest.mark.parametrize(
    ("headers", "body", "options", "message"),
    [
        ("States: 1000000000000", "", [], "more states than the limit"),
        ("", "State: 0 [" + "(" * 100_000, [], "nesting is deeper"),
        ("", "State: 0 [t] 1 State: 1 [t] 0", ["--max-model-states", 1], "limit of 1 states"),
    ],
    ids=["claim", "nesting", "states"],
)
def test_limits(headers, body, options, message):
    text = hoa(f"Start: 0 controllable-AP: 0 {headers}", body)
    assert message in run("dgrw", "game", "-", *options, input=text, status=3).stderr


@pytest.mark.parametrize("last", [0, "itself"], ids=["ring", "chain"])
def test_a_long_arena_overflows_no_stack(last):
    size = 2_000_000 if FULL else 100_000
    body = "".join(f"State: {vertex} [!0] {vertex + 1}\n" for vertex in range(size - 1))
    body += f"State: {size - 1} [0] {size - 1 if last else 0}"
    arena = hoa("Start: 0 spot-state-player: " + "0 1 " * (size // 2), body)
    realizable, stats = answer("game", "-", "-f", "GF a", "--stats", input=arena)
    assert realizable
    assert json.loads(stats)["strategy_states"] == size
