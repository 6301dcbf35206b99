"""The local-search explorer draws the true surface, and stops at true minima."""

import re

import numpy as np
import pytest

from bspaa_lite import Plan, bayes_risk, examples
from bspaa_lite.teaching.explorers.search import local_search

# The least risk over the times, by Nelder–Mead on the exact risk from a grid of starts.
LEAST = {(1, 1): 28.020, (2, 0): 28.162, (2, 1): 27.835, (2, 2): 27.765, (3, 2): 27.704}
LEAST |= {(1, 0): 28.227, (6, 1): 27.952, (6, 6): 28.101}


def risk(n, m, t1, delta):
    return bayes_risk(examples.BASE, Plan(n, t1, t1 + delta, m)).total


def lines(view):
    return {line.get_label(): line for line in view.figure.axes[0].lines}


@pytest.mark.parametrize(
    "changes",
    [
        {},
        *({name: end} for name, each in local_search.controls.items() for end in each.extremes),
        {"n": 3, "m": 2, "t1": 0.1, "t2": 0.2},
        {"n": 1, "m": 0, "t1": 0, "t2": 0},
        {"n": 6, "m": 6, "t1": 0.8, "t2": 0},
    ],
    ids=str,
)
def test_plotted_points_have_the_risks_shown(changes):
    values = {name: control.value for name, control in local_search.controls.items()} | changes
    n, m = values["n"], min(values["m"], values["n"])
    view = local_search.view(**changes)
    drawn = lines(view)
    path = drawn["path"].get_xydata()
    assert path[0] == pytest.approx([values["t1"], max(values["t2"] - values["t1"], 0)])

    (stop,) = (label for label in drawn if label.startswith("stops at"))
    assert drawn[stop].get_xydata()[0] == pytest.approx(path[-1])
    reached = risk(n, m, *path[-1])
    assert float(stop.split()[-1]) == pytest.approx(reached, abs=5.1e-4)
    assert f"exact risk is {reached:.3f}" in view.caption
    for step in ([0.004, 0], [-0.004, 0], [0, 0.004], [0, -0.004]):
        assert risk(n, m, *np.abs(path[-1] + step)) > reached - 0.002

    (star,) = (line for line in drawn.values() if line.get_marker() == "*")
    assert risk(n, m, *star.get_xydata()[0]) == pytest.approx(LEAST[n, m], abs=0.004)
    assert view.figure.axes[1].get_ylim()[0] == pytest.approx(LEAST[n, m], abs=0.01)
    assert ("stuck" in view.caption) == (reached > LEAST[n, m] + 0.004)
    assert ("m cannot exceed n" in view.caption) == (values["m"] > n)
    assert ("cannot come before" in view.caption) == (values["t2"] < values["t1"])


@pytest.mark.parametrize(
    ("changes", "stops_at"),
    [
        ({}, 28.131),
        ({"t1": 0.1, "t2": 0.2}, 27.835),
        ({"n": 3, "m": 2, "t1": 0.2, "t2": 0.7}, 28.334),
    ],
)
def test_the_starts_that_the_notebook_suggests(changes, stops_at):
    shown = re.search(r"exact risk is (\d+\.\d+)", local_search.view(**changes).caption)
    assert float(shown[1]) == pytest.approx(stops_at, abs=0.002)
