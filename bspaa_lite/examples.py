"""The two settings of Das and Pradhan, arXiv:2408.00734, and the plans printed for them."""

from .losses import QuadraticLoss
from .model import Costs, Plan, Problem
from .priors import Gamma, Uniform

#: The illustrated example of Section 6.1, and the plan of Table 1.
BASE = Problem(
    rate_prior=Gamma(shape=3, rate=1),
    acceleration_prior=Uniform(1, 10),
    loss=QuadraticLoss(2, 3, 2),
    costs=Costs(item=0.5, salvage=0.2, time=5, stress=0.1, reject=30),
)
BASE_PLAN = Plan(n=3, t1=0.169, t2=0.238, m=2)

#: The oil breakdown example of Section 7, and the plan printed there, which is not the optimum.
OIL = Problem(
    rate_prior=Gamma(shape=1.3, rate=100),
    acceleration_prior=Uniform(1, 30),
    loss=QuadraticLoss(2, 700, 80_000),
    costs=Costs(item=0.4, salvage=0.2, time=0.05, stress=0.1, reject=30),
)
OIL_PLAN = Plan(n=4, t1=18.29, t2=28.29, m=2)
