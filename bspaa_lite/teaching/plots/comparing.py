"""Figures for chapter 6: sweeps of one parameter, and the map of winners."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, to_rgba

from ...risk import no_test_risk
from ..sensitivity import Row
from ..style import ACCEPT, FAMILY, GREY, REJECT, STYLE
from .search import FAMILY_LINE

#: A marker and a colour for each kind of plan. The marker is enough by itself.
KINDS = {
    "reject untested": ("x", REJECT),
    "always raise": ("^", FAMILY["cbspa"]),
    "adapt": ("o", FAMILY["bspaa"]),
    "never raise": ("s", FAMILY["cbsp"]),
    "accept untested": ("+", ACCEPT),
}
AXIS_LABELS = {
    "shape": "prior shape α",
    "rate": "prior rate β",
    "high": "largest acceleration $l$",
    "a0": "constant term of the loss $a_0$",
    "a1": "linear term of the loss $a_1$",
    "reject": "cost of rejecting $C_r$",
    "salvage": "salvage value $v_s$",
    "time": "cost of time $C_t$",
    "stress": "cost of stressing an item $C_a$",
}


def _values(rows: Sequence[Row], parameter: str, ax: Axes) -> list[float]:
    """The swept values, with the horizontal axis made ready for them."""
    ax.set_xlabel(AXIS_LABELS[parameter])
    if parameter == "high":
        ax.set_xscale("log")
        ax.set_xticks([2, 5, 10, 20, 50, 100], ["2", "5", "10", "20", "50", "100"])
    return [getattr(row.setting, parameter) for row in rows]


def plot_kinds(
    rows: Sequence[Row],
    x: Callable[[Row], float],
    y: Callable[[Row], float],
    ax: Axes | None = None,
) -> Axes:
    """Plot one point for each row, marked by the kind of plan that wins there.

    Chapter 6 uses it. The points are labelled, but it adds no legend.

    Parameters
    ----------
    rows : sequence of Row
        Rows of the stored study, as from `sensitivity.stored_sweep`.
    x, y : callable
        Each takes a row, and returns that coordinate of its point.
    ax : Axes, optional
        Where to draw. By default, the current axes.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    ax = ax or plt.gca()
    for kind, (marker, colour) in KINDS.items():
        if points := [(x(row), y(row)) for row in rows if row.kind == kind]:
            ax.plot(*zip(*points, strict=True), marker, color=colour, mew=1.6, label=kind)
    return ax


def plot_risks(rows: Sequence[Row], parameter: str, ax: Axes | None = None) -> Axes:
    """Plot the least risk of each family along a sweep.

    The BSPAA's points show which kind of plan it is. This is the left panel of chapter 6's
    `plot_sweeps`.

    Parameters
    ----------
    rows : sequence of Row
        A sweep, from `sensitivity.stored_sweep`.
    parameter : str
        The name of what was swept, such as "stress".
    ax : Axes, optional
        Where to draw. By default, the current axes.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    ax = ax or plt.gca()
    values = _values(rows, parameter, ax)
    if any(row.cbsp.plan.n == 0 for row in rows):  # otherwise it is far above the rest
        problem, fine = rows[0].setting.problem, np.linspace(values[0], values[-1], 109)
        untested = [no_test_risk(problem.replace(**{parameter: value})) for value in fine]
        ax.plot(fine, untested, color=GREY, lw=1, label="no test")
    for family in ("cbsp", "cbspa"):
        risks = [getattr(row, family).risk for row in rows]
        ax.plot(values, risks, FAMILY_LINE[family], color=FAMILY[family], label=family.upper())
    plot_kinds(rows, lambda row: getattr(row.setting, parameter), lambda row: row.bspaa.risk, ax)
    ax.set_ylabel("least risk")
    return ax


def plot_savings(rows: Sequence[Row], parameter: str, ax: Axes | None = None) -> Axes:
    """Plot RRS₁ and RRS₂ along a sweep, with the smaller of the two shaded.

    They are the percentages that the BSPAA saves over the CBSP and the CBSPA. Chapter 6 calls the
    smaller one the gain.

    Parameters
    ----------
    rows : sequence of Row
        A sweep, from `sensitivity.stored_sweep`.
    parameter : str
        The name of what was swept, such as "stress".
    ax : Axes, optional
        Where to draw. By default, the current axes.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    ax = ax or plt.gca()
    values = _values(rows, parameter, ax)
    savings = np.array([(row.rrs1, row.rrs2) for row in rows])
    for family, saving, name in zip(("cbsp", "cbspa"), savings.T, ("RRS₁", "RRS₂"), strict=True):
        label = f"{name}, over {family.upper()}"
        ax.plot(values, saving, FAMILY_LINE[family], color=FAMILY[family], label=label)
    ax.fill_between(
        values, savings.min(axis=1), color=FAMILY["bspaa"], alpha=0.5, lw=0, label="gain"
    )
    ax.set(ylabel="BSPAA saves (%)", ylim=(0, None))
    return ax


