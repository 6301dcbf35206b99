"""Bayesian reliability acceptance sampling under an adaptive step-stress life test.

The model is that of Das and Pradhan, arXiv:2408.00734.
"""

import importlib
from typing import TYPE_CHECKING, Any

from . import examples
from ._compat.moved import moved_module
from ._util.display import Table
from ._version import __version__ as __version__
from .comparison import Comparison, Sweep, compare_plans, sweep
from .decision import Verdict, decide, w1_threshold, w2_threshold
from .lifetest import (
    Estimates,
    LifeTest,
    Run,
    Statistics,
    StepStressLife,
    log_likelihood,
    maximum_likelihood,
    simulate_test,
    simulate_tests,
    sufficient_statistics,
)
from .lifetime import Weibull
from .losses import QuadraticLoss, WarrantyLoss
from .model import NO_TEST, Costs, Plan, Problem
from .posterior import Posterior, posterior_loss
from .posterior.exposure import prior_loss
from .posterior.weibull import WeibullPosterior
from .priors import Discrete, Gamma, Uniform, arrhenius
from .risk import Risk, acceptance_probability, bayes_risk, no_test_risk
from .search import Optimum, SearchInterrupted, optimal_plan
from .search.bounds import complete_sample_risk, perfect_information_risk, risk_lower_bounds
from .simulation import SimulatedRisk, simulate_acceptance, simulate_risk
from .standard import (
    CountPlan,
    TwoRisks,
    assurance_plan,
    count_plan,
    count_risk,
    demonstration_plan,
)
from .stopping import (
    Advice,
    Curtailment,
    Policy,
    curtail,
    curtail_tests,
    curtailed_risk,
    optimal_policy,
    simulate_policy,
)

if TYPE_CHECKING:
    from .lab.lot import Lot
    from .lab.lot_file import load_lot, save_lot
    from .lab.records import parse_life_test, read_life_test

# The engineer's tool loads only when one of its names is used.
_IN_THE_LAB = {
    "Lot": ".lab.lot",
    "load_lot": ".lab.lot_file",
    "save_lot": ".lab.lot_file",
    "parse_life_test": ".lab.records",
    "read_life_test": ".lab.records",
}

__all__ = [
    "Advice",
    "Comparison",
    "Costs",
    "CountPlan",
    "Curtailment",
    "Discrete",
    "Estimates",
    "Gamma",
    "LifeTest",
    "Lot",
    "NO_TEST",
    "Optimum",
    "Plan",
    "Policy",
    "Posterior",
    "Problem",
    "QuadraticLoss",
    "Risk",
    "Run",
    "SearchInterrupted",
    "SimulatedRisk",
    "Statistics",
    "StepStressLife",
    "Sweep",
    "Table",
    "TwoRisks",
    "Uniform",
    "Verdict",
    "WarrantyLoss",
    "Weibull",
    "WeibullPosterior",
    "acceptance_probability",
    "arrhenius",
    "assurance_plan",
    "bayes_risk",
    "compare_plans",
    "complete_sample_risk",
    "count_plan",
    "count_risk",
    "curtail",
    "curtail_tests",
    "curtailed_risk",
    "decide",
    "demonstration_plan",
    "examples",
    "load_lot",
    "log_likelihood",
    "maximum_likelihood",
    "no_test_risk",
    "optimal_plan",
    "optimal_policy",
    "parse_life_test",
    "perfect_information_risk",
    "posterior_loss",
    "prior_loss",
    "read_life_test",
    "risk_lower_bounds",
    "save_lot",
    "simulate_acceptance",
    "simulate_policy",
    "simulate_risk",
    "simulate_test",
    "simulate_tests",
    "sufficient_statistics",
    "sweep",
    "w1_threshold",
    "w2_threshold",
]


def __getattr__(name: str) -> Any:
    if name in _IN_THE_LAB:
        return getattr(importlib.import_module(_IN_THE_LAB[name], __name__), name)
    return moved_module(name)


def __dir__() -> list[str]:
    return list({*globals(), *__all__})
