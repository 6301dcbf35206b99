"""The explorer of notebook 12: the power supplies' test, on lots of another shape."""

import numpy as np
from matplotlib.figure import Figure
from scipy.special import bdtr

from ..._util.checks import Floats
from ...losses import WarrantyLoss
from ...model import Costs, Problem
from ...posterior.exposure import rate_rule
from ...priors import Gamma, Uniform, cached_rule
from ..explorer import Slider, explorer
from ..plots.weibull import plot_warranty_oc, plot_wear

WARRANTY, ITEMS = 8760, 62
PROBLEM = Problem(
    Gamma(3, 120_000), Uniform(8, 20), WarrantyLoss(300_000, WARRANTY), Costs(60, 45, 4, 2, 55_000)
)
GOOD, BAD = 1 / 150_000, 1 / 20_000
SHARES = np.linspace(0, 0.6, 61)


def _at_most(count: int | np.ndarray, rates: Floats, shape: float, hours: float) -> Floats:
    """The chance of at most `count` failures at each rate, averaged over φ."""
    phi = cached_rule(PROBLEM.acceleration_prior, 128)
    hazard = np.outer(rates * WARRANTY, (phi.points * hours / WARRANTY) ** shape)
    return bdtr(count, ITEMS, -np.expm1(-hazard)) @ phi.weights


def _extra_costs(shape: float, hours: float) -> Floats:
    """What accepting on up to 0, 1, ... failures adds to the cost of always rejecting."""
    lam = rate_rule(PROBLEM, 8, ITEMS * WARRANTY)
    passes = _at_most(np.arange(ITEMS + 1)[:, None, None], lam.points, shape, hours)
    return passes @ (lam.weights * (PROBLEM.loss(lam.points) - PROBLEM.costs.reject))


@explorer(
    shape=Slider("true shape", 0.5, 4, 2, 0.1),
    assumed=Slider("assumed shape", 0.5, 4, 1, 0.1),
    hours=Slider("hours on test", 100, 700, 250, 10),
)
def shape_explorer(figure: Figure, shape: float, assumed: float, hours: float) -> str:
    """The power supplies' test, when the Weibull shape is not the one that its rule assumes.

    Left: the share of a bad lot that has failed by each age, under each shape. The band holds the
    ages at which the test may end. Right: the operating characteristic that the rule promises,
    and the true one. The rule accepts on the best count of failures for the assumed shape.

    Look for bad lots passing when the true shape is the higher: wear-out hides from a test that
    ends well before the warranty's age. Chapter 12 explains it.
    """
    allowed = int(_extra_costs(assumed, hours).argmin())
    left, right = figure.subplots(1, 2)
    shapes = {f"assumed: shape {assumed:.2g}": assumed, f"true: shape {shape:.2g}": shape}
    ages = np.linspace(0, 1.65 * WARRANTY, 200)
    worn = {name: -np.expm1(-BAD * WARRANTY * (ages / WARRANTY) ** k) for name, k in shapes.items()}
    slowest, fastest = PROBLEM.acceleration_prior.support()
    plot_wear(ages, worn, (slowest * hours, fastest * hours), WARRANTY, left)
    left.set(ylim=(0, 1), ylabel="share of a bad lot failed")
    rates, marks = -np.log1p(-SHARES) / WARRANTY, np.array([GOOD, BAD])
    curves = {name: _at_most(allowed, rates, k, hours) for name, k in shapes.items()}
    good, bad = -np.expm1(-marks * WARRANTY)
    plot_warranty_oc(SHARES, curves, good, bad, right)
    promised, real = (_at_most(allowed, marks, k, hours) for k in (assumed, shape))
    return (
        f"The rule accepts on at most {allowed} of {ITEMS} failing. It promises a producer's risk "
        f"of {1 - promised[0]:.1%} and a consumer's risk of {promised[1]:.1%}. They are really "
        f"{1 - real[0]:.1%} and {real[1]:.1%}."
    )
