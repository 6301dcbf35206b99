"""The curves that notebook 03's explorers draw, against the gamma closed form."""

import numpy as np
import pytest

from bspaa_lite.teaching.explorers.monotonicity import accept_region, two_speeds


def settings(explorer, *awkward):
    ends = [{name: end} for name, slider in explorer.controls.items() for end in slider.extremes]
    return pytest.mark.parametrize("changes", [{}, *ends, *awkward], ids=str)


def values_of(explorer, changes):
    return {name: control.value for name, control in explorer.controls.items()} | changes


def by_phi(phis, prior, w1, w2, d1, d2):
    """Each φ's posterior probability and loss in the base example, with a row for each w2."""
    shape, rate = 3 + d1 + d2, 1 + np.reshape(w1, (-1, 1)) + np.outer(w2, phis)
    weights = prior * phis**d2 / rate**shape
    losses = 2 + 3 * shape / rate + 2 * shape * (shape + 1) / rate**2
    return weights / weights.sum(axis=1, keepdims=True), losses


@settings(accept_region, {"d1": 3, "d2": 3}, {"d1": 0, "d2": 0, "reject": 60})
def test_the_drawn_threshold_is_where_the_loss_meets_the_cost_of_rejecting(changes):
    reject, d1, asked, high = values_of(accept_region, changes).values()
    d2 = min(asked, 3 - d1)
    nodes, weights = np.polynomial.legendre.leggauss(80)
    phis = 1 + (high - 1) * (nodes + 1) / 2 * (d1 < 2)

    def loss(w1, w2):
        return np.sum(np.prod(by_phi(phis, weights, w1, w2, d1, d2), axis=0), axis=1)

    view = accept_region.view(**changes)
    boundary, box = view.figure.axes[0].lines
    w2, w1 = boundary.get_data()
    assert loss(w1, w2)[w1 > 0] == pytest.approx(reject, rel=1e-6)
    assert np.all(loss(w1, w2)[w1 == 0] <= reject * (1 + 1e-6))
    assert f"c(0) = {w1[0]:.3f} and c₁ = {w2[np.argmax(w1 < 1e-6)]:.3f}" in view.caption

    w2, w1 = box.get_data()
    assert (min(w1), max(w1)) == pytest.approx((0.169 * (3 - d1), 0.169 * 3))
    assert (min(w2), max(w2)) == pytest.approx((0.069 * (3 - d1 - d2), 0.069 * (3 - d1)))
    assert ("always accepted" in view.caption) == np.all(loss(w1, w2) <= reject)
    assert ("always rejected" in view.caption) == np.all(loss(w1, w2) > reject)
    assert ("is used" in view.caption) == (d2 < asked)


@settings(two_speeds, {"fast": 40, "d2": 8, "w1": 0, "chance": 0.05})
def test_the_drawn_loss_is_the_mixture_over_two_speeds(changes):
    fast, chance, d2, w1 = values_of(two_speeds, changes).values()
    view = two_speeds.view(**changes)
    left, right = ([line.get_ydata() for line in ax.lines] for ax in view.figure.axes)
    w2 = view.figure.axes[0].lines[0].get_xdata()
    belief, losses = by_phi(np.array([2, fast]), np.array([chance, 1 - chance]), w1, w2, 0, d2)
    mixed = np.sum(belief * losses, axis=1)
    np.testing.assert_allclose(left, [mixed, *losses.T], rtol=1e-9)
    np.testing.assert_allclose(right, belief.T, atol=1e-9)
    assert ("rises" in view.caption) == (np.diff(mixed).max() > 0)


def test_the_rise_goes_and_comes_back_as_the_notebook_says():
    assert "rises from 14.03 at w₂ = 0.17 to 24.03" in two_speeds.view().caption
    assert "rises" not in two_speeds.view(fast=8).caption
    assert "rises" in two_speeds.view(fast=8, d2=8).caption
