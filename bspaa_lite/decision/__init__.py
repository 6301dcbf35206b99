"""The Bayes rule: accept when the posterior loss is at most the cost of rejecting.

`_verdict` applies it to one lot, and `_thresholds` states it as a limit on the time on test.
With a verdict go the `_departures` of the run from its plan, and any `_model_doubts`.
"""

from ._thresholds import w1_threshold, w2_threshold
from ._verdict import Verdict, decide

__all__ = ["Verdict", "decide", "w1_threshold", "w2_threshold"]
