"""Models from arrays and tables in Python: their values against Storm's, and bad input."""

import re

import gymnasium
import numpy as np
import pytest
import stormpy
from scipy import sparse

import dgrw
from support import FULL

PATHS = ['!"a" U "b"', 'F<=3 "b"', 'G F "a"', '(F G !"a") | (X "b")', '(G F "a") & (G !"b")']
COIN = [[0.5, 0.5], [0, 1]]
STAY = [[1, 0], [0, 1]]


def random_model(seed, actions):
    """Probabilities in eighths, which are exact as doubles."""
    generator = np.random.default_rng(seed)
    states = int(generator.integers(5, 25))
    matrices = np.zeros((actions, states, states))
    for action, state in np.ndindex(actions, states):
        targets = generator.integers(max(0, state - 2), states, 3)
        np.add.at(matrices[action, state], targets, generator.multinomial(8, [1 / 3] * 3) / 8)
    matrices[:, -2:] = np.eye(states)[-2:]
    available = generator.random((states, actions)) < 0.7
    available[np.arange(states), generator.integers(actions, size=states)] = True
    labels = {"a": generator.random(states) < 0.5, "b": generator.random(states) < 0.15}
    labels["end"] = np.arange(states) >= states - 2
    return matrices, available, labels, generator.integers(0, 5, (states, actions)) / 2


def assert_as_storm(models, path, matrices, available, labels, costs):
    """Storm computes exactly, on a program whose first command jumps to any state."""
    states = len(available)
    lines = ["mdp", f"module m s : [0..{states}] init {states};"]
    lines += [f"[] s={states} -> (s'={state});" for state in range(states)]
    pairs = np.argwhere(available)
    for state, action in pairs:
        row = enumerate(matrices[action, state])
        updates = " + ".join(f"{p} : (s'={target})" for target, p in row if p)
        lines.append(f"[a{action}] s={state} -> {updates};")
    lines += ["endmodule", 'rewards "cost"']
    lines += [f"[a{action}] s={state} : {costs[state, action]};" for state, action in pairs]
    lines.append("endrewards")
    for name, mask in labels.items():
        terms = [f"s={state}" for state in np.flatnonzero(mask)]
        lines.append(f'label "{name}" = {" | ".join(terms) or "false"};')
    path.write_text("\n".join(lines))
    peer = stormpy.build_model[stormpy.Rational](stormpy.parse_prism_program(path))
    # The choices of the initial state lead to the others in their order.
    order = [entry.column for row in range(states) for entry in peer.transition_matrix.get_row(row)]
    texts = [f"P{{}}=? [ {formula} ]" for formula in PATHS] + ['R{}=? [ F "end" ]']
    for text in (text.format(optimum) for text in texts for optimum in ("min", "max")):
        exact = stormpy.model_checking(peer, stormpy.parse_property(text))
        expected = np.array([float(exact.get_value(state)) for state in order])
        for model in models:
            values = model.values(text)
            assert ((values.lower <= expected) & (expected <= values.upper)).all(), text
            np.testing.assert_allclose(values, expected, 1e-6, err_msg=text)
            assert model.check(text).value == pytest.approx(expected[0], rel=1e-6)


@pytest.mark.parametrize("seed", range(200 if FULL else 12))
def test_random_mdps_in_all_forms(seed, tmp_path):
    matrices, available, labels, costs = random_model(seed, actions=3)
    models = [
        dgrw.from_arrays(form, labels, rewards={"cost": costs}, available=available)
        for form in (matrices, [sparse.csr_array(it) for it in matrices])
    ]
    table = [
        {
            action: [(p, to, costs[state, action], False) for to, p in enumerate(rows[action])]
            for action in np.flatnonzero(available[state])
        }
        for state, rows in enumerate(matrices.swapaxes(0, 1))
    ]
    model = dgrw.from_table(
        table,
        lambda state: {name: mask[state] for name, mask in labels.items()},
        rewards={"cost": lambda state, action, target, reward: reward},
    )
    assert_as_storm([*models, model], tmp_path / "m.nm", matrices, available, labels, costs)


@pytest.mark.parametrize("seed", range(100 if FULL else 6))
def test_random_chains(seed, tmp_path):
    matrices, available, labels, costs = random_model(seed, actions=1)
    model = dgrw.from_arrays(sparse.coo_matrix(matrices[0]), labels, rewards={"c": costs[:, 0]})
    assert model.kind == "DTMC"
    assert_as_storm([model], tmp_path / "m.nm", matrices, available, labels, costs)


def test_rates_and_several_initial_states():
    rates = [[0, 0.5, 0, 0], [0, 0, 0.25, 0], [0, 0, 0, 0], [0, 0, 0, 0]]
    model = dgrw.from_arrays(rates, {"down": [2]}, initial={0, 1}, rates=True)
    assert (model.kind, model.state_count) == ("CTMC", 4)
    assert model.check('T=? [ F "down" ]').value == pytest.approx((4, 6))


