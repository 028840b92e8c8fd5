"""Judging an answer to `multi(...)` by the linear program."""

import itertools
import math

import numpy
from scipy.spatial import ConvexHull

from support.checking import assert_encloses
from support.objectives.linear import SLACK, Program, bounds_of

# A threshold this close to the edge of the achievable set may be left undecided.
EDGE = 1e-7


def assert_is(answer, expected):
    """`expected` comes from the linear program, or is infinite or NaN."""
    assert answer.get("infinite", False) == (expected == math.inf), (expected, answer)
    assert (answer["value"] is not None) == math.isfinite(expected), (expected, answer)
    if answer["value"] is None:
        return
    slack = SLACK * max(1, expected)
    if answer["decided"] and expected > SLACK:
        assert_encloses(answer, expected, slack)
    else:
        # On the edge of the achievable set, one bound allows for a threshold that is not met.
        upper = math.inf if answer["upper"] is None else answer["upper"]
        assert answer["lower"] - slack <= expected <= upper + slack, (expected, answer)
        assert abs(answer["value"] - expected) <= slack + 1e-6 * expected, (expected, answer)


def _is_on_the_edge(program, objectives):
    """A bound of 0 or 1 is a question about the graph, which rounding cannot blur."""
    bounds = bounds_of(objectives)
    soft = [i for i, b in bounds.items() if b != 0 and not (b == 1 and objectives[i].formula)]
    moved = (
        bounds | {i: bounds[i] + by * objectives[i].sign for i in soft} for by in [EDGE, -EDGE]
    )
    return len({program.best({}, shifted) is None for shifted in moved}) == 2


def _facet_normals(points):
    """The outer normals of the set of vectors that mixtures of the points dominate."""
    floor = points.min(axis=0) - 1
    masks = itertools.product([True, False], repeat=len(floor))
    corners = numpy.vstack([numpy.where(mask, points, floor) for mask in masks])
    normals = ConvexHull(corners, qhull_options="Q12 Qt").equations[:, :-1]
    return numpy.unique(normals[normals.min(axis=1) > -1e-9].clip(0).round(12), axis=0)


def _judge_curve(answer, program, asked, bounds):
    """Each point is achievable, none is dominated, and nothing achievable lies beyond a facet."""
    signs = program.signs[asked]
    points = numpy.array(answer["pareto"], dtype=float) * signs
    assert points.ndim == 2 and numpy.isfinite(points).all(), answer
    assert 0 <= answer["pareto_error"] <= 1e-4, answer
    scale = numpy.maximum(abs(points).max(axis=0), 1)
    for index, point in enumerate(points):
        near = dict(zip(asked, (point - 1e-6 * scale) * signs, strict=True))
        assert program.best({}, bounds | near) is not None, ("not achievable", point, answer)
        others = numpy.delete(points, index, axis=0)
        assert not (others >= point).all(axis=1).any(), ("dominated", point, answer)
    for normal in _facet_normals(points):
        best = program.best(dict(zip(asked, normal, strict=True)), bounds)[asked]
        beyond = normal @ (best * signs) - (points @ normal).max()
        assert beyond <= (answer["pareto_error"] + SLACK) * (normal @ scale), (best, answer)
    return f"curve in {len(asked)} dimensions" if len(points) > 1 else "curve of one point"


def _judge_number(answer, program, index, bounds):
    value = program.best({index: 1}, bounds)[index]
    assert_is(answer, value)
    if abs(program.best({index: 1}, {})[index] - value) > 1e-6:
        return "number that the bounds change"
    return "whole number" if abs(value - round(value)) < SLACK else "fraction"


def judge(answer, mdp, objectives, program, fairness):
    """Fails on a wrong answer, and else tells what sort of case it was."""
    bounds = bounds_of(objectives)
    asked = [index for index in range(len(objectives)) if index not in bounds]
    assert answer["decided"] or _is_on_the_edge(program, objectives), answer
    is_met = program.best({}, bounds) is not None
    if not asked:
        assert answer["value"] is is_met, answer
        return "true" if is_met else "false"
    if len(asked) > 1:
        if is_met:
            return _judge_curve(answer, program, asked, bounds)
        assert not answer.get("pareto"), answer
        return "empty curve"
    if is_met:
        return _judge_number(answer, program, asked[0], bounds)
    # Either the bounds cannot be met, or only at an infinite cost.
    rest = [objectives[index] for index in bounds]
    is_met = not rest or Program(mdp, rest, fairness).best({}, bounds_of(rest)) is not None
    assert_is(answer, math.inf if is_met else math.nan)
    return "infinite" if is_met else "NaN"
