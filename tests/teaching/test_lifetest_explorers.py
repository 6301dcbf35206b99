"""Notebook 1's timeline and likelihood show the numbers that the model gives."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from bspaa_lite import NO_TEST, LifeTest, Plan
from bspaa_lite.teaching.explorers.lifetest import SEED, likelihood_explorer, timeline_explorer
from bspaa_lite.teaching.plots.lifetest import plot_timeline


def each_setting(explorer, *awkward):
    defaults = {name: control.value for name, control in explorer.controls.items()}
    ends = [{name: end} for name, control in explorer.controls.items() for end in control.extremes]
    changes = [{}, *(end for end in ends if not end.items() <= defaults.items()), *awkward]
    return pytest.mark.parametrize("values", [defaults | c for c in changes], ids=map(str, changes))


def bar_lengths(ax):
    """The total time drawn at normal stress, and at raised stress."""
    return [sum(end[0] - start[0] for start, end in bars.get_segments()) for bars in ax.collections]


@each_setting(timeline_explorer, {"n": 1, "m": 12}, {"t1": 0.5, "t2": 0.05}, {"t1": 0, "m": 0})
def test_timeline_follows_the_rule(values):
    rate, acceleration, n, m, t1, t2 = values.values()
    normal = np.sort(np.random.default_rng(SEED).standard_exponential(n)) / rate
    raised = np.sum(normal <= t1) < min(m, n)
    lives = np.array([t1 + (x - t1) / acceleration if raised and x > t1 else x for x in normal])
    ends = np.minimum(lives, max(t1, t2))
    hot = np.maximum(ends - t1, 0).sum() * raised

    view = timeline_explorer.view(**values)
    (ax,) = view.figure.axes
    assert ax.lines[0].get_xdata() == pytest.approx(lives[lives == ends])
    assert len(ax.lines[1].get_xdata()) == np.sum(lives > ends)
    assert bar_lengths(ax) == pytest.approx([ends.sum() - hot, hot])
    assert ("stress is raised" in view.caption) == raised
    assert ("cannot" in view.caption) == (m > n or t2 < t1)


def test_timeline_draws_a_withdrawn_item_to_when_it_left():
    record = LifeTest([0.5, 1.5], survivors=[0.8, 2.7])
    ax = plot_timeline(Plan(4, 1, 2, 2), record, Figure().subplots())
    assert ax.lines[1].get_xdata() == pytest.approx([0.8, 2])
    assert bar_lengths(ax) == pytest.approx([0.5 + 1 + 0.8 + 1, 0.5 + 1])


def test_timeline_of_no_test_is_empty():
    assert bar_lengths(plot_timeline(NO_TEST, [], Figure().subplots())) == [0, 0]


@each_setting(likelihood_explorer, {"d1": 0, "d2": 0}, {"w1": 3, "w2": 0.05, "d2": 8})
def test_contours_are_level_sets_of_the_likelihood(values):
    w1, d1, w2, d2, stress = values.values()

    def likelihood(lam, phi):
        second = lam * phi if stress == "raised" else lam
        return lam**d1 * np.exp(-lam * w1) * second**d2 * np.exp(-second * w2)

    view = likelihood_explorer.view(**values)
    (ax,) = view.figure.axes
    window = np.meshgrid(np.geomspace(*ax.get_xlim(), 500), np.geomspace(*ax.get_ylim(), 500))
    top = likelihood(*window).max()
    bands = ax.collections[0].get_paths()
    assert len(bands) == 9
    for tenth, band in enumerate(bands, start=1):
        heights = likelihood(*band.vertices.T) / top
        assert heights.min() == pytest.approx(tenth / 10, abs=0.02)

    has_peak = stress == "raised" and d1 > 0 and d2 > 0
    assert ("The peak is at" in view.caption) == has_peak
    if has_peak:
        assert ax.lines[0].get_xydata()[0] == pytest.approx([d1 / w1, d2 * w1 / (d1 * w2)])
