"""Plot boilerplate, one module for each chapter that needs some.

Every function is at hand here, as in `plots.plot_timeline(...)`, so their names must be unique.
A new one needs its name in `_HOMES`.
"""

from itertools import chain
from typing import Any

from .. import _lookup

_HOMES = {
    "_parts": ["draw_oc", "shade_by_action"],
    "audit": ["risk_differences", "plot_differences"],
    "comparing": [
        "plot_kinds",
        "plot_risks",
        "plot_savings",
        "plot_sweeps",
        "plot_winners",
        "plot_map",
    ],
    "deciding": ["plot_exponential_fit", "plot_losses", "plot_posterior", "plot_margin", "plot_oc"],
    "lifetest": ["plot_timeline", "plot_surface"],
    "monotonicity": ["plot_loss_contours", "plot_accept_region", "plot_mixed_loss", "plot_belief"],
    "own_lot": [
        "set_mtbf_axis",
        "plot_acceptance",
        "plot_mtbf",
        "plot_failures",
        "plot_savings_grid",
        "plot_regrets",
    ],
    "risk": ["plot_risk_parts", "plot_density_over_histogram", "plot_running_mean"],
    "search": ["plot_risk_surface", "mark", "best_by_n", "plot_trace"],
    "standard": ["plot_four_risks", "plot_two_kinds_of_risk", "plot_bills"],
    "start": ["plot_stakes", "plot_verdict"],
    "stopping": [
        "action_key",
        "plot_action_rows",
        "plot_first_stage",
        "plot_second_stage",
        "plot_ladder",
    ],
    "weibull": ["plot_wear", "plot_warranty_oc", "plot_weibull_paper"],
}


def __getattr__(name: str) -> Any:
    return _lookup.look_up(__name__, _HOMES, name)


def __dir__() -> list[str]:
    return [*globals(), *chain(*_HOMES.values())]