def test_a_strategy_names_the_actions_that_were_given():
    available = np.array([[False, True, True], [True, False, False]])
    model = dgrw.from_arrays([STAY, STAY, COIN], {"goal": 1}, available=available)
    player = model.check('Pmax=? [ F "goal" ]', strategy=True).strategy.play()
    assert [player.step(state) for state in (0, 0, 1)] == [2, 2, 0]
    table = [{"wait": [(1, 0, 0, False)], "go": [(1, 1, 0, True)]}, {}]
    model = dgrw.from_table(table, lambda state: ["goal"] * state)
    assert model.check('Pmax=? [ F "goal" ]', strategy=True).strategy.play().step(0) == "go"


def test_an_episode_stays_where_it_ends():
    cliff = gymnasium.make("CliffWalking-v1").unwrapped
    costs = {"cost": lambda state, action, target, reward: -reward}
    model = dgrw.from_table(cliff.P, lambda state: {"goal": state == 47}, initial=36, rewards=costs)
    assert model.check('Rmin=? [ F "goal" ]').value == pytest.approx(13)
    assert model.check('Pmax=? [ F ("goal" & (X !"goal")) ]').value == 0


@pytest.mark.parametrize(
    ("transitions", "keywords", "message"),
    [
        ([0.5, 0.5], {}, "transitions has the shape (2,)"),
        (np.ones((2, 3)), {}, "transitions has the shape (2, 3)"),
        (np.ones((3, 2, 3)), {}, "(3, 2, 3), not (states, states) or (actions, states, states)"),
        (np.ones((0, 0)), {}, "the shape (0, 0)"),
        ([[1], [0, 1]], {}, "transitions is no array of numbers"),
        ([["a"]], {}, "must hold real numbers"),
        (np.eye(2) * 1j, {}, "must hold real numbers"),
        ([np.eye(2), sparse.eye(3)], {}, "transitions[1] has 3 states, but transitions[0] has 2"),
        ([[0.5, 0.4], [0, 1]], {}, "the probabilities of state 0 sum to 0.9, not 1"),
        ([COIN, [[1, 0], [0, 0]]], {}, "of action 1 of state 1 sum to 0, not 1"),
        ([[1, 0], [np.nan, 1]], {}, "the transition from state 1 to state 0 is nan"),
        ([[1.5, -0.5], [0, 1]], {}, "from state 0 to state 1 is -0.5"),
        ([[-1, 1], [0, 0]], {"rates": True}, "leave out the diagonal"),
        ([COIN], {"rates": True}, "rates=True needs one matrix"),
        (COIN, {"labels": {"a": [2]}}, 'the label "a" names state 2'),
        (COIN, {"labels": {"a": [True]}}, "mask of shape (1,), not (2,)"),
        (COIN, {"labels": {"a": [0.5]}}, "must be numbers of states or a Boolean mask"),
        (np.eye(3), {"labels": {"a": [0, 0, 1]}}, "looks like a mask"),
        (COIN, {"labels": {"a b": [0]}}, "'a b' cannot name a label"),
        (COIN, {"labels": {"init": [0]}}, 'every model has the label "init"'),
        (COIN, {"initial": []}, "initial names no state"),
        (COIN, {"initial": -1}, "initial names state -1"),
        (COIN, {"rewards": {"r": [1, 2, 3]}}, 'the reward "r" has the shape (3,), not (2,)'),
        (COIN, {"rewards": {"r": [1, -2]}}, 'the reward "r" of state 1 is -2.0'),
        ([COIN], {"rewards": {"r": [[np.inf], [0]]}}, "action 0 of state 0 to state 0 is inf"),
        ([COIN], {"available": [[True], [False]]}, "no action is available in state 1"),
        ([COIN], {"available": [True, True]}, "mask of shape (2, 1)"),
    ],
)
def test_bad_arrays(transitions, keywords, message):
    with pytest.raises(dgrw.InputError, match=re.escape(message)):
        dgrw.from_arrays(transitions, **keywords)


def test_an_unknown_label_is_named():
    with pytest.raises(dgrw.InputError, match="gaol"):
        dgrw.from_arrays(COIN, {"goal": [1]}).check('P=? [ F "gaol" ]')


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({}, "must list the actions of each state"),
        ({1: {}}, "lacks state 0"),
        ([7], "table[0] must be a dictionary or a list"),
        ([{}], "table[0] has no action"),
        ([{"a": [(1, 0)]}], "table[0]['a'] must be a list of (probability, next_state"),
        ([{"a": [(1, 3, 0, False)]}], "table[0]['a'] leads to state 3"),
        ([{"a": [(0.5, 0, 0, False)]}], "action 'a' of state 0 sum to 0.5"),
        ([{"a": []}], "action 'a' of state 0 sum to 0"),
        ([[[(1, 1, 0, False)]], [[(1, 0, 0, True)]]], "ends an episode in state 0, but other"),
    ],
)
def test_bad_tables(table, message):
    with pytest.raises(dgrw.InputError, match=re.escape(message)):
        dgrw.from_table(table, lambda state: [])
