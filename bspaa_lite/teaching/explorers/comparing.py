"""The explorer of chapter 6: change the costs, and find the best plan of each family again."""

from functools import lru_cache

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...comparison import Comparison, compare_plans
from ...examples import BASE
from ...risk import no_test_risk
from ...search import FAMILIES, Optimum
from ..explorer import Slider, explorer
from ..plots.search import FAMILY_LINE, best_by_n
from ..style import FAMILY, GREY


@lru_cache(maxsize=256)
def _compared(stress: float, time: float, reject: float, high: float) -> Comparison:
    problem = BASE.replace(stress=stress, time=time, reject=reject, high=high)
    return compare_plans(problem, progress=False)


def _described(best: Optimum) -> str:
    plan = best.plan
    return f"({plan.n}, {plan.t1:.3f}, {plan.t2:.3f}, {plan.m})" if plan.n else "no test"


@explorer(
    button="Find the best plans",
    stress=Slider("stress cost Cₐ", 0, 0.3, 0.1, 0.02),
    time=Slider("time cost Cₜ", 1, 10, 5, 0.5),
    reject=Slider("rejection cost Cᵣ", 20, 60, 30),
    high=Slider("top acceleration l", 2, 50, 10),
)
def best_plans(figure: Figure, stress: float, time: float, reject: float, high: float) -> str:
    """The best plan of each family, found again for the costs that you set in the base example.

    Left: what the best BSPAA (adapt), CBSP (never raise the stress) and CBSPA (always raise it)
    each save over no test. Right: each family's least risk at each number of items.

    Look for how little the top bar exceeds the longer of the other two: that is all that adapting
    gains. Press the button after each change. Chapter 6 compares the families.
    """
    found = _compared(stress, time, reject, high)
    untested = no_test_risk(BASE.replace(reject=reject))
    optima = [getattr(found, family) for family in FAMILIES]
    left, right = figure.subplots(1, 2)

    savings = [untested - best.risk.total for best in optima]
    names = [f"{best.family.upper()}\n{_described(best)}" for best in optima]
    bars = left.barh(names, savings, color=[FAMILY[family] for family in FAMILIES], height=0.6)
    left.bar_label(bars, fmt="%.3f", padding=3)
    left.invert_yaxis()
    left.set(xlabel="risk saved over no test", xlim=(0, 1.3 * max(*savings, 0.1)))

    right.axhline(untested, color=GREY, lw=1, label="no test")
    for best in optima:
        sizes, risks = best_by_n(best.trace)
        look = {"color": FAMILY[best.family], "label": best.family.upper(), "marker": "."}
        right.plot(sizes[:10], risks[:10], FAMILY_LINE[best.family], **look)
    right.set(xlabel="items on test, n", ylabel="least risk", xlim=(0.5, 10.5))
    right.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    figure.legend(loc="outside upper right", ncols=4, fontsize=9)

    verdict = f"Best: {found.bspaa.kind}, with risk {found.bspaa.risk.total:.3f}."
    if found.bspaa.plan.n == 0:
        return f"{verdict} No test saves as much as it costs."
    return (
        f"{verdict} RRS₁ = {found.rrs1:.2f}% and RRS₂ = {found.rrs2:.2f}%, so adapting gains "
        f"{min(found.rrs1, found.rrs2):.2f}%. Plans are written (n, t₁, t₂, m)."
    )
