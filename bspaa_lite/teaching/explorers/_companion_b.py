"""The explorer for part B of the companion: the two bounds in the proof of Theorem 3.1(ii)."""

import numpy as np
from matplotlib.figure import Figure

from ...losses import QuadraticLoss
from ..explorer import Choice, Slider, explorer
from ..style import GREY


@explorer(
    high=Slider("largest φ, l", 3, 30, 10),
    d2=Slider("failures after t₁", 0, 8, 4),
    prior=Choice("prior of φ", ["uniform from 1 to l", "2 or l"]),
)
def proof_bounds_explorer(figure: Figure, high: float, d2: int, prior: str) -> str:
    """The true fall in the posterior loss as w₂ grows from 0.2, beside bounds (B.1) and (B.2).

    The bounds are those of Das and Pradhan, arXiv:2408.00734. The loss and the prior of λ are the
    base example's, w₁ = 0.5 and d₁ = 0. Under "2 or l" the two values are equally likely.

    Look for both bounds lying below zero, where they cannot show that the loss falls, and for the
    fall itself going below zero under "2 or l". It belongs to part B of the companion to chapter 9.
    """
    slices = 1 + (high - 1) * (np.arange(4000) + 0.5) / 4000
    phi = np.array([2.0, high]) if prior == "2 or l" else slices
    w2 = np.linspace(0.2, 0.8, 61)
    shape, rate = np.array(3.0 + d2), 1 + 0.5 + np.outer(w2, phi)  # α + d, and β + w1 + φ w2
    belief = phi**d2 / rate**shape
    loss = np.asarray(QuadraticLoss(2, 3, 2).gamma_mean(shape, rate))
    belief /= belief.sum(axis=1, keepdims=True)
    mixed, lost = np.sum(belief * loss, axis=1), belief[0] - belief[1:]
    u = loss[1:].min(axis=1, where=lost > 0, initial=np.inf)
    v = loss[1:].max(axis=1, where=lost <= 0, initial=0)
    fall, first = mixed[0] - mixed[1:], np.sum(loss[1:] * lost, axis=1)
    second = (u - v) * lost.sum(axis=1, where=lost > 0)

    ax = figure.subplots()
    ax.plot(w2[1:], fall, label="true fall")
    ax.plot(w2[1:], first, "--", label="bound (B.1)")
    ax.plot(w2[1:], second, ":", label="bound (B.2)")
    ax.axhline(0, color=GREY, linewidth=0.8)
    ax.set(xlabel="the longer w₂", ylabel="fall in the loss from w₂ = 0.2")
    ax.legend()
    at = np.argmin(abs(w2[1:] - 0.4))
    return (
        f"From w₂ = 0.2 to 0.4 the loss {'falls' if fall[at] > 0 else 'rises'} by "
        f"{abs(fall[at]):.2f}. The bounds on its fall are {first[at]:.2f} and {second[at]:.2f}."
    )
