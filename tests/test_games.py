"""Verdicts and strategies of `dgrw game` and `dgrw synth`, judged by Spot."""

import json
import random

import pytest
import spot
from spot import buddy

from support import FULL, ROOT, read_table, run
from support.games import SOLVERS, Problem, answer, check_controller, negation, random_problems
from tooling import fairness_games, spot_games


@pytest.mark.parametrize("solver", SOLVERS)
def test_syntcomp_games(corpus, solver):
    rows = read_table(corpus / "games" / "verdicts.tsv")
    assert rows
    for row in rows:
        path = corpus / "games" / row["file"]
        realizable, strategy = answer("game", path, "--solver", solver)
        assert realizable == (row["verdict"] == "REALIZABLE"), path
        assert bool(strategy) == realizable
        if realizable:
            game = spot.automaton(str(path))
            check_controller(strategy, spot.get_synthesis_output_aps(game), spot.complement(game))


def test_random_synthesis_problems():
    problems = list(random_problems(1000 if FULL else 150, seed=1))
    wins = 0
    for problem in problems:
        expected = spot_games.solve(spot_games.game_of_formula(problem.formula, problem.outputs))
        violations = negation(problem.formula)
        for solver in SOLVERS:
            realizable, strategy = answer(*problem.arguments(), "--solver", solver)
            assert realizable == expected, (problem, solver)
            if realizable:
                check_controller(strategy, problem.outputs, violations)
        wins += expected
    assert len(problems) / 4 < wins < len(problems) * 3 / 4


@pytest.mark.parametrize("form", ["generic", "state-based", "implicit", "incomplete"])
def test_spots_automata_as_games(form):
    """Any acceptance condition, in each way that Spot writes it."""
    for problem in random_problems(200 if FULL else 25, seed=2):
        options = {"state-based": ["sbacc", "complete"], "incomplete": []}.get(form, ["complete"])
        formula = spot.unabbreviate(spot.formula(problem.formula), "^ei")
        game = spot.translate(formula, "generic", "deterministic", *options)
        text = game.to_str("hoa", "i" if form == "implicit" else "")
        atoms = next(line for line in text.splitlines() if line.startswith("AP:")).split()[2:]
        outputs = [atom for atom in problem.outputs if f'"{atom}"' in atoms]
        numbers = " ".join(str(atoms.index(f'"{atom}"')) for atom in outputs)
        text = text.replace("--BODY--", f"controllable-AP: {numbers}\n--BODY--")
        realizable, strategy = answer("game", "-", input=text)
        assert realizable == spot_games.solve(spot_games.game_of_formula(problem.formula, outputs))
        if realizable:
            check_controller(strategy, outputs, negation(problem.formula))


def random_arena(rng):
    """An arena over a and b whose edges may share letters, and its owners."""
    size = rng.randint(2, 7)
    owners = [rng.random() < 0.6 for _ in range(size)]
    labels = ["t", "0", "!1", "0&1", "!0&1", "0&!1", "!0&!1", "0|1"]
    text = 'HOA: v1 Start: 0 AP: 2 "a" "b" Acceptance: 0 t\n'
    text += f"spot-state-player: {' '.join(str(int(owner)) for owner in owners)}\n--BODY--\n"
    for vertex in range(size):
        edges = (f"[{rng.choice(labels)}] {rng.randrange(size)}" for _ in range(rng.randint(1, 3)))
        text += f"State: {vertex} {' '.join(edges)}\n"
    return text + "--END--\n", owners


def spot_wins(arena, owners, formula, vertex):
    """Spot's verdict on the product with its own parity automaton."""
    arena.set_init_state(vertex)
    objective = spot.translate(formula, "parity max odd", "deterministic", "complete", "colored")
    game = spot.product(arena, objective)
    spot.set_state_players(game, [owners[v] for v, _ in game.get_product_states()])
    return spot.solve_parity_game(game)


