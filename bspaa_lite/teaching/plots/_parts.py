"""Pieces that the figures of several chapters share."""

from __future__ import annotations

from matplotlib.axes import Axes

from ..._drawing.axes import shade_by_action as shade_by_action
from ..._util.checks import Floats
from ..style import GREY


def draw_oc(ax: Axes, x: Floats, curves: dict[str, Floats], good: float, bad: float) -> None:
    """Draw chances of accepting against `x`, with the places of a good and a bad lot marked.

    The operating characteristics of chapters 7, 11 and 12 are built on it. It adds no axis labels
    and no legend.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    x : ndarray
        A measure of the lot's quality, in rising order. The axis runs from 0 to the last.
    curves : dict of str to ndarray
        For each label, the chance of accepting at each `x`.
    good, bad : float
        The values of `x` for a good and a bad lot.
    """
    for label, chances in curves.items():
        ax.plot(x, chances, label=label)
    for place, label in ((good, "good lot"), (bad, "bad lot")):
        ax.axvline(place, color=GREY, ls=":", lw=1)
        ax.text(place, 1.04, label, color=GREY, ha="center")
    ax.set(xlim=(0, x[-1]), ylim=(-0.02, 1.02))
