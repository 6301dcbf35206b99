"""The explorer of the companion's part D shows the right numbers."""

import numpy as np
import pytest
from scipy import stats

from bspaa_lite.teaching import explorers

T1 = 0.5


@pytest.mark.parametrize(("n", "d1", "lam"), [(4, 3, 3), (1, 1, 1), (6, 2, 10), (6, 6, 2)])
def test_the_terms_add_up_to_the_density(n, d1, lam):
    left, right = explorers.law_explorer.view(n=n, d1=d1, lam=lam).figure.axes
    *terms, (w1, total) = (line.get_data() for line in left.lines)
    (dots, direct), (_, enlarged) = (line.get_data() for line in right.lines)
    close = {"abs": 1e-9 * total.max()}

    assert len(terms) == d1 + 1
    for j, (_, term) in enumerate(terms):
        assert np.array_equal(np.sign(term), (-1) ** j * (w1 > (n - d1 + j) * T1))
    assert sum(term for _, term in terms) == pytest.approx(total, **close)
    assert np.array_equal(enlarged, total)
    assert direct == pytest.approx(np.interp(dots, w1, total), **close)
    assert total[w1 > n * T1] == pytest.approx(0, **close)

    chance = stats.binom.pmf(d1, n, -np.expm1(-lam * T1))
    mean = (n - d1) * T1 + d1 * stats.truncexpon.mean(lam * T1, scale=1 / lam)
    assert total.sum() * (w1[1] - w1[0]) == pytest.approx(chance, rel=1e-3)
    assert np.average(w1, weights=total) == pytest.approx(mean, rel=1e-3)


def test_no_more_items_fail_than_are_tested():
    caption = explorers.law_explorer.view(n=2, d1=6).caption
    assert caption == "With n = 2 and d₁ = 2, 3 terms start at w₁ = [0.0, 0.5, 1.0]."
