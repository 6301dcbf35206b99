"""One look for every figure. The colours are Okabe and Ito's colour-blind-safe set."""

from typing import Any

import matplotlib as mpl
from cycler import cycler

ACCEPT = "#0072B2"
REJECT = "#D55E00"
RAISED = "#E69F00"
GREY = "#777777"

#: For curves that mean neither accept nor reject.
PALETTE = ("#222222", "#009E73", "#CC79A7", "#56B4E9", RAISED, GREY)
FAMILY = {"bspaa": PALETTE[1], "cbsp": PALETTE[2], "cbspa": RAISED}

STYLE: dict[Any, Any] = {
    "figure.figsize": (7.0, 3.6),
    "figure.dpi": 100,
    "figure.facecolor": "white",  # opaque, so that labels can be read in a dark theme
    "figure.constrained_layout.use": True,
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.formatter.useoffset": False,
    "font.size": 10,
    "legend.frameon": False,
    "lines.linewidth": 1.8,
    "lines.markersize": 6,
}
_LARGE: dict[Any, Any] = {
    "figure.figsize": (8.4, 4.6),
    "axes.titlesize": 16,
    "font.size": 14,
    "lines.linewidth": 3,
    "lines.markersize": 9,
}


def use_style(*, large: bool = False) -> None:
    """Draw the figures that follow in the course's style.

    It changes Matplotlib's `rcParams`. Every notebook, from chapter 0 on, calls it at the start.

    Parameters
    ----------
    large : bool, default False
        Whether to use larger figures, type and lines, for a lecture room.
    """
    mpl.rcParams.update((STYLE | _LARGE) if large else STYLE)
