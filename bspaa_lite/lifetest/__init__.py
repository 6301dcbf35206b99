"""The adaptive step-stress test: its lifetimes, what it records, and its likelihood.

This is Section 2 of Das and Pradhan, arXiv:2408.00734. A failure at exactly t1 belongs to the
first stage, unless the test begins hot, and one at exactly t2 to the second.

Start with `_likelihood`, and `_simulation` to try it. The rest is for real data. `_run` is what
the lab did, and `_record` what it wrote down, into which `_conversion` turns a list or a table.
`_reconcile` lays the two side by side. `_record_doubts` and `_column_doubts` then look for signs
that the record does not mean what it seems to.
"""

from ._conversion import as_life_test
from ._likelihood import (
    Estimates,
    Statistics,
    StepStressLife,
    log_likelihood,
    maximum_likelihood,
    sufficient_statistics,
)
from ._record import LifeTest
from ._run import Run
from ._simulation import SimulatedTests, simulate_test, simulate_tests

__all__ = [
    "Estimates",
    "LifeTest",
    "Run",
    "SimulatedTests",
    "Statistics",
    "StepStressLife",
    "as_life_test",
    "log_likelihood",
    "maximum_likelihood",
    "simulate_test",
    "simulate_tests",
    "sufficient_statistics",
]