def plot_sweeps(*sweeps: tuple[Sequence[Row], str, str]) -> None:
    """Plot the risks and the savings of each sweep side by side, under one legend.

    It makes a new figure, with a row of panels for each sweep. Chapter 6 uses it.

    Parameters
    ----------
    *sweeps : tuple
        Each is (rows, parameter, title): what `sensitivity.stored_sweep` returned, the name of
        what was swept, and a title for its panels.
    """
    with plt.rc_context(STYLE):  # the panels are too small for large type
        figure, axes = plt.subplots(
            len(sweeps), 2, figsize=(7.8, 0.9 + 2.3 * len(sweeps)), squeeze=False
        )
        for (rows, parameter, title), (left, right) in zip(sweeps, axes, strict=True):
            plot_risks(rows, parameter, left).set_title(title)
            plot_savings(rows, parameter, right)
        drawn = {line.get_label(): line for ax in axes[:, 0] for line in ax.lines}
        names = [name for name in ("CBSP", "CBSPA", "no test", *KINDS) if name in drawn]
        figure.legend(
            [drawn[name] for name in names],
            [f"best: {name}" if name in KINDS else name for name in names],
            loc="outside lower center",
            ncols=5 if len(names) <= 5 else 4,
            fontsize=9,
        )
        axes[0, 1].legend(fontsize=9)


def plot_winners(sweeps: Mapping[str, Sequence[Row]], ax: Axes | None = None) -> Axes:
    """Plot a strip for each swept parameter: the kind of plan that wins, and the largest gain.

    The settings are evenly spaced along a strip, whatever their values. Chapter 6 uses it.

    Parameters
    ----------
    sweeps : mapping of str to sequence of Row
        For each parameter's name, its `sensitivity.stored_sweep`.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    ax = ax or plt.subplots(figsize=(9, 5.8))[1]
    for level, (parameter, rows) in enumerate(sweeps.items()):
        place = dict(zip(rows, np.linspace(0, 1, len(rows)), strict=True))
        plot_kinds(rows, place.__getitem__, dict.fromkeys(rows, level).__getitem__, ax)
        for row, x, side in ((rows[0], -0.04, "right"), (rows[-1], 1.04, "left")):
            ax.text(x, level, f"{getattr(row.setting, parameter):g}", ha=side, va="center")
        gain = max(min(row.rrs1, row.rrs2) for row in rows)
        ax.text(1.42, level, f"{gain:.2f}%", ha="right", va="center", weight="bold")
    ax.text(1.42, -0.85, "largest gain", ha="right", va="center", weight="bold")
    ax.set_yticks(range(len(sweeps)), [AXIS_LABELS[parameter] for parameter in sweeps])
    ax.set(xlim=(-0.2, 1.42), ylim=(len(sweeps) - 0.5, -1.3), xticks=[], frame_on=False)
    ax.tick_params(length=0)
    drawn = {line.get_label(): line for line in ax.lines}
    key = [drawn[kind] for kind in KINDS if kind in drawn]
    ax.figure.legend(handles=key, loc="outside lower center", ncols=3)
    return ax


def plot_map(rows: Sequence[Row], ax: Axes | None = None) -> Axes:
    """Plot which kind of plan wins, over a grid of the costs of rejecting and of stress.

    Chapter 6 uses it.

    Parameters
    ----------
    rows : sequence of Row
        One for every pair of C_r and C_a on the grid, as from `sensitivity.stored_map`.
    ax : Axes, optional
        Where to draw. By default, the current axes.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    ax = ax or plt.gca()
    kinds = {(row.setting.reject, row.setting.stress): row.kind for row in rows}
    rejects, stresses = (sorted(set(axis)) for axis in zip(*kinds, strict=True))
    codes = [[list(KINDS).index(kinds[r, s]) for r in rejects] for s in stresses]
    tints = ListedColormap([to_rgba(colour, 0.22) for _, colour in KINDS.values()])
    ax.pcolormesh(rejects, stresses, codes, cmap=tints, vmin=-0.5, vmax=len(KINDS) - 0.5)
    plot_kinds(rows, lambda row: row.setting.reject, lambda row: row.setting.stress, ax)
    ax.set(xlabel=AXIS_LABELS["reject"], ylabel=AXIS_LABELS["stress"])
    ax.set(xticks=rejects[1::2], yticks=stresses[::2])
    return ax
