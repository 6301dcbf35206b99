"""The form's figures. They are drawn on any thread, so they never touch Matplotlib's settings."""

import io
import math
import threading
from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from ..._drawing.axes import PLAIN_NUMBERS, can_draw, label_x, legend_above
from ..._drawing.style import GREY, PALETTE, RAISED
from ..._drawing.timeline import plot_failures
from ..._drawing.widgets import View
from ...lifetest import LifeTest, Run
from ...lifetest._reconcile import _between_inspections
from ...model import Plan
from ..lot import Lot

_ONE_AT_A_TIME = threading.Lock()  # Matplotlib shares its caches of text between figures
_MOST_BARS = 14  # beyond this their names overlap, and a running count is drawn instead
_LONGEST_NAME = 18  # letters; the end is kept, where serial numbers differ
_SHARES = (1e-4, 3e-4, 0.001, 0.003, 0.01, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.7, 0.9, 0.99)


def draw_picture(draw: Callable[[Figure], str], size: tuple[float, float]) -> View:
    """Like the explorers' `render`, but the course's style is set on the figure itself."""
    with _ONE_AT_A_TIME:
        figure = Figure(figsize=size, dpi=100, facecolor="white", layout="constrained")
        caption = draw(figure)
        for ax in figure.axes:
            ax.spines[["top", "right"]].set_visible(False)
            if legend := ax.get_legend():
                legend.set_frame_on(False)
        image = io.BytesIO()
        FigureCanvasAgg(figure).print_png(image, pil_kwargs={"compress_level": 1})
    return View(figure, caption, image.getvalue())


def label_by_share(ax: Axes, lot: Lot) -> None:
    """For a Weibull lot, mark an axis of 1/λ with the share that fails in warranty."""
    if lifetime := lot.problem.lifetime:
        low, high = ax.get_xlim()
        places = [-lifetime.life / math.log1p(-share) for share in _SHARES]
        places = [place for place in places if low <= place <= high]
        if len(places) < 3:
            places = list(np.geomspace(low, high, 6)[1:-1])
        ax.set_xticks(places, [f"{-100 * math.expm1(-lifetime.life / x):.3g}%" for x in places])
        ax.set_xlabel("share of the lot that fails in warranty")


class Exit(NamedTuple):
    """How an item left the test. A failure lies between `last_seen` and `time`."""

    name: str
    last_seen: float
    time: float
    failed: bool


def exits_of(run: Run, test: LifeTest, names: Mapping[int, str]) -> list[Exit]:
    """Every listed item, with the lab's name for it if it has one. Failures come first."""
    last_seen = test.failures
    if run.inspected is not None:
        last_seen = _between_inspections(run, test)[: len(test.failures), 0]
    survivors = np.empty(0) if test.survivors is None else test.survivors
    exits = []
    for starts, ends, rows, failed in (
        (last_seen, test.failures, test.failure_rows, True),
        (test.intervals[:, 0], test.intervals[:, 1], test.interval_rows, True),
        (survivors, survivors, test.survivor_rows, False),
    ):
        labels = [""] * len(ends) if rows is None else [names.get(row, "") for row in rows]
        exits += [Exit(*item, failed) for item in zip(labels, starts, ends, strict=True)]
    return sorted(exits, key=lambda item: (not item.failed, item.time))


def _bars(run: Run, exits: list[Exit]) -> list[Exit]:
    """One for each listed item if they fit. Otherwise survivors that left together share one."""
    if len(exits) == run.n <= _MOST_BARS and all(item.name for item in exits):
        return exits
    left = Counter(min(item.time, run.stopped) for item in exits if not item.failed)
    left += Counter({run.stopped: run.n - len(exits)})
    alone = {item.time: item.name for item in exits if not item.failed and left[item.time] == 1}
    others = [
        Exit(alone.get(time) or f"{count:,} survived", time, time, False)
        for time, count in left.items()
    ]
    return [item for item in exits if item.failed] + others


def plot_run(run: Run, exits: list[Exit], unit: str, ax: Axes) -> None:
    """The test's timeline: a bar for each failure if they are few, or else their running count."""
    rise = run.stopped if run.raised is None else run.raised
    if len(bars := _bars(run, exits)) > _MOST_BARS:
        failures = LifeTest(np.array([item.time for item in exits if item.failed]))
        plot_failures(Plan(run.n, rise, run.stopped, run.n), failures, unit, ax)
        return
    rows = np.arange(len(bars))
    seen, ends = np.array([(bar.last_seen, bar.time) for bar in bars]).T
    failed = np.array([bar.failed for bar in bars])
    for start, end, colour, label in (
        (0, np.minimum(seen, rise), GREY, "normal stress"),
        (rise, seen, RAISED, "hot"),
    ):
        if (shown := end > start).any():
            ax.hlines(rows[shown], start, end[shown], colour, lw=4, label=label)
    if (vague := seen < ends).any():
        ax.hlines(rows[vague], seen[vague], ends[vague], PALETTE[0], ":", label="failed in here")
    marks: dict[str, Any] = {"ls": "", "color": PALETTE[0], "clip_on": False}
    if failed.any():
        label = "found failed" if vague.any() else "failed"
        ax.plot(ends[failed], rows[failed], marker="X", ms=8, mew=0, label=label, **marks)
    ax.plot(ends[~failed], rows[~failed], marker="o", mfc="white", **marks)
    names = [bar.name if can_draw(bar.name) else "" for bar in bars]
    unnamed = [f"failure {row + 1}" if failed[row] else "survivor" for row in rows]
    labels = [name[-_LONGEST_NAME:] or unnamed[row] for row, name in enumerate(names)]
    ax.set_yticks(rows, labels, fontsize=9, parse_math=False)
    ax.set(xlim=(0, 1.02 * run.stopped or 1), ylim=(len(bars) - 0.4, -0.6))
    ax.xaxis.set_major_formatter(PLAIN_NUMBERS)
    label_x(ax, "clock time", unit)
    if ax.get_legend_handles_labels()[0]:
        legend_above(ax)
