"""Rewards on seeded random models, against an evaluation in fractions, PRISM and Storm."""

import json
import math
import random
import re
from collections import Counter, defaultdict
from fractions import Fraction

import pytest

from support import FULL
from support import prism as stock
from support.checking import assert_encloses, check, write
from support.rewards.models import Model, Move, random_model
from support.rewards.queries import COMPARISONS, random_query
from tooling import storm

KINDS = ["dtmc", "mdp", "ctmc"]
SEEDS = range(300 if FULL else 20)


def case(seed, kind, count, **options):
    rng = random.Random(f"{kind} {seed}")
    model = random_model(rng, kind)
    return rng, model, [random_query(rng, model, **options) for _ in range(count)]


def assert_is(answer, expected):
    """0 and infinity are exact."""
    assert answer["decided"] and answer.get("infinite", False) == (expected == math.inf), answer
    if expected == math.inf:
        assert answer["value"] is answer["lower"] is answer["upper"] is None, answer
    else:
        assert_encloses(answer, expected)


def state_of(entry):
    return int(re.search(r"\d+", entry["valuation"])[0])


def sort_of(value):
    return {0: "zero", math.inf: "infinite"}.get(value, "other")


@pytest.mark.parametrize("kind", KINDS)
def test_values_from_programs_from_files_and_on_the_fly(tmp_path, kind):
    seen, cut = Counter(), 0
    for seed in SEEDS:
        _, model, queries = case(seed, kind, 10)
        expected, program = [q.values(model) for q in queries], write(tmp_path, model.text())
        everywhere = [f"filter(printall, {query.text})" for query in queries]
        for path in [program, model.write_files(tmp_path)]:
            for answer, values in zip(check(path, *everywhere), expected, strict=True):
                print(seed, path.name, answer["property"])
                for entry in answer["values"]:
                    assert_is(entry, values[state_of(entry)])
                    seen[sort_of(values[state_of(entry)])] += 1
        for query, values in zip(queries[:4], expected, strict=False):
            (answer,) = check(program, query.text, flags=["--on-the-fly"])
            assert_is(answer, values[0])
            cut += answer["model_states"] < len(model.moves) - 1
    print(seen, cut)
    assert min(seen[sort] for sort in ["zero", "infinite", "other"]) > 100 and cut > 10


@pytest.mark.parametrize("kind", KINDS)
def test_thresholds(tmp_path, kind):
    decided = 0
    for seed in SEEDS:
        rng, model, queries = case(seed, kind, 6)
        texts, truths, ties = [], [], []
        for query in queries:
            value = query.values(model)[0]
            near = Fraction(value if value < math.inf else 5).limit_denominator(1000)
            for bound in [0, near * Fraction(99, 100), near, near + Fraction(1, 1000)]:
                symbol = rng.choice(list(COMPARISONS))
                if query.form != "bound" or bound <= 1:
                    texts.append(query.pattern.replace("%", f"{symbol}{bound}"))
                    truths.append(COMPARISONS[symbol](value, bound))
                    ties.append(0 < bound == value)
        answers = check(write(tmp_path, model.text()), *texts)
        for answer, truth, is_tie in zip(answers, truths, ties, strict=True):
            assert answer["value"] is truth and (answer["decided"] or is_tie), (seed, answer)
            decided += answer["decided"]
    assert decided > 15 * len(SEEDS)


def induced_chain(model, path):
    """The exported chain with the exact probabilities of the model, and its initial node."""
    header, *nodes = map(json.loads, path.read_text().splitlines())
    values, moves = [state_of(node) for node in nodes], []
    for node in nodes:
        following = {values[to]: to for to, _ in node["next"]}
        if node["action"] is None:
            moves.append([Move("deadlock", [(Fraction(1), node["next"][0][0])])])
            continue
        state, move = model.commands()[int(node["action"].partition("#")[2]) - 1]
        assert state == state_of(node)
        moves.append([Move(move.action, [(w, following[to]) for w, to in move.branches])])
    return Model("dtmc", moves, model.rewards, values), header["initial"][0]["node"]


def test_an_exported_strategy_achieves_the_value(tmp_path):
    seen = Counter()
    for seed in SEEDS:
        _, model, queries = case(seed, "mdp", 6, forms=["F", "co-safe", "T", "C", "C<=", "I="])
        program, exported = write(tmp_path, model.text()), tmp_path / "strategy"
        for query in queries:
            print(seed, query.text)
            (answer,) = check(program, query.text, flags=["--export-strategy", exported])
            chain, start = induced_chain(model, exported)
            achieved = query.values(chain)[start]
            assert_is(answer, achieved)
            seen[query.form, sort_of(achieved)] += 1
    print(seen)
    assert len({form for form, sort in seen if sort == "other"}) == 6


@pytest.mark.parametrize("kind", KINDS)
def test_prism_ends_a_reward_at_the_same_prefix(prism, tmp_path, kind):
    finite = 0
    for seed in range(1, 13 if FULL else 2):
        _, model, queries = case(seed, kind, 400, forms=["co-safe"], for_prism=True)
        # Most random formulas hold at once, or may fail.
        sorts = defaultdict(list)
        for query in queries:
            sorts[sort_of(query.values(model)[0])].append(query.text)
        texts = sorts["other"][:30] + sorts["zero"][:5] + sorts["infinite"][:5]
        program = write(tmp_path, model.text())
        # The explicit engine's product is wrong on chains in which two actions lead the same way.
        engine = "-explicit" if kind == "mdp" else "-sparse"
        theirs = stock.check(prism, program, texts, engine, "-epsilon", 1e-10, "-maxiters", 10**6)
        for ours, other in zip(check(program, *texts), theirs, strict=True):
            assert not other.error, (ours, other.error)
            value = math.inf if ours.get("infinite") else ours["value"]
            assert value == pytest.approx(other.value, rel=1e-5), (seed, ours)
            finite += 0 < value < math.inf
    print(finite, "values are positive and finite")
    assert finite > 5


def test_storm_agrees_on_time_and_reward_bounds(tmp_path):
    compared = 0
    for seed in range(100 if FULL else 6):
        rng, model, _ = case(seed, "mdp", 0)
        # Unlike PRISM, Storm drops the state reward of a deadlock.
        model.moves[-1] = model.moves[-1] or [Move("", [(Fraction(1), len(model.moves) - 1)])]
        program, goal = write(tmp_path, model.text()), rng.randrange(1, len(model.moves))
        texts = [f'Pmax=? [ F^{{rew{{"r"}}{symbol}2}} s={goal} ]' for symbol in COMPARISONS]
        texts += [f'Pmin=? [ s!=2 U{{"q"}}<=1.2 s={goal} ]', f"Tmin=? [ F s={goal} ]"]
        for ours, text in zip(check(program, *texts), texts, strict=True):
            if not ours.get("infinite"):
                assert_encloses(ours, storm.exact_value(program, text))
                compared += 1
    print(compared, "values were compared")
    assert compared > 25
