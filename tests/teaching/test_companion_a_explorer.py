"""The explorer of the companion's part A, against a double integral done on a grid."""

import numpy as np
import pytest
from scipy.integrate import simpson

from bspaa_lite.teaching import explorers

SETTINGS = [(1.5, 0.5), (0.5, 0.5), (0.1, 0.2), (2.5, 2)]


def h1(w1, w2, beta, p):
    """Result 4.1's left side at d1 = 1, d2 = 2, α = 3 and l = 10."""
    phi, log_lam = np.linspace(1, 10, 401), np.linspace(-8, 6, 201)
    lam = np.exp(log_lam)[:, None]
    integrand = phi**2 * lam ** (p + 6) * np.exp(-lam * (w1 + phi * w2 + beta))
    return simpson(simpson(integrand, x=phi), x=log_lam)


@pytest.mark.parametrize(("w1", "beta"), SETTINGS)
def test_the_printed_form_is_off_by_a_factor_that_the_posterior_loss_does_not_see(w1, beta):
    view = explorers.beta_form_explorer.view(w1=w1, beta=beta)
    left, right = view.figure.axes
    assert [line.get_label() for line in left.lines] == ["as printed", "the integral", "mended"]
    stray = (w1 + beta) ** -2
    assert f"is {stray:.3f} times" in view.caption

    for line, factor in zip(left.lines, (stray, 1, 1), strict=True):
        expected = [factor * h1(w1, w2, beta, 0) for w2 in line.get_xdata()]
        assert line.get_ydata() == pytest.approx(expected, rel=1e-5)

    assert len(right.lines) == 3
    for line in right.lines:
        moments = np.array([[h1(w1, w2, beta, p) for w2 in line.get_xdata()] for p in range(3)])
        assert line.get_ydata() == pytest.approx([2, 3, 2] @ moments / moments[0], rel=1e-5)
