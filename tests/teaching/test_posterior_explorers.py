"""Notebook 2's explorer draws the marginals that a plain grid gives."""

import re

import numpy as np
import pytest
from scipy.integrate import simpson

from bspaa_lite.teaching.explorers.posterior import posterior_explorer

DEFAULTS = {name: control.value for name, control in posterior_explorer.controls.items()}
SETTINGS = [
    {},
    *({name: end} for name, c in posterior_explorer.controls.items() for end in c.extremes),
    {"w1": 0, "w2": 0, "d1": 0, "d2": 0},
    {"w1": 0, "w2": 0, "d1": 10, "d2": 10, "l": 30},
    {"w1": 3, "w2": 1, "d1": 0, "d2": 0, "l": 30},
]


@pytest.mark.parametrize("changes", SETTINGS, ids=str)
def test_marginals_and_caption_match_a_grid(changes):
    w1, d1, w2, d2, l, stress = (DEFAULTS | changes).values()

    def joint(lam, phi):
        factor = phi[:, None] ** (stress == "raised")
        return lam ** (2 + d1 + d2) * factor**d2 * np.exp(-lam * (1 + w1 + factor * w2))

    lam, phi = np.geomspace(1e-4, 90, 801), np.geomspace(1, l, 301)
    marginal = simpson(joint(lam, phi), x=phi, axis=0)
    total = simpson(marginal, x=lam)

    view = posterior_explorer.view(**changes)
    (rates, of_rate), (factors, of_factor) = (ax.lines[0].get_data() for ax in view.figure.axes)
    close = {"rel": 1e-4, "abs": 1e-7}
    assert of_rate == pytest.approx(simpson(joint(rates, phi), x=phi, axis=0) / total, **close)
    assert of_factor == pytest.approx(simpson(joint(lam, factors), x=lam) / total, **close)

    mean, mean_square = (simpson(marginal * lam**p, x=lam) / total for p in (1, 2))
    mean_factor = simpson(simpson(joint(lam, phi), x=lam) * phi, x=phi) / total
    loss = 2 + 3 * mean + 2 * mean_square
    quoted = [float(number) for number in re.findall(r"\d+\.\d+", view.caption)]
    assert quoted == pytest.approx([mean, mean_factor, loss], rel=1e-5, abs=6e-4)
    assert ("accept the lot" in view.caption) == (loss <= 30)
