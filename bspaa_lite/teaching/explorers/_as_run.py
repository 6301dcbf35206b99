"""The explorer of chapter 13: one record, and the runs that could have made it."""

import numpy as np
from matplotlib.figure import Figure

from ...decision import decide
from ...lifetest import Run
from ...losses import WarrantyLoss
from ...model import Costs, Problem
from ...priors import Gamma, Uniform
from ..explorer import Choice, Slider, explorer
from ..style import ACCEPT, GREY, REJECT

_SUPPLIES = Problem(
    Gamma(3, 120_000), Uniform(8, 20), WarrantyLoss(300_000, 8760), Costs(60, 45, 4, 2, 55_000)
)
_FAILURES, _STOP = np.array([41.5, 118, 203.5]), 250
_INSPECTED = {"all the time": None, "once a day": 24, "only at the end": _STOP}


@explorer(
    mounted=Slider("items mounted", 12, 92, 62, 5),
    raised=Slider("oven on at hour", 0, 250, 0, 10),
    looked=Choice("the lab looked", tuple(_INSPECTED)),
)
def run_explorer(figure: Figure, mounted: int, raised: int, looked: str) -> str:
    """The posterior of λ after three failures, as the run around them changes.

    Three power supplies fail, at 41.5, 118 and 203.5 hours of a 250-hour test. The dashed curve
    is for the run as planned: 62 items, hot throughout and watched all the time. The solid one is
    for your run, and the title gives its verdict.

    Look for the curve moving right, towards rejection, with fewer items or a later oven. How
    often the lab looked matters far less. Chapter 13 explains why.
    """
    every, found = _INSPECTED[looked], _FAILURES
    if every:
        found = np.minimum(every * np.ceil(_FAILURES / every), _STOP)
    verdict = decide(_SUPPLIES, Run(mounted, raised, _STOP, every), found)
    planned = decide(_SUPPLIES, Run(62, 0, _STOP), _FAILURES)

    rates = np.linspace(0, 1.2e-4, 241)
    colour = ACCEPT if verdict.accept else REJECT
    ax = figure.subplots()
    before, now = (each.posterior.rate_pdf(rates) / 1e6 for each in (planned, verdict))
    ax.plot(1e6 * rates, before, "--", color=GREY, label="as planned")
    ax.plot(1e6 * rates, now, color=colour, label="this run")
    ax.set(xlabel="failure rate λ, per million hours", ylabel="posterior density", ylim=(0, 0.075))
    action = "Accept" if verdict.accept else "Reject"
    ax.set_title(f"{action}: accepting would cost £{verdict.posterior_loss:,.0f}", color=colour)
    ax.legend()
    return " ".join([verdict.reason, *(doubt.cause for doubt in verdict.doubts)])
