"""Data that the model did not expect raise a doubt, and data from the model seldom do."""

import numpy as np
import pytest
from scipy import stats

from bspaa_lite import Discrete, Gamma, LifeTest, Problem, Run, Weibull, decide, parse_life_test
from bspaa_lite.decision._model_doubts import _chance_of_at_least

LOT = Problem.from_lot(
    size=1000,
    claim=100,
    warranty=1000,
    failing=(0.02, 0.4),
    reject=15_000,
    item=10,
    time=0.01,
    acceleration=(8, 20),
)
WORN_OUT = [2310, 2480, 2590, 2655, 2740, 2810, 2905, 2980, 3070, 3260]


def with_shapes(*shapes):
    return LOT.replace(lifetime=Weibull(Discrete(shapes), 1000))


def failures(run, rate, phi, shape, rng):
    lives = 1000 * (rng.exponential(size=run.n) / (1000 * rate)) ** (1 / shape)
    if run.raised is not None:
        lives = np.minimum(lives, run.raised) + np.maximum(lives - run.raised, 0) / phi
    times = lives[lives < run.stopped]
    if run.inspected:
        times = np.minimum(run.inspected * np.ceil(times / run.inspected), run.stopped)
    return times


def kinds(problem, run, data):
    return [doubt.kind for doubt in decide(problem, run, data).doubts]


def share_doubted(problem, run, lots, seed):
    """Of lots drawn from the problem's own model."""
    rng = np.random.default_rng(seed)
    shapes = problem.lifetime.shapes if problem.lifetime else Discrete([1])
    truths = (p.sample(lots, rng) for p in (problem.rate_prior, problem.acceleration_prior, shapes))
    doubted = [
        bool(kinds(problem, run, failures(run, *truth, rng))) for truth in zip(*truths, strict=True)
    ]
    return np.mean(doubted)


def test_wear_out_under_an_exponential_model():
    run = Run(10, None, 8000)
    verdict = decide(LOT, run, WORN_OUT)
    assert not verdict.accept and "doubt" in verdict.reason
    assert "too late" in verdict.notes[0] and "shapes above 1" in verdict.notes[0]
    mended = decide(with_shapes(1, 2, 3, 8, 12, 20), run, WORN_OUT)
    assert mended.accept and not mended.notes and "doubt" not in mended.reason


def test_early_failures_under_too_high_a_shape():
    run, data = Run(10, None, 8000), [430, 610, 790, 940, 1180, 1320, 1510, 1690, 1930, 2240]
    assert "shapes below 8" in decide(with_shapes(8, 12, 20), run, data).notes[0]
    assert kinds(with_shapes(1, 2, 3, 8, 12, 20), run, data) == []


def test_a_shape_that_is_allowed_but_that_the_prior_rules_out_is_not_asked_for():
    run, shapes = Run(10, 0, 8000), with_shapes(1, 3, 12)
    (doubt,) = decide(shapes, run, np.divide(WORN_OUT, 4)).doubts
    assert doubt.kind == "prior" and "suit a shape of 12" in doubt.cause


@pytest.mark.parametrize("inspected", [None, 50])
def test_a_shape_between_those_allowed(inspected):
    run = Run(500, 0, 150, inspected)
    data = failures(run, 2e-4, 12, 2, np.random.default_rng(0))
    assert "shapes above 1" in decide(with_shapes(1, 4), run, data).notes[0]
    assert kinds(with_shapes(1, 2, 4), run, data) == []


@pytest.mark.parametrize("problem", [LOT, LOT.replace(rate_prior=stats.lognorm(0.7, scale=2e-4))])
@pytest.mark.parametrize(("rate", "words"), [(1e-2, "as many"), (1e-7, "as few")])
def test_a_rate_far_outside_the_prior(problem, rate, words):
    run = Run(500, None, 3000)
    verdict = decide(problem, run, failures(run, rate, 1, 1, np.random.default_rng(0)))
    assert [doubt.kind for doubt in verdict.doubts] == ["prior"] and words in verdict.notes[0]


def test_an_oven_that_never_came_on():
    data = failures(Run(300, None, 1000), 3e-4, 1, 1, np.random.default_rng(0))
    assert "acceleration" in kinds(LOT, Run(300, 500, 1000), data)
    assert kinds(LOT, Run(300, None, 1000), data) == []


def test_an_inspection_may_find_that_every_item_has_failed():
    run, found = Run(4, 0, 1000, inspected=500), [500, 1000, 1000, 1000]
    assert kinds(LOT, run, found) == []
    assert kinds(LOT, run, parse_life_test("hours\n500\n1000\n1000\n1000")) == ["unmarked"]


def test_one_look_says_nothing_of_the_shape():
    assert kinds(with_shapes(3), Run(400, None, 1000, inspected=1000), [1000] * 90) == []
    assert kinds(LOT, Run(5, 0, 0), []) == kinds(LOT, Run(1, None, 9), LifeTest([], [0])) == []


def test_the_chance_of_so_many_failures_against_simulation():
    rng = np.random.default_rng(0)
    counts = rng.poisson(5 * rng.gamma(3, 1, 10**5))
    for prior in (Gamma(3, 1), LOT.replace(rate_prior=stats.gamma(3)).rate_prior):
        for d in (2, 15, 50):
            chance = _chance_of_at_least(prior, d, np.array([5.0]))[0]
            assert chance == pytest.approx(np.mean(counts >= d), rel=0.1)


@pytest.mark.parametrize(
    ("problem", "run", "lots"),
    [
        (LOT, Run(10, None, 8000), 800),
        (LOT, Run(1000, 300, 400), 800),
        (with_shapes(1, 2, 3), Run(100, 500, 600), 300),
        (LOT, Run(100, 0, 200, inspected=48), 100),
    ],
    ids=["small", "large", "Weibull", "inspected"],
)
def test_at_most_two_in_a_hundred_of_the_models_own_lots_are_doubted(problem, run, lots):
    assert share_doubted(problem, run, lots, seed=0) <= 0.02
