"""The verdict on one lot, from the data of its test."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from numpy.typing import ArrayLike

from .._numerics.threads import one_thread
from .._util.checks import instance
from .._util.display import Table, Tabular, number_text
from .._util.doubts import Doubt
from ..lifetest import LifeTest, Run, as_life_test
from ..lifetest._likelihood import statistics_of
from ..lifetest._reconcile import Seen, observe
from ..lifetest._record_doubts import check_marked, doubts
from ..model import Plan, Problem
from ..posterior import Posterior
from ..posterior._intervals import IntervalPosterior
from ..posterior.weibull import WeibullPosterior
from ._departures import departures
from ._model_doubts import model_doubts


@dataclass(frozen=True)
class Verdict(Tabular):
    """The decision on one lot, with the numbers behind it.

    `margin` is the cost of rejecting less the posterior loss, so it is negative for a rejected
    lot. `run` is the test that was judged, and `departures` lists how it left the plan. `reading`
    says what was read from a table and what was set aside. `doubts` holds whatever could overturn
    the verdict, each with its `kind`, `cause` and `mend`, and `notes` holds their sentences.

    A failure between two times adds to `w1` and `w2` only the time that it is known to have
    lasted, and to `d1` only if it was found by the rise. The four then no longer settle the loss.
    """

    accept: bool
    posterior_loss: float
    margin: float
    stress_raised: bool
    d1: int
    d2: int
    w1: float
    w2: float
    failures: int
    survivors: int
    departures: tuple[str, ...]
    posterior: Posterior = field(repr=False)
    reading: str = ""
    notes: tuple[str, ...] = ()
    doubts: tuple[Doubt, ...] = field(default=(), repr=False, compare=False)
    run: Run | None = field(default=None, repr=False, compare=False)

    @property
    def reason(self) -> str:
        """Why, in one sentence. A second says so if there are doubts."""
        return self._reason(number_text)

    def _reason(self, money: Callable[[float], str]) -> str:
        action, relation = ("Accept", "no more") if self.accept else ("Reject", "more")
        data = f"{self.failures:,} failed and {self.survivors:,} surviving"
        reason = (
            f"{action} the lot: with {data if self.failures + self.survivors else 'no test'}, "
            f"accepting is expected to cost {money(self.posterior_loss)}, which is {relation} "
            f"than the {money(self.posterior.problem.costs.reject)} that rejecting costs."
        )
        if len(self.notes) == 1:
            return f"{reason} There is a doubt about this verdict: see its note."
        if self.notes:
            return f"{reason} There are {len(self.notes)} doubts about this verdict: see its notes."
        return reason

    def table(self) -> Table:
        rows: list[tuple[str, object]] = [
            ("posterior loss", self.posterior_loss),
            ("cost of rejecting", self.posterior.problem.costs.reject),
            ("margin", self.margin),
        ]
        if isinstance(self.posterior, IntervalPosterior):
            between = len(self.posterior._seen.intervals)
            rows.append(("failures", f"{self.failures} ({between} between two times)"))
            rows.append(("survivors", self.survivors))
        else:
            w1, w2 = number_text(self.w1, 6), number_text(self.w2, 6)
            rows.append(("failures", f"{self.failures} (d1 = {self.d1}, d2 = {self.d2})"))
            rows.append(("survivors", self.survivors))
            rows.append(("time on test", f"w1 = {w1}, w2 = {w2}"))
        rows.append(("stress raised", self.stress_raised))
        rows += [("departed from the plan", text) for text in self.departures]
        if self.reading:
            rows.append(("read", self.reading))
        rows += [("note", text) for text in self.notes]
        return Table(rows, title="Accept the lot" if self.accept else "Reject the lot")


@one_thread
def decide(problem: Problem, plan: Plan | Run, failures: LifeTest | ArrayLike) -> Verdict:
    """Accept or reject a lot after its test. A tie accepts.

    Parameters
    ----------
    plan
        The `Run` that the lab made. A `Plan` stands for the run that it prescribes for these data.
    failures
        The clock times of the failures, as a list, an array or a pandas Series; the other items
        are taken to have lasted to the stop. Or a `LifeTest`, such as `read_life_test` returns; a
        DataFrame, which is read as a file is; or SciPy's `CensoredData` of every item.
    """
    test = as_life_test(failures)
    seen = observe(plan, test)
    run = seen.run
    # [t2] * n is how programs, chapter 8 among them, ask for the worst case. It gets a note.
    is_worst_case = isinstance(failures, list) and failures.count(run.stopped) == run.n
    if run.inspected is None and not is_worst_case:
        check_marked(test, run.stopped)
    instance("problem", problem, Problem)
    posterior = _posterior(problem, seen, plan, test)
    loss, reject = posterior.loss, problem.costs.reject
    if math.isnan(loss):
        raise ValueError("The posterior loss is not a number. Check the priors and the loss.")
    found = (*doubts(run, test, partial(judge, problem)), *model_doubts(posterior, seen))
    return Verdict(
        accept=loss <= reject,
        posterior_loss=loss,
        margin=reject - loss,
        **vars(posterior.stats),
        failures=seen.failed,
        survivors=run.n - seen.failed,
        departures=departures(seen, test),
        posterior=posterior,
        reading=test.reading,
        notes=tuple(map(str, found)),
        doubts=found,
        run=run,
    )


def _posterior(problem: Problem, seen: Seen, plan: Plan | Run, test: LifeTest) -> Posterior:
    """One posterior, by the quickest route that the data allow."""
    stats = statistics_of(seen)
    if len(seen.intervals):
        return IntervalPosterior(problem, stats, plan, test)
    if problem.lifetime is not None:
        return WeibullPosterior(problem, stats, plan, test)
    return Posterior(problem, stats)


def judge(problem: Problem, run: Plan | Run, test: LifeTest) -> tuple[bool, float]:
    """Whether to accept, and the posterior loss, with no search for doubts."""
    loss = _posterior(problem, observe(run, test), run, test).loss
    return loss <= problem.costs.reject, loss