def check_arena_strategy(text, arena, owners, formula):
    """It follows the arena's edges, leaves the opponent all of them, and satisfies `formula`."""
    machine = spot.automaton(text + "\n")
    vertices = [int(name) for name in machine.get_state_names()]
    assert vertices[0] == 0
    assert list(spot.get_state_players(machine)) == [owners[vertex] for vertex in vertices]
    for state, vertex in enumerate(vertices):
        offered, played = ([buddy.bddfalse] * len(owners) for _ in range(2))
        for edge in arena.out(vertex):
            offered[edge.dst] |= edge.cond
        for edge in machine.out(state):
            played[vertices[edge.dst]] |= edge.cond
        assert any(letters != buddy.bddfalse for letters in played)
        assert all(p & o == p for p, o in zip(played, offered, strict=True))
        assert owners[vertex] or played == offered
    assert not machine.intersects(negation(formula))


def test_random_arenas():
    rng, mixed = random.Random(3), 0
    for formula in spot.randltl(["a", "b"], 400 if FULL else 60, seed=3, tree_size=(5, 14)):
        formula = spot.unabbreviate(formula, "^ei")
        text, owners = random_arena(rng)
        arena = spot.automaton(text)
        expected = [v for v in range(len(owners)) if spot_wins(arena, owners, formula, v)]
        mixed += 0 < len(expected) < len(owners)
        for solver in SOLVERS:
            options = ["--syntax", "spot", "--winning", "--solver", solver]
            realizable, rest = answer("game", "-", "-f", formula, *options, input=text)
            winning, _, strategy = rest.partition("\n")
            assert winning.split() == ["winning:", *map(str, expected)], (formula, text)
            assert realizable == (0 in expected)
            if realizable:
                check_arena_strategy(strategy, arena, owners, str(formula))
    assert mixed > 10


@pytest.mark.parametrize("solver", SOLVERS)
def test_fairness_constraints(solver):
    for case in fairness_games.cases(range(2, 6 if solver == "auto" else 4)):
        problem = Problem(case.formula, case.inputs, case.outputs)
        realizable, strategy = answer(*problem.arguments(), "--solver", solver)
        assert realizable == case.realizable, case.name
        if realizable:
            check_controller(strategy, case.outputs, negation(case.formula))


def test_letters_and_pairs_are_not_enumerated():
    """Twenty constraints have 2^40 letters and 2^20 pairs, and one state satisfies them all."""
    formula = " & ".join(f"(GF r{i} -> GF g{i})" for i in range(20))
    problem = Problem(formula, *(tuple(f"{atom}{i}" for i in range(20)) for atom in "rg"))
    realizable, stats = answer(*problem.arguments(), "--stats")
    assert realizable
    assert json.loads(stats)["strategy_states"] == 1
    assert "pairs" in run("dgrw", *problem.arguments(), "--solver", "ranking", status=3).stderr


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("formula", "states"),
    [
        ("GF x & GF y & G(a -> F x)", 1),
        ("GF x & GF y & G!(x & y)", 2),
        ("G(a <-> X x)", 2),
        ("G(a <-> XX x)", 4),
    ],
)
def test_strategies_are_as_small_as_can_be(formula, states, solver):
    problem = Problem(formula, ("a",), ("x", "y"))
    _, strategy = answer(*problem.arguments(), "--solver", solver)
    assert check_controller(strategy, "xy", negation(formula)).num_states() == states


def test_a_label_with_a_million_products_is_written_with_aliases():
    formula = " & ".join(f"G(r{i} <-> g{i})" for i in range(20))
    problem = Problem(formula, *(tuple(f"{atom}{i}" for i in range(20)) for atom in "rg"))
    _, strategy = answer(*problem.arguments())
    assert len(strategy) < 5000
    for i in range(20):
        check_controller(strategy, problem.outputs, negation(f"G(r{i} <-> g{i})"))


def test_examples():
    realizable, strategy = answer("game", ROOT / "examples" / "arbiter.ehoa")
    assert realizable
    specification = "(GF r1 -> GF g1) & (GF r2 -> GF g2) & G!(g1 & g2)"
    check_controller(strategy, ["g1", "g2"], negation(specification))
    corridor = ["game", ROOT / "examples" / "corridor.hoa", "-f", "GF dock & G!hazard"]
    assert answer(*corridor, "--winning", "--realizability") == (True, "winning: 0 1\n")
