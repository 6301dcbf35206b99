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
    """The decision on one lot, with the numbers behind it. `decide` returns it.

    A failure between two times adds to `w1` and `w2` only the time that it is known to have
    lasted, and to `d1` only if it was found by the rise. The four then no longer settle the loss.
    Chapter 7 reads verdicts, and chapter 13 their departures and doubts.

    Attributes
    ----------
    accept : bool
        Whether to accept the lot: the posterior loss is at most C_r.
    posterior_loss : float
        E[h(λ) | data], the expected cost of accepting.
    margin : float
        The cost of rejecting less the posterior loss, so it is negative for a rejected lot.
    stress_raised : bool
        δ, whether the stress rose.
    d1, d2 : int
        d₁ and d₂, the failures in the first stage and in the second.
    w1, w2 : float
        w₁ and w₂, the total time on test in each stage.
    failures, survivors : int
        How many items failed, and how many did not.
    departures : tuple of str
        How the test left its plan. The verdict has allowed for each.
    posterior : Posterior
        What to believe now about λ and φ. For Weibull lives it is a `WeibullPosterior`.
    reading : str
        What was read from a table, and what was set aside.
    notes : tuple of str
        The sentences of `doubts`.
    doubts : tuple of Doubt
        Whatever could overturn the verdict, each with its `kind`, `cause` and `mend`.
    run : Run
        The test that was judged.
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

    The lot is accepted if its posterior loss is at most C_r, the cost of rejecting. Chapter 2
    derives this rule, chapter 7 applies it to real data, and chapter 13 to a test that left its
    plan.

    Parameters
    ----------
    problem : Problem
        The priors, the loss and the costs.
    plan : Plan or Run
        The `Run` that the lab made. A `Plan` stands for the run that it prescribes for these data.
    failures : array_like, LifeTest, DataFrame or CensoredData
        The clock times of the failures, as a list, an array or a pandas Series; the other items
        are taken to have lasted to the stop. Or a `LifeTest`, such as `read_life_test` returns; a
        DataFrame, which is read as a file is; or SciPy's `CensoredData` of every item.

    Returns
    -------
    Verdict
        Its `accept` is the decision, `reason` says why, and `notes` lists any doubts.

    Raises
    ------
    ValueError
        If the data contradict the plan, as a failure after the stop does.

    Examples
    --------
    >>> from bspaa_lite import Plan, decide
    >>> from bspaa_lite.examples import BASE
    >>> plan = Plan(n=3, t1=0.169, t2=0.238, m=2)
    >>> for failures in ([0.2], [0.05, 0.1]):
    ...     verdict = decide(BASE, plan, failures)
    ...     print(verdict.accept, f"{verdict.posterior_loss:.2f}")
    True 15.07
    False 43.95
    """
    test = as_life_test(failures)
    seen = observe(plan, test)
    run = seen.run
    # Failures that all lie at the stop look like unmarked survivors. But the list [t2] * n is how
    # programs, chapter 8 among them, ask for the worst case, so it gets a note and no refusal.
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
