"""The explorer of notebook 07: the operating characteristic of a plan for the oil example."""

import numpy as np
from matplotlib.figure import Figure

from ...examples import OIL, OIL_PLAN
from ...risk import acceptance_probability
from ..explorer import Slider, explorer, plan_from_sliders
from ..plots.deciding import plot_oc

GOOD, BAD = 0.005, 0.04  # mean lives of 200 and 25 minutes
RATES = np.linspace(0, 0.06, 49)


@explorer(
    n=Slider("items n", 1, 10, OIL_PLAN.n),
    t1=Slider("first stage ends t₁", 0, 80, OIL_PLAN.t1, 0.01),
    t2=Slider("test ends t₂", 0, 80, OIL_PLAN.t2, 0.01),
    m=Slider("raise if fewer than m", 0, 10, OIL_PLAN.m),
    acceleration=Slider("true acceleration φ", 1, 30, 16),
    reject=Slider("cost of rejecting", 10, 90, 30, 5),
)
def operating_characteristic(
    figure: Figure, n: int, t1: float, t2: float, m: int, acceleration: float, reject: float
) -> str:
    """The chance that a plan accepts a lot of the oil example, against the lot's true λ.

    One curve averages φ over its prior, and the other takes the true φ that you set. Dotted lines
    mark a good lot and a bad one, with mean lives of 200 and 25 minutes.

    Look for the curves parting at a low φ, meeting at m = 0, and steepening with more items. A
    higher cost of rejecting trades the producer's risk for the consumer's. Chapter 7 defines both.
    """
    plan, note = plan_from_sliders(n, t1, t2, m)
    problem, rates = OIL.replace(reject=reject), np.append(RATES, [GOOD, BAD])
    averaged = acceptance_probability(problem, plan, rates)
    given = acceptance_probability(problem, plan, rates, acceleration)
    curves = {"φ averaged over its prior": averaged[:-2], f"φ = {acceleration:g}": given[:-2]}
    plot_oc(RATES, curves, GOOD, BAD, ax=figure.subplots())
    return (
        f"{note}Averaged over φ, the producer's risk is {1 - averaged[-2]:.1%} and the consumer's "
        f"is {averaged[-1]:.1%}. If φ = {acceleration:g}, they are {1 - given[-2]:.1%} and "
        f"{given[-1]:.1%}."
    )
