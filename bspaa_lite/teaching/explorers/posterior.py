"""The explorer of chapter 2: from the four statistics to the posterior and the verdict."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...examples import BASE
from ...lifetest import Statistics
from ...posterior import Posterior
from ...priors import Uniform
from ..explorer import Choice, Slider, explorer
from ..style import GREY, PALETTE


@explorer(
    w1=Slider("time on test w₁", 0, 3, 0.4, 0.02),
    d1=Slider("failures d₁", 0, 10, 1),
    w2=Slider("time on test w₂", 0, 1, 0.1, 0.01),
    d2=Slider("failures d₂", 0, 10, 2),
    l=Slider("largest φ, l", 2, 30, 10),
    stress=Choice("stress after t₁", ("raised", "normal")),
)
def posterior_explorer(
    figure: Figure, w1: float, d1: int, w2: float, d2: int, l: int, stress: str
) -> str:
    """Both marginal posteriors of the base example, over their priors.

    Left: the failure rate λ. Right: the acceleration factor φ. The priors are dashed, and the
    caption gives the posterior loss and the verdict.

    Look for more time on test moving λ down, and more failures moving it up. If the stress stays
    normal, nothing is learnt about φ. Chapter 2 derives the posterior.
    """
    problem = BASE.replace(high=l)
    posterior = Posterior(problem, Statistics(w1, w2, d1, d2, stress == "raised"))
    mean = posterior.rate_moment()
    rates = np.linspace(0, max(10, 2 * mean), 301)
    accelerations = np.linspace(1, l, 301)
    panels = (
        ("failure rate λ", rates, problem.rate_prior, posterior.rate_pdf),
        ("acceleration factor φ", accelerations, Uniform(1, l), posterior.acceleration_pdf),
    )
    for ax, (name, points, prior, density) in zip(figure.subplots(1, 2), panels, strict=True):
        before, after = prior.pdf(points), density(points)
        ax.plot(points, after, color=PALETTE[1], label="posterior")
        ax.plot(points, before, color=GREY, ls="--", label="prior")
        ax.set(xlabel=name, ylim=(0, 1.15 * max(before.max(), after.max())))
        ax.yaxis.set_major_locator(MaxNLocator(4))
    figure.axes[0].set_ylabel("density")
    figure.axes[0].legend()
    reject = problem.costs.reject
    return (
        f"Posterior means: λ {mean:.3f}, φ {posterior.acceleration_moment():.3f}. "
        f"The posterior loss is {posterior.loss:.3f} against {reject:g} for rejecting, so "
        f"{'accept' if posterior.loss <= reject else 'reject'} the lot."
    )
