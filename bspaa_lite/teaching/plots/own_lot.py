"""Figures for notebook 10 and its form, in an engineer's terms: MTBF, and hours on the clock."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from ..._drawing.axes import PLAIN_NUMBERS
from ..._drawing.axes import set_mtbf_axis as set_mtbf_axis
from ..._drawing.timeline import plot_failures as plot_failures
from ..._drawing.verdict import plot_acceptance as plot_acceptance
from ..._drawing.verdict import plot_mtbf as plot_mtbf
from ..._util.checks import Floats
from ..._util.display import number_text


def plot_savings_grid(
    items: Sequence[int], hours: Sequence[float], savings: Floats, ax: Axes | None = None
) -> None:
    """Plot what each test saves, as a shaded table with a row for each number of items.

    The largest saving is in bold. Chapter 10 uses it.

    Parameters
    ----------
    items : sequence of int
        The numbers of items on test, n, from the bottom row up.
    hours : sequence of float
        The hours at the higher stress, one for each column.
    savings : ndarray, shape (len(items), len(hours))
        What each test saves. It is printed as a whole number.
    ax : Axes, optional
        Where to draw. By default, the current axes.
    """
    ax = ax or plt.gca()
    ax.imshow(
        savings, origin="lower", aspect="auto", cmap="Greens", vmin=0, vmax=1.7 * savings.max()
    )
    for (row, column), saving in np.ndenumerate(savings):
        text = f"{round(saving):,}".replace("-", "−")
        weight = "bold" if saving == savings.max() else None
        ax.text(column, row, text, ha="center", va="center", fontsize=9, weight=weight)
    ax.set_xticks(range(len(hours)), [number_text(time) for time in hours])
    ax.set_yticks(range(len(items)), [str(n) for n in items])
    ax.set(xlabel="hours at the higher stress", ylabel="items on test")


def plot_regrets(
    factors: Sequence[float], regrets: Mapping[str, Sequence[Mapping[str, float]]]
) -> None:
    """Plot what a wrong input costs, in a new figure with a panel for each input.

    Chapter 10 defines this regret, and older copies of the chapter call this function.

    Parameters
    ----------
    factors : sequence of float
        The true value of an input divided by the stated one, at each point.
    regrets : mapping of str to sequence of mapping
        For each of two or more inputs, one mapping for each factor. That gives the needless cost,
        in pounds, of three courses of action, by their labels.
    """
    figure, axes = plt.subplots(1, len(regrets), sharey=True, figsize=(7.8, 3.4))
    for ax, (name, cases) in zip(axes, regrets.items(), strict=True):
        for label, look in zip(cases[0], ("o-", "s-", "--"), strict=True):
            ax.semilogx(factors, [case[label] for case in cases], look, label=label, ms=4)
        ax.set_xticks(factors, [f"{factor:g}" for factor in factors])
        ax.xaxis.set_minor_locator(NullLocator())
        ax.set(title=name, xlabel="truth ÷ stated")
    axes[0].set_ylabel("needless cost (£)")
    axes[0].yaxis.set_major_formatter(PLAIN_NUMBERS)
    figure.legend(handles=axes[0].lines, loc="outside upper center", ncols=3)
