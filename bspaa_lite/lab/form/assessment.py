"""The form's verdict for a program: the boxes' text in, and a report out."""

from __future__ import annotations

import contextlib
from typing import NamedTuple

from matplotlib.figure import Figure

from ..._drawing.verdict import plot_margin, plot_posterior
from ..._drawing.widgets import View
from ..._util.display import plain_signature
from ...decision import Verdict
from ..records import parse_life_test
from ._pictures import draw_picture
from .deciding import Decision
from .fields import DEFAULTS, lot_of, reading_options
from .planning import appraise, plan_in

_MAX_ITEMS_TO_PRICE = 20  # beyond this the price would take far longer than the verdict


@plain_signature
class Report(NamedTuple):
    """What `assess` returns: the verdict of chapter 7's form, with a picture and its details.

    Attributes
    ----------
    verdict : Verdict
        The decision, as from `decide`.
    view : View
        The posterior of λ beside the cost of each action, as a `figure` and as a `png`. Its
        `caption` is the verdict's reason.
    details : str
        Lines on any doubts, the findings and what was read. For a plan of up to 20 items, they
        end with what it was expected to cost.
    """

    verdict: Verdict
    view: View  # its caption is the verdict's reason
    details: str


def assess(record: str | bytes, **changes: str) -> Report:
    """Decide on pasted text or a file's bytes, as chapter 7's form does, but with no widgets.

    Parameters
    ----------
    record : str or bytes
        The lab's record, as `parse_life_test` reads it.
    **changes : str
        The text of any of the form's boxes, by its key in `LABELS`, such as `reject="40"`. The
        other fields are at `DEFAULTS`, the oil example.

    Returns
    -------
    Report
        The verdict, a picture and the details.
    """
    fields = DEFAULTS | changes
    lot = lot_of(fields)
    test = parse_life_test(record, **reading_options(fields))
    decision = Decision._from_boxes(fields, lot, test, names={}, issued=None)

    def draw(figure: Figure) -> str:
        left, right = figure.subplots(1, 2, width_ratios=[3, 1])
        plot_posterior(decision.verdict, ax=left)
        plot_margin(decision.verdict, ax=right)
        return decision.verdict.reason

    lines = [*decision.doubts(), *decision.findings(), *decision.reading()]
    if plan_in(lot).n <= _MAX_ITEMS_TO_PRICE:
        with contextlib.suppress(ValueError):  # the verdict does not need the price
            lines.append(f"Before the test: {appraise(lot).headline}")
    return Report(decision.verdict, draw_picture(draw, (7.8, 3.0)), "\n".join(lines))
