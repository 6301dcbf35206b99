"""The explorers of chapter 1: one run of the adaptive test, and the likelihood of a record."""

import numpy as np
from matplotlib.figure import Figure

from ...lifetest import (
    Statistics,
    log_likelihood,
    maximum_likelihood,
    simulate_test,
    sufficient_statistics,
)
from ..explorer import Choice, Slider, explorer, plan_from_sliders
from ..plots.lifetest import plot_surface, plot_timeline

#: One seed for every setting, so that the items stay the same while the test changes.
SEED = 3


@explorer(
    rate=Slider("failure rate λ", 0.2, 8, 1.5, 0.1),
    acceleration=Slider("acceleration φ", 1, 10, 5, 0.5),
    n=Slider("items n", 1, 12, 5),
    m=Slider("raise if d₁ below m", 0, 12, 2),
    t1=Slider("look in at t₁", 0, 0.5, 0.2, 0.01),
    t2=Slider("stop at t₂", 0.05, 0.5, 0.3, 0.01),
)
def timeline_explorer(
    figure: Figure, rate: float, acceleration: float, n: int, m: int, t1: float, t2: float
) -> str:
    """One simulated run of a plan, on a lot whose true λ and φ are known.

    Each item is a bar, grey at normal stress and orange at raised stress. It ends in a cross if
    the item failed, and in a ring if it survived. Every setting uses the same random numbers.

    Raise λ until m items fail by t₁, and look for the orange vanishing: the stress then stays
    normal. Chapter 1 describes the test.
    """
    plan, note = plan_from_sliders(n, t1, t2, m)
    failures = simulate_test(plan, rate, acceleration, SEED)
    stats = sufficient_statistics(plan, failures)
    plot_timeline(plan, failures, figure.subplots())
    fewer, stress = ("fewer", "is raised") if stats.stress_raised else ("not fewer", "stays normal")
    return (
        f"{note}By t₁, {stats.d1} failed: {fewer} than m = {plan.m}, so the stress {stress}. "
        f"After t₁, {stats.d2} failed. {plan.n - len(failures)} survived."
    )


@explorer(
    w1=Slider("time on test w₁", 0.1, 3, 0.88, 0.02),
    d1=Slider("failures d₁", 0, 8, 1),
    w2=Slider("time on test w₂", 0.05, 1, 0.3, 0.01),
    d2=Slider("failures d₂", 0, 8, 2),
    stress=Choice("stress after t₁", ("raised", "normal")),
)
def likelihood_explorer(figure: Figure, w1: float, d1: int, w2: float, d2: int, stress: str) -> str:
    """The likelihood over (λ, φ), with its peak if it has one.

    Darker bands are more likely, in tenths of the greatest height. A dot marks the peak, and a
    dashed line the best λ when the data give no best φ.

    Look for the curved ridge, along which a lower λ is made up for by a higher φ. The peak goes
    if d₁ or d₂ is 0, and the bands turn vertical if the stress stays normal. Chapter 1 derives it.
    """
    stats = Statistics(w1, w2, d1, d2, stress == "raised")
    best = maximum_likelihood(stats)
    top_rate = max(6, 1.5 * (best.rate or 0))
    top_acceleration = max(20, 1.5 * (best.acceleration or 0))
    steps = np.linspace(0.01, 1, 160) ** 2  # crowded near 0, where a ridge is narrow
    rates, accelerations = np.meshgrid(top_rate * steps, top_acceleration * steps)
    heights = log_likelihood(stats, rates, accelerations)
    ax = plot_surface(rates, accelerations, np.exp(heights - heights.max()), figure.subplots())
    if best.rate and best.acceleration:
        ax.plot(best.rate, best.acceleration, "o", color="white", mec="black")
        return (
            f"The peak is at λ = {best.rate:.3g}, φ = {best.acceleration:.3g}. {best.note}".strip()
        )
    if best.rate:
        ax.axvline(best.rate, color="black", ls="--", lw=1)
        return f"The best λ is {best.rate:.3g}. {best.note}"
    return f"There is no peak. {best.note}"
