"""Axes, labels, legends and shading."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator
from numpy.typing import NDArray

from .._util.checks import Floats
from .._util.display import number_text
from .style import ACCEPT, REJECT

PLAIN_NUMBERS = FuncFormatter(lambda value, _: number_text(value))


def can_draw(text: str) -> bool:
    """Whether the current font has every character of `text`."""
    glyphs = get_font(findfont(FontProperties())).get_charmap()
    return all(ord(letter) in glyphs for letter in text)


def label_x(ax: Axes, text: str, unit: str) -> None:
    """The unit is a user's text: it is never a formula, and is left out if it cannot be drawn."""
    drawable = 0 < len(unit) <= 40 and can_draw(unit)
    ax.set_xlabel(f"{text} ({unit})" if drawable else text, parse_math=False)


def legend_above(ax: Axes) -> None:
    """Put a compact legend in a row above the axes."""
    tight = {"borderaxespad": 0, "columnspacing": 1, "handlelength": 1.5}
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, fontsize=9, **tight)


def set_mtbf_axis(ax: Axes, low: float, high: float, text: str, unit: str) -> None:
    """Make the x axis logarithmic, with marks written in full and far enough apart for that.

    The figures of chapter 10 use it for the MTBF.

    Parameters
    ----------
    ax : Axes
        The axes to change.
    low, high : float
        The ends of the axis, both above 0.
    text : str
        The axis label.
    unit : str
        Follows the label in brackets, unless it is empty, very long or cannot be drawn.
    """
    ax.set(xscale="log", xlim=(low, high))
    marks = (1, 2, 5) if high < 60 * low else (1, 3) if high < 1000 * low else (1,)
    ax.xaxis.set_major_locator(LogLocator(subs=marks) if high > 8 * low else MaxNLocator(5))
    ax.xaxis.set_major_formatter(PLAIN_NUMBERS)
    ax.xaxis.set_minor_locator(NullLocator())
    label_x(ax, text, unit)


def shade_by_action(
    ax: Axes, x: Floats, density: Floats, accept: NDArray[np.bool_], labels: tuple[str, str]
) -> None:
    """Fill under a density in the colour of the cheaper action.

    `plot_posterior` in chapter 7 and `plot_mtbf` in chapter 10 are shaded with it.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    x : ndarray
        Points along the axis, in order.
    density : ndarray
        The density at each point.
    accept : ndarray of bool
        Whether accepting is the cheaper action at each point.
    labels : tuple of str
        The legend's labels for accepting, and for rejecting.
    """
    for side, colour, label in zip((accept, ~accept), (ACCEPT, REJECT), labels, strict=True):
        if side.any():
            touching = side | np.append(side[1:], False)  # so that no gap shows between the sides
            ax.fill_between(
                x, density, where=touching.tolist(), color=colour, alpha=0.35, lw=0, label=label
            )
