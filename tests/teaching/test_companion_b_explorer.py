"""The explorer of the companion's part B, against the package's posterior and quadrature."""

from itertools import product

import numpy as np
import pytest
from scipy.integrate import simpson

from bspaa_lite import Discrete, posterior_loss
from bspaa_lite.examples import BASE
from bspaa_lite.lifetest import Statistics
from bspaa_lite.posterior import Posterior
from bspaa_lite.teaching.explorers import proof_bounds_explorer

UNIFORM, TWO_POINT = proof_bounds_explorer.controls["prior"].options


def curves(**values):
    lines = proof_bounds_explorer.view(**values).figure.axes[0].lines[:3]
    return lines[0].get_xdata(), *(line.get_ydata() for line in lines)


@pytest.mark.parametrize(("high", "d2", "prior"), [*product((3, 30), (0, 8), (UNIFORM, TWO_POINT))])
def test_the_fall_is_the_packages_and_both_bounds_are_below_it_and_below_zero(high, d2, prior):
    w2, fall, first, second = curves(high=high, d2=d2, prior=prior)
    two_point = BASE.replace(acceleration_prior=Discrete([2, high]))
    problem = BASE.replace(high=high) if prior == UNIFORM else two_point
    short, long = (posterior_loss(problem, 0.5, time, 0, d2) for time in (0.2, w2))
    assert fall == pytest.approx(short - long, abs=1e-3)
    assert np.all(first < np.minimum(fall, 0)) and np.all(second <= first + 1e-9)


@pytest.mark.parametrize(("high", "d2", "index"), [(10, 4, 19), (25, 1, 50)])
def test_the_bounds_are_the_papers_integrals(high, d2, index):
    w2, _, first, second = curves(high=high, d2=d2)
    problem, phi = BASE.replace(high=high), np.linspace(1, high, 4001)
    short, long = (Posterior(problem, Statistics(0.5, time, 0, d2)) for time in (0.2, w2[index]))
    lost = short.acceleration_pdf(phi) - long.acceleration_pdf(phi)
    loss = posterior_loss(BASE, 0.5 + phi * w2[index], 0, d2, 0, False)
    u, v = loss[lost > 0].min(), loss[lost <= 0].max()
    assert first[index] == pytest.approx(simpson(loss * lost, x=phi), rel=1e-4)
    assert second[index] == pytest.approx((u - v) * simpson(lost.clip(0), x=phi), rel=5e-3)


def test_the_caption_reports_the_counterexample_as_a_rise():
    w2, fall, first, second = curves(high=20, prior=TWO_POINT)
    caption = proof_bounds_explorer.view(high=20, prior=TWO_POINT).caption
    assert w2[19] == pytest.approx(0.4)
    assert f"rises by {-fall[19]:.2f}" in caption
    assert f"{first[19]:.2f} and {second[19]:.2f}" in caption
    assert "falls by" in proof_bounds_explorer.view().caption
