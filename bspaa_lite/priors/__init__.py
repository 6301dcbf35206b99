"""Priors for the failure rate λ and the acceleration factor φ.

The rest of the package asks one thing of a prior: a `Rule`, the points and weights that turn an
average over it into a sum. `_discrete` is its own rule. `density` makes one for any continuous
prior, on the panels of a `_survey`, and `_shorten` then drops the points that it can spare.
`_gamma` and `_uniform` are the paper's priors, and take short cuts. `_scipy` wraps any other, and
`_conversion` checks what a user gives. `_arrhenius` turns temperatures into φ.
"""

from ._arrhenius import arrhenius
from ._conversion import as_acceleration_prior, as_rate_prior
from ._discrete import Discrete
from ._gamma import NARROWEST_SHAPE, Gamma
from ._rules import Prior, cached_rule
from ._scipy import SciPyPrior
from ._uniform import Uniform

__all__ = [
    "NARROWEST_SHAPE",
    "Discrete",
    "Gamma",
    "Prior",
    "SciPyPrior",
    "Uniform",
    "arrhenius",
    "as_acceleration_prior",
    "as_rate_prior",
    "cached_rule",
]
