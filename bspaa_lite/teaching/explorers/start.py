"""The explorer of chapter 0: write the lab's report yourself, and see the verdict."""

from matplotlib.figure import Figure

from ...decision import decide
from ...examples import BASE, BASE_PLAN
from ..explorer import Slider, explorer
from ..plots.lifetest import plot_timeline
from ..plots.start import plot_verdict


@explorer(
    first=Slider("one fails at", 0.005, 0.3, 0.12, 0.005),
    second=Slider("another fails at", 0.005, 0.3, 0.2, 0.005),
    third=Slider("the third fails at", 0.005, 0.3, 0.3, 0.005),
    reject=Slider("cost of rejecting", 10, 60, 30),
)
def verdict_explorer(figure: Figure, first: float, second: float, third: float, reject: int) -> str:
    """The base plan's decision on three lifetimes. One beyond t₂ is a survivor.

    Left: the test, with a bar for each item, grey at normal stress and orange at raised stress.
    Right: the expected cost of accepting, beside the cost of rejecting. The lower bar wins.

    Drag the second failure to before t₁, and look for both the stress and the verdict changing:
    when the failures come matters, as well as how many. Chapter 0 tells the story.
    """
    failures = [time for time in (first, second, third) if time <= BASE_PLAN.t2]
    verdict = decide(BASE.replace(reject=reject), BASE_PLAN, failures)
    left, right = figure.subplots(1, 2, width_ratios=(3, 1))
    plot_timeline(BASE_PLAN, failures, left)
    plot_verdict(verdict, right)
    stress = "was raised" if verdict.stress_raised else "stayed normal"
    reason = " ".join([verdict.reason, *(doubt.cause for doubt in verdict.doubts)])
    return f"{verdict.d1} failed by t₁, so the stress {stress}. {reason}"
