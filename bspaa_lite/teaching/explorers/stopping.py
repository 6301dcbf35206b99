"""The explorer of chapter 8: one test, run event by event against the best policy."""

from functools import cache
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..._util.checks import Floats
from ...examples import BASE
from ...stopping import Advice, Policy, optimal_policy
from ..explorer import Slider, explorer
from ..plots.stopping import action_key, plot_action_rows, plot_first_stage
from ..style import GREY, PALETTE

ITEMS = 5


@cache
def _policy() -> Policy:
    return optimal_policy(BASE, n=ITEMS, progress=False)


class _Event(NamedTuple):
    """A moment at which the policy is asked. `raised` is the stress from then on."""

    clock: float
    failures: int
    raised: bool
    advice: Advice


def _run(lives: Floats, acceleration: float) -> list[_Event]:
    """Follow the advice on items whose sorted lifetimes at normal stress are `lives`."""
    events: list[_Event] = []
    clock, raised_at = 0.0, None
    while True:
        failed = lives <= clock
        advice = _policy().advise(lives[failed], clock, raised_at)
        if advice.action == "raise":
            raised_at, lives = (
                clock,
                np.where(failed, lives, clock + (lives - clock) / acceleration),
            )
        events.append(_Event(clock, int(failed.sum()), raised_at is not None, advice))
        if advice.until is None:
            return events
        clock = min(advice.until, lives[~failed][0])


def _plot_path(events: list[_Event], ax: Axes, current: bool) -> float:
    """Draw one stage's staircase, and return its time on test."""
    clocks, failures = np.array([event[:2] for event in events]).T
    w = np.r_[0, np.cumsum((ITEMS - failures[:-1]) * np.diff(clocks))]
    (line,) = ax.step(w, failures, where="post", color=PALETTE[0], clip_on=False, zorder=3)
    if current:
        line.set(marker="o", markevery=[-1], markerfacecolor="white", markersize=9)
    return float(w[-1])


@explorer(
    step=Slider("events so far", 0, ITEMS + 1, 1),
    rate=Slider("true rate λ", 0.5, 8, 3, 0.25),
    acceleration=Slider("true acceleration φ", 1, 10, 5, 0.5),
    sample=Slider("sample number", 1, 30, 5),
)
def policy_explorer(
    figure: Figure, step: int, rate: float, acceleration: float, sample: int
) -> str:
    """One simulated test of five items, run event by event against the best policy.

    The bars are the policy's map in the base example: what to do at each count of failures and
    time on test. The left panel is for normal stress, and the right one fills in once the stress
    is raised. The staircase is the test so far, and the ring is where it stands.

    Step through the events, and look for the ring leaving the grey: the test then ends, or the
    stress is raised. Very good and very bad lots end soonest. Chapter 8 derives the policy.
    """
    lives = np.sort(np.random.default_rng(sample).standard_exponential(ITEMS)) / rate
    events = _run(lives, acceleration)[: step + 1]
    before, after = figure.subplots(1, 2, sharey=True, width_ratios=(3, 2))
    plot_first_stage(_policy(), 1.9, before, key=False)
    second = [event for event in events if event.raised]
    w1 = _plot_path(events[: len(events) - len(second) + 1], before, current=not second)
    if second:
        d1, w2 = second[0].failures, np.linspace(0, 0.3, 241)
        counts = np.arange(d1, ITEMS + 1)
        actions = _policy().action(w1, w2, d1, counts[:, None] - d1)
        plot_action_rows(w2, counts.tolist(), actions, after)
        _plot_path(second, after, current=True)
    else:
        after.text(0.15, ITEMS / 2, "the stress has\nnot been raised", ha="center", color=GREY)
    after.set(xlabel="time on test at raised stress, w₂", xlim=(0, 0.3), xticks=[0, 0.1, 0.2, 0.3])
    before.set(yticks=range(ITEMS + 1), ylim=(-0.5, ITEMS + 0.5), xticks=[0, 0.5, 1, 1.5])
    figure.legend(handles=action_key(), loc="outside upper center", ncols=4)

    lines = [f"Clock {e.clock:.3f}, {e.failures} failed. {e.advice.reason}" for e in events]
    if events[-1].advice.until is None:
        lines.append(f"The lot's true loss is h(λ) = {float(BASE.loss(rate)):.4g}.")
    return "\n".join(lines)
