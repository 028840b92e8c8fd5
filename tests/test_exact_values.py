"""Bounds and strategies on random models, against Storm's rational arithmetic."""

import json
import random
import re
from fractions import Fraction

import pytest

from support import FULL, run
from support.random_mdps import as_prism, random_formula, random_labels, random_model, stiff_model
from tooling.storm import exact_value

BATCHES = range(60 if FULL else 3)


def random_cases(batch, path):
    """Writes one model after the other to `path`, and yields each with a query."""
    rng = random.Random(batch)
    for _ in range(50):
        operator = rng.choice(["P", "Pmin", "Pmin", "Pmax", "Pmax"])
        model = random_model(rng, is_chain=operator == "P")
        labels = random_labels(rng, len(model))
        path.write_text(as_prism(model, labels, "dtmc" if operator == "P" else "mdp"))
        parts = [f"({random_formula(rng, rng.randint(1, 3))})" for _ in range(rng.randint(1, 2))]
        yield model, labels, operator, rng.choice([" & ", " | "]).join(parts)


def check(path, query, *flags):
    return json.loads(run("dgrw", "check", path, "--pf", query, "--json", *flags).stdout)


def assert_within(value, answer, precision, case):
    lower, upper = Fraction(answer["lower"]), Fraction(answer["upper"])
    assert lower <= value <= upper and upper - lower <= precision * value, case
    assert (lower == upper) == (value in (0, 1)), case


@pytest.mark.parametrize("batch", BATCHES)
def test_the_exact_value_is_within_the_bounds(batch, tmp_path):
    path, fractional = tmp_path / "model.nm", 0
    for _, _, operator, formula in random_cases(batch, path):
        query = f"{operator}=? [ {formula} ]"
        value, case = exact_value(path, query), f"{query}\n{path.read_text()}"
        if value is None:
            continue
        assert_within(value, check(path, query), 1e-6, case)
        assert_within(value, check(path, query, "--method", "lp"), 1e-6, case)
        assert_within(value, check(path, query, "--precision", "1e-12"), 1e-12, case)
        fractional += 0 < value < 1
    assert fractional >= 5


@pytest.mark.parametrize("batch", BATCHES)
def test_stiff_models_get_tight_bounds(batch, tmp_path):
    path, rng = tmp_path / "model.nm", random.Random(batch)
    for operator in ["Pmin", "Pmax"] * 15:
        model = stiff_model(rng)
        path.write_text(as_prism(model, {"goal": {len(model) - 1}}, "mdp"))
        query = f'{operator}=? [ F "goal" ]'
        assert_within(exact_value(path, query), check(path, query), 1e-6, path.read_text())


def induced_chain(model, labels, nodes):
    """The chain of a strategy's nodes, with the probabilities of the model's own choices."""
    states = [int(re.search(r"\d+", node["valuation"])[0]) for node in nodes]
    chain = []
    for state, node in zip(states, nodes, strict=True):
        choice = dict(model[state][int(re.search(r"a(\d)", node["action"])[1])])
        assert {states[to]: p for to, p in node["next"]} == pytest.approx(choice)
        chain.append([[(to, choice[states[to]]) for to, _ in node["next"]]])
    lifted = {
        atom: {node for node, state in enumerate(states) if state in members}
        for atom, members in labels.items()
    }
    return as_prism(chain, lifted, "dtmc")


@pytest.mark.parametrize("batch", BATCHES)
def test_an_exported_strategy_achieves_the_bounds(batch, tmp_path):
    path, exported, chain = (tmp_path / name for name in ("model.nm", "strategy", "chain.pm"))
    solved = 0
    for model, labels, operator, formula in random_cases(1000 + batch, path):
        if operator == "P":
            continue
        answer = check(path, f"{operator}=? [ {formula} ]", "--export-strategy", exported)
        header, *nodes = map(json.loads, exported.read_text().splitlines())
        assert (header["format"], header["version"]) == ("dgrw-strategy", 1)
        assert (header["nodes"], header["initial"][0]["node"]) == (len(nodes), 0)
        chain.write_text(induced_chain(model, labels, nodes))
        value = exact_value(chain, f"P=? [ {formula} ]")
        if value is not None:
            assert answer["lower"] <= value <= answer["upper"], f"{formula}\n{path.read_text()}"
            solved += 1
    assert solved >= 25
