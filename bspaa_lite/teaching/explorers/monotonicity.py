"""Explorers for chapter 3: the accept region, and a prior under which long lives look bad."""

import numpy as np
from matplotlib.figure import Figure

from ...decision import w1_threshold, w2_threshold
from ...examples import BASE, BASE_PLAN
from ...lifetest import Statistics
from ...posterior import Posterior, posterior_loss
from ...priors import Discrete
from ..explorer import Slider, explorer
from ..plots.monotonicity import plot_accept_region, plot_belief, plot_mixed_loss


@explorer(
    reject=Slider("cost of rejecting", 10, 60, 30),
    d1=Slider("failures before t₁", 0, BASE_PLAN.n, 1),
    d2=Slider("failures after t₁", 0, BASE_PLAN.n, 2),
    high=Slider("largest φ, l", 2, 30, 10),
)
def accept_region(figure: Figure, reject: float, d1: int, d2: int, high: float) -> str:
    """The times on test (w₁, w₂) at which the base plan accepts, for given counts of failures.

    The lot is accepted above the threshold c(w₂), which reaches 0 at w₂ = c₁. The dashed box holds
    the outcomes that the plan can give with these counts.

    Look for whether the threshold crosses the box. If it does, the failure times decide; if not,
    the counts are enough. Chapter 3 derives the thresholds.
    """
    problem, plan = BASE.replace(reject=reject, high=high), BASE_PLAN
    alive, raised = plan.n - d1, d1 < plan.m
    note = f"The plan has {plan.n} items, so d₂ = {alive} is used. " if d2 > alive else ""
    d2 = min(d2, alive)
    c1 = w2_threshold(problem, d1, d2, raised)
    w2 = np.union1d(np.linspace(0, 1.15 * max(c1, plan.n * plan.delta), 60), [c1])
    threshold = w1_threshold(problem, w2, d1, d2, raised)
    plot_accept_region(w2, threshold, plan, d1, d2, ax=figure.subplots())

    shortest_and_longest = (
        np.array([alive, plan.n]) * plan.t1,
        np.array([alive - d2, alive]) * plan.delta,
    )
    worst, best = posterior_loss(problem, *shortest_and_longest, d1, d2, raised)
    verdict = "the failure times decide"
    if worst <= reject or best > reject:
        verdict = f"the lot is always {'accepted' if worst <= reject else 'rejected'}"
    return f"{note}c(0) = {threshold[0]:.3f} and c₁ = {c1:.3f}. With these counts {verdict}."


@explorer(
    fast=Slider("the larger φ", 3, 40, 20),
    chance=Slider("prior chance of φ = 2", 0.05, 0.95, 0.5, 0.05),
    d2=Slider("failures after t₁", 0, 8, 4),
    w1=Slider("w₁", 0, 2, 0.5, 0.1),
)
def two_speeds(figure: Figure, fast: float, chance: float, d2: int, w1: float) -> str:
    """A prior with two values of φ, under which longer lives can count against the lot.

    Left: the posterior loss against w₂, between the losses if φ were known to be 2 or the larger
    value. Right: the posterior probability of each value. Nothing failed before t₁.

    Look for the solid curve rising where belief swings to φ = 2, and for the rise vanishing as
    the two values come together. Chapter 3 explains this counterexample.
    """
    phis, w2 = (2, fast), np.linspace(0, 1, 101)
    problem = BASE.replace(acceleration_prior=Discrete(phis, (chance, 1 - chance)))
    loss = posterior_loss(problem, w1, w2, 0, d2)
    known = [posterior_loss(BASE.replace(acceleration_prior=phi), w1, w2, 0, d2) for phi in phis]
    slow = [Posterior(problem, Statistics(w1, w, 0, d2)).acceleration_pdf(phis[0]) for w in w2]
    left, right = figure.subplots(1, 2)
    plot_mixed_loss(w2, phis, np.transpose(known), loss, ax=left)
    plot_belief(w2, phis, np.array(slow), ax=right)

    rising = np.flatnonzero(np.diff(loss) > 0)
    if not rising.size:
        return "The posterior loss falls all the way across: here longer lives favour the lot."
    start, end = rising[0], rising[-1] + 1
    return (
        f"The posterior loss rises from {loss[start]:.2f} at w₂ = {w2[start]:.2f} "
        f"to {loss[end]:.2f} at w₂ = {w2[end]:.2f}."
    )
