"""The best plan: Algorithm A of Das and Pradhan, arXiv:2408.00734, with a global inner search.

Approximate risks show where the basins are: for every n and m among small tests, and on a ladder
in n among large ones. Those that could win are descended with the exact risk, and a lower bound
rules out all larger n.

In reading order, after `_optimal_plan`, which runs the rest:

    contest, bounds                    the state of a search, and where it may stop in n
    small, surface, basins             every n and m, up to 20 items
    large, ladder, estimate, descent   steps in n, for more; `_effort` rations their exact risks
    untested                           why no test pays
    weibull, common_lots, clock        the search by simulation

The words that these modules use:

floor
    The risk if λ were known for nothing. No test goes below it.
stake
    The risk of not testing, less the floor: the value of perfect information, and so the most
    that a test can save. `risk._stakes` computes both.
left
    What is *left* to save is the best risk so far, less the floor.
tie
    A difference in risk too small to count. Within it, the simpler plan wins.
family, kind
    A family is the plans that may be chosen: BSPAA, CBSP or CBSPA. A kind is when a plan raises
    the stress: never, at once, always at t1, or as the data suggest. `_kinds` relates the two.
contest
    The state of one search: its *entrants*, which are the plans still in the running, and the
    lower bounds that rule out the rest. The *leader* is the entrant with the least risk.
surface
    The approximate risk of one (n, m), over a grid of (t1, Δ).
basin
    A local minimum of the risk over the times. Those of the surfaces are the small tests' entrants.
ladder, rung
    The ladder is the rising values of n at which large tests are tried. A rung is one such n, with
    an estimate of the best plan of each kind there. These *candidates* are the other entrants.
closer look
    More estimates, in short steps of n to each side of a kind's best rung.
dip, ripple
    A dip is a plan with less risk than its neighbours along a line, such as the rungs. Ripples are
    the many shallow dips that arise because failures are counted in whole numbers.
price
    To price a plan is to compute its exact risk, or in the search by simulation to estimate it.
descend, polish
    To go downhill from a plan to the nearest minimum. The plan is then *polished*.
"""

from ._kinds import FAMILIES
from ._optimal_plan import optimal_plan, search
from ._result import Optimum, SearchInterrupted, Trace, TraceEntry, plan_kind, time_text

__all__ = [
    "FAMILIES",
    "Optimum",
    "SearchInterrupted",
    "Trace",
    "TraceEntry",
    "optimal_plan",
    "plan_kind",
    "search",
    "time_text",
]
