"""The explorer of chapter 15: what a sample of good and bad items is worth, as lots differ."""

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy import stats

from ..explorer import Slider, explorer
from ..style import GREY, PALETTE, REJECT

_INSPECT = 2


def _acceptance_number(n: NDArray[np.int_], a: float, b: float, escape: float) -> NDArray[np.int_]:
    return np.floor(_INSPECT / escape * (a + b + n) - a).astype(int)


def _bills(lot: int, a: float, b: float, escape: float) -> NDArray[np.float64]:
    """The Bayes risk of every sample size from 0 to `lot`, each with its Bayes rule."""

    def cost(n: NDArray[np.int_] | int, d: NDArray[np.int_] | int) -> NDArray[np.float64]:
        return np.minimum(_INSPECT, escape * (a + d) / (a + b + n))

    # One more item lowers the mean cost only at the one count d where it can turn the decision.
    n = np.arange(lot)
    d = np.clip(_acceptance_number(n + 1, a, b, escape), 0, n)
    defective = (a + d) / (a + b + n)
    afterwards = defective * cost(n + 1, d + 1) + (1 - defective) * cost(n + 1, d)
    gains = stats.betabinom.pmf(d, n, a, b) * (cost(n, d) - afterwards)
    per_item = cost(0, 0) - np.append(0, np.cumsum(gains))
    sizes = np.arange(lot + 1)
    return _INSPECT * sizes + (lot - sizes) * per_item


@explorer(
    weight=Slider("lots alike, a + b", 8, 8000, 80, 0.1, log=True),
    lot=Slider("lot size N", 50, 50_000, 5000, 0.1, log=True),
    percent=Slider("mean defect rate, %", 0.5, 4, 1.5, 0.1),
    escape=Slider("cost of an escape", 25, 400, 100, 25),
)
def inspection_explorer(
    figure: Figure, weight: float, lot: float, percent: float, escape: float
) -> str:
    """What a sample of good and bad items is worth, as lots differ more or less.

    Left: the Beta(a, b) prior of the defect rate p, and the break-even rate. Right: the Bayes
    risk at each sample size n, with a dot at the best, beside the costs with no sample and with p
    known. Inspecting an item costs 2. An escape is a defective item that is shipped.

    Raise a + b, and look for those two lines closing in until sampling stops paying.
    Chapter 15 derives the plan (n, c).
    """
    lot, mean, break_even = round(lot), percent / 100, _INSPECT / escape
    a, b = mean * weight, (1 - mean) * weight
    bills = _bills(lot, a, b, escape)
    n = int(np.argmin(bills.round(6)))  # of sizes that differ only by rounding, the smallest
    escapes = mean * stats.beta.cdf(break_even, a + 1, b)
    known = lot * (escape * escapes + _INSPECT * stats.beta.sf(break_even, a, b))

    left, right = figure.subplots(1, 2)
    rates = np.linspace(0.0005, 0.09, 400)
    left.plot(100 * rates, stats.beta.pdf(rates, a, b) / 100)
    left.axvline(100 * break_even, color=REJECT, linestyle="--", label="break-even")
    left.set(xlabel="defect rate p, %", ylabel="density", title="How lots differ", ylim=(0, None))
    right.plot(bills[: max(4 * n, 100) + 1], color=PALETTE[1])
    right.plot(n, bills[n], "o", color=PALETTE[1])
    right.axhline(bills[0], color=GREY, linestyle="--", label="no sample")
    right.axhline(known, color=GREY, linestyle=":", label="p known")
    right.set(xlabel="sample size n", ylabel="Bayes risk", title="What each sample costs")
    figure.legend(loc="outside lower center", ncols=3)

    if n == 0:
        action = "accept every lot unseen" if mean <= break_even else "inspect every item"
        return f"Do not sample: {action}, for {bills[0]:,.2f} a lot. With p known: {known:,.2f}."
    c = _acceptance_number(np.array(n), a, b, escape)
    return (
        f"The best plan is ({n}, {c}). It costs {bills[n]:,.2f} a lot, against {bills[0]:,.2f} "
        f"with no sample and {known:,.2f} with p known."
    )
