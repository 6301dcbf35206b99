"""Problems and results go to other processes by pickle, also after they have been used."""

import pickle

import pytest
from scipy import stats

from bspaa_lite import LifeTest, Run, Weibull, bayes_risk, decide, optimal_plan
from bspaa_lite.examples import BASE, BASE_PLAN

GENERAL = BASE.replace(
    rate_prior=stats.lognorm(0.5, scale=3), acceleration_prior=stats.loguniform(1, 10)
)


def copied(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize("problem", [BASE, GENERAL, GENERAL.replace(lifetime=Weibull(2, 0.3))])
def test_a_verdict_survives_with_its_posterior(problem):
    verdict = decide(problem, BASE_PLAN, [0.12, 0.2])
    interval = verdict.posterior.mean_life_interval()
    assert copied(verdict).posterior.mean_life_interval() == pytest.approx(interval)


@pytest.mark.parametrize("problem", [BASE, GENERAL])
def test_a_problem_and_its_optimum_survive(problem):
    best = optimal_plan(problem, max_n=2)
    assert copied(best) == best
    assert bayes_risk(copied(problem), best.plan).total == pytest.approx(best.risk.total)


def test_a_verdict_that_was_pickled_before_its_modules_moved_still_opens():
    run = Run(3, 0.169, 0.238)
    verdict = decide(BASE, run, LifeTest([0.238, 0.238], [0.238]))
    assert verdict.doubts
    stored = pickle.dumps([verdict, verdict.table(), LifeTest([0.1])], protocol=0)
    for now, then in [
        (b"lifetest._run", b"_run"),
        (b"lifetest._record", b"_observed"),
        (b"lifetest._likelihood", b"lifetest"),
        (b"decision._verdict", b"decision"),
        (b"_util.doubts", b"_doubts"),
        (b"_util.display", b"_display"),
    ]:
        assert now in stored
        stored = stored.replace(now, then)
    opened, _, test = pickle.loads(stored)
    assert (opened.run, opened.doubts, list(test.failures)) == (run, verdict.doubts, [0.1])
