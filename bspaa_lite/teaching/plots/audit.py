"""Figures for the audit of the paper's tables."""

from __future__ import annotations

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from ...paper.entry import Rows
from ...paper.rows import read_number
from ..style import FAMILY, GREY

FLOOR = 1e-4  # smaller differences are drawn here, since a log scale has no zero


def risk_differences(rows: Rows, family: str) -> np.ndarray:
    """Two measures of what is wrong with each risk that the paper prints for one family.

    `plot_differences` draws them in chapter 9.

    Parameters
    ----------
    rows : sequence of RowAudit
        Audited rows of the paper's tables.
    family : {"bspaa", "cbsp", "cbspa"}
        Whose columns to take.

    Returns
    -------
    ndarray, shape (cells, 2)
        For each readable cell: how far its printed risk is from its plan's true risk, and how much
        the family's best plan saves over its plan.
    """
    cells = (row.cells[family] for row in rows)
    return np.array(
        [
            (abs(risk - cell.actual.risk), cell.gap)
            for cell in cells
            if cell.actual and (risk := read_number(cell.printed.risk)) is not None
        ]
    )


def plot_differences(rows: Rows, family: str, tolerance: float, ax: Axes | None = None) -> Axes:
    """Plot the two `risk_differences` against each other, with one dot for each cell.

    Those in the shaded corner pass both tests. Chapter 9 uses it on the paper's Tables 3 to 9.

    Parameters
    ----------
    rows : sequence of RowAudit
        Audited rows of those tables.
    family : {"bspaa", "cbsp", "cbspa"}
        Whose columns to take.
    tolerance : float
        The largest difference in risk that passes.
    ax : Axes, optional
        Where to draw. By default, the current axes.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    ax = ax or plt.gca()
    x, y = np.log10(np.maximum(risk_differences(rows, family), FLOOR)).T
    edge, limit = np.log10(FLOOR) - 0.2, np.log10(tolerance)
    ax.fill_between([edge, limit], edge, limit, color=GREY, alpha=0.15, linewidth=0)
    ax.axvline(limit, color=GREY, linestyle="--", linewidth=1)
    ax.axhline(limit, color=GREY, linestyle="--", linewidth=1)
    ax.scatter(x, y, s=26, color=FAMILY[family], alpha=0.65, linewidths=0)
    labels = ["≤ 0.0001", "0.001", "0.01", "0.1", "1", "10"]
    ax.set_xticks(range(-4, 2), labels)
    ax.set_yticks(range(-4, 1), labels[:-1])
    ax.set(
        xlim=(edge, 1.2), ylim=(edge, 0.1), title=f"The {family.upper()} columns of Tables 3 to 9"
    )
    ax.set(xlabel="printed risk's distance from its plan's risk", ylabel="saved by the best plan")
    return ax
