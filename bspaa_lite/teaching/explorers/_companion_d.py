"""The explorer for part D of the companion to chapter 9."""

from math import comb

import numpy as np
from matplotlib.figure import Figure
from scipy import interpolate, stats

from ..explorer import Slider, explorer
from ..style import PALETTE


@explorer(
    n=Slider("items n", 1, 6, 4),
    d1=Slider("failures d₁", 1, 6, 3),
    lam=Slider("failure rate λ", 1, 10, 3),
)
def law_explorer(figure: Figure, n: int, d1: int, lam: float) -> str:
    """The shifted gamma terms of Theorem C.1, adding up to the density of w₁ with d₁ failures.

    On the left are the terms, which alternate in sign, and their sum, for t₁ = 0.5. On the right
    the sum is enlarged. The dots are an independent route: the likelihood times a B-spline.

    Look for the terms cancelling beyond n t₁. It belongs to part D of the companion to chapter 9.
    """
    t1, d1 = 0.5, min(d1, n)
    w1 = t1 * (n - d1 + (np.arange(-20, 80 * d1 + 40) + 0.5) / 80)  # never on a knot
    j = np.arange(d1 + 1)
    shifts, ways = (n - d1 + j) * t1, [comb(n, d1) * comb(d1, i) * (-1) ** i for i in range(d1 + 1)]
    terms = ways * np.exp(-lam * shifts) * stats.gamma.pdf(w1[:, None], d1, shifts, 1 / lam)
    volume = np.nan_to_num(interpolate.BSpline.basis_element(shifts, extrapolate=False)(w1))
    direct = comb(n, d1) * lam**d1 * np.exp(-lam * w1) * t1 ** (d1 - 1) * volume

    left, right = figure.subplots(1, 2, sharex=True)
    left.plot(w1, terms, color=PALETTE[2], linestyle="--", label=["the terms"] + ["_"] * d1)
    right.plot(w1[::10], direct[::10], "o", color=PALETTE[0], ms=4, label="B-spline", zorder=3)
    for ax in (left, right):
        ax.plot(w1, terms.sum(axis=1), color=PALETTE[1], label="their sum")
        ax.set(xlabel="w₁", ylabel=f"density, with d₁ = {d1}")
        ax.legend()
    return f"With n = {n} and d₁ = {d1}, {d1 + 1} terms start at w₁ = {shifts.tolist()}."
