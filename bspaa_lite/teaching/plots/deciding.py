"""Figures for notebook 07: the fit, the verdict and the operating characteristic."""

from __future__ import annotations

from collections.abc import Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from ..._drawing.verdict import plot_margin as plot_margin
from ..._drawing.verdict import plot_posterior as plot_posterior
from ..._util.checks import Floats
from ..style import ACCEPT, GREY, PALETTE, REJECT
from ._parts import draw_oc


def plot_exponential_fit(times: Floats, title: str, colour: str, ax: Axes | None = None) -> None:
    """Plot the share of items still running, and the exponential curve with the same mean.

    Chapter 7 checks the oil data with it.

    Parameters
    ----------
    times : ndarray
        The failure times, in minutes. Every item must have failed.
    title : str
        The panel's title.
    colour : str
        The colour of the observed steps.
    ax : Axes, optional
        Where to draw. By default, the current axes.
    """
    ax = ax or plt.gca()
    t = np.linspace(0, 1.1 * times.max(), 200)
    steps = np.concatenate([[0], np.sort(times), t[-1:]])
    running = np.append(np.linspace(1, 0, len(times) + 1), 0)
    ax.step(steps, running, where="post", color=colour, label="observed")
    ax.plot(t, np.exp(-t / times.mean()), "--", color=GREY, label="exponential")
    ax.set(xlabel="minutes", ylabel="share still running", title=title)
    ax.legend()


def plot_losses(losses: dict[str, Sequence[float]], reject: float, ax: Axes | None = None) -> None:
    """Plot each lot's posterior loss under several priors, against the cost of rejecting.

    Chapter 7 uses it to see whether the prior changes a verdict.

    Parameters
    ----------
    losses : dict of str to sequence of float
        For each prior's name, the posterior loss of lots 1, 2 and so on. The first five priors
        are drawn.
    reject : float
        The cost of rejecting, C_r.
    ax : Axes, optional
        Where to draw. By default, the current axes.
    """
    ax = ax or plt.gca()
    for i, ((label, values), marker) in enumerate(zip(losses.items(), "os^Dv", strict=False)):
        lots = np.arange(1, len(values) + 1) + 0.14 * (i - (len(losses) - 1) / 2)
        ax.plot(lots, values, marker, color=PALETTE[i], label=label)
    top = ax.get_ylim()[1]
    ax.axhspan(0, reject, color=ACCEPT, alpha=0.12, lw=0)
    ax.axhspan(reject, top, color=REJECT, alpha=0.08, lw=0)
    ax.text(0.55, 0.03 * top, "accept", color=ACCEPT)
    ax.text(0.55, 0.93 * top, "reject", color=REJECT)
    ax.set(xlabel="lot", ylabel="posterior loss", ylim=(0, top))
    ax.set_xlim(left=0.45)
    ax.legend(title="prior", loc="upper left", bbox_to_anchor=(1, 1))


def plot_oc(
    rates: Floats, curves: dict[str, Floats], good: float, bad: float, ax: Axes | None = None
) -> None:
    """Plot operating characteristic curves, with the rates of a good and a bad lot marked.

    Chapter 7 reads the producer's and consumer's risks from them.

    Parameters
    ----------
    rates : ndarray
        Failure rates λ, per minute, in rising order.
    curves : dict of str to ndarray
        For each label, the chance of accepting at each rate, as from `acceptance_probability`.
    good, bad : float
        The failure rates, and not the mean lives, of a good and a bad lot.
    ax : Axes, optional
        Where to draw. By default, the current axes.
    """
    ax = ax or plt.gca()
    draw_oc(ax, rates, curves, good, bad)
    ax.set(xlabel="true failure rate λ, per minute", ylabel="P(accept | λ)")
    ax.legend(loc="upper right", frameon=True, edgecolor="none", framealpha=0.9)
