"""Pictures of one life test: its items on a timeline, and its likelihood."""

from __future__ import annotations

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ..._drawing.timeline import plot_timeline as plot_timeline


def plot_surface(
    rates: ArrayLike, accelerations: ArrayLike, heights: ArrayLike, ax: Axes | None = None
) -> Axes:
    """Shade a likelihood or a density over (λ, φ), in tenths of its greatest height.

    Chapters 1 and 2 use it. The three arrays have one shape, as from `numpy.meshgrid`.

    Parameters
    ----------
    rates : array_like
        The failure rate λ at each point of the grid.
    accelerations : array_like
        The acceleration factor φ at each point.
    heights : array_like
        The height at each point, on any scale, and not its logarithm.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    heights = np.asarray(heights, dtype=float)
    ax = ax or plt.subplots()[1]
    ax.contourf(
        rates, accelerations, heights / heights.max(), np.linspace(0.1, 1, 10), cmap="Greens"
    )
    ax.set(xlabel="failure rate λ", ylabel="acceleration factor φ")
    return ax
