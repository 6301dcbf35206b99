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

    The three arrays have one shape, as from `numpy.meshgrid`.
    """
    heights = np.asarray(heights, dtype=float)
    ax = ax or plt.subplots()[1]
    ax.contourf(
        rates, accelerations, heights / heights.max(), np.linspace(0.1, 1, 10), cmap="Greens"
    )
    ax.set(xlabel="failure rate λ", ylabel="acceleration factor φ")
    return ax
