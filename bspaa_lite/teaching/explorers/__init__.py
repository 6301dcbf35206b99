"""The interactive figures, one module for each chapter.

Every explorer is at hand here, as in `explorers.risk_parts.show()`, so their names must be unique.
A new one needs its name in `_HOMES`.
"""

from __future__ import annotations

from itertools import chain
from typing import Any

from .. import _lookup
from ..explorer import Explorer

_HOMES = {
    "_as_run": ["run_explorer"],
    "_attributes": ["inspection_explorer"],
    "_companion_b": ["proof_bounds_explorer"],
    "_companion_a": ["beta_form_explorer"],
    "_companion_d": ["law_explorer"],
    "audit": [
        "closed_forms",
        "tolerances",
        "show_finding",
        "finding_html",
        "row_html",
        "table_browser",
        "finding_browser",
        "browse_tables",
        "browse_findings",
    ],
    "comparing": ["best_plans"],
    "deciding": ["operating_characteristic"],
    "lifetest": ["timeline_explorer", "likelihood_explorer"],
    "monotonicity": ["accept_region", "two_speeds"],
    "own_lot": ["wrong_inputs"],
    "posterior": ["posterior_explorer"],
    "risk": ["risk_parts"],
    "search": ["local_search"],
    "standard": ["contract_explorer", "count_plan_explorer"],
    "start": ["verdict_explorer"],
    "stopping": ["policy_explorer"],
    "ways_to_stop": ["hybrid_explorer"],
    "weibull": ["shape_explorer"],
}


def __getattr__(name: str) -> Any:
    return _lookup.look_up(__name__, _HOMES, name)


def __dir__() -> list[str]:
    return [*globals(), *chain(*_HOMES.values())]


def all_explorers() -> dict[str, Explorer]:
    """Every explorer of the course, from chapter 0 on.

    Returns
    -------
    dict of str to Explorer
        Each under its module and name, such as "risk.risk_parts".
    """
    return {
        f"{module}.{name}": value
        for module, names in _HOMES.items()
        for name in names
        if isinstance(value := __getattr__(name), Explorer)
    }
