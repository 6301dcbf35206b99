"""The explorer of the companion's part A: a stray factor in Result 4.1, and where it cancels."""

import numpy as np
from matplotlib.figure import Figure

from ...paper.entry import Formula
from ...paper.evaluate import evaluate
from ...paper.sections import ENTRIES
from ...paper.symbols import Case
from ..explorer import Slider, explorer
from ..style import PALETTE


@explorer(w1=Slider("total time w₁", 0.1, 2.5, 1.5, 0.1), beta=Slider("prior β", 0.2, 2, 0.5, 0.1))
def beta_form_explorer(figure: Figure, w1: float, beta: float) -> str:
    """Result 4.1's beta form, as printed and mended, and the posterior loss that each gives.

    Left: H₁ at p = 0 against w₂, with dots for the double integral. Right: equation (10), with
    dots for the package's posterior loss. The stress was raised, d₁ = 1, d₂ = 2, α = 3 and l = 10.

    Move w₁, and look for the dashed curve missing the dots on the left, but never on the right.
    It belongs to part A of the companion to chapter 9.
    """
    form, loss = ENTRIES["result-4.1-beta"], ENTRIES["eq10-printed-h1"]
    assert isinstance(form, Formula) and isinstance(loss, Formula)
    times = np.linspace(0.05, 0.5, 19)
    cases = [Case(w1=w1, w2=w2, d1=1, d2=2, delta=1, p=0, beta=beta) for w2 in times.tolist()]
    left, right = figure.subplots(1, 2)
    for ax, entry in ((left, form), (right, loss)):
        printed = [evaluate(entry.printed, case) for case in cases]
        ax.plot(times, printed, color=PALETTE[2], linestyle="--", label="as printed", zorder=3)
        reference = [entry.route.value(case) for case in cases[::6]]
        ax.plot(times[::6], reference, "o", color=PALETTE[0], label="the integral", zorder=4)
    h0, h1, h2 = ([evaluate(form.right.subs("p", p), case) for case in cases] for p in range(3))
    left.plot(times, h0, color=PALETTE[1], label="mended")
    right.plot(times, np.dot([Case().a0, Case().a1, Case().a2], [h0, h1, h2]) / h0, PALETTE[1])
    left.set(xlabel="w₂", ylabel="H₁ at p = 0", yscale="log", title="Result 4.1")
    right.set(xlabel="w₂", ylabel="posterior loss", title="Equation (10)")
    left.legend()
    factor = evaluate(form.printed, cases[0]) / h0[0]
    return f"The printed H₁ is {factor:.3f} times the integral. In equation (10) that cancels."
