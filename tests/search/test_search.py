import pickle

import numpy as np
import pytest
from dense_search import excess_over_dense_search
from reference import best_known, excess_over_best_known

from bspaa_lite import (
    Plan,
    SearchInterrupted,
    bayes_risk,
    complete_sample_risk,
    optimal_plan,
    risk_lower_bounds,
    simulate_risk,
    sweep,
)
from bspaa_lite.examples import BASE
from bspaa_lite.search.surface import Surfaces


@pytest.mark.parametrize(
    ("family", "plan", "risk"),
    [
        ("bspaa", (3, 0.169, 0.238, 2), 27.704),
        ("cbsp", (4, 0.193, 0.193, 0), 27.837),
        ("cbspa", (3, 0.162, 0.238, 3), 27.723),
    ],
)
def test_the_base_example(family, plan, risk):
    best = optimal_plan(BASE, family)
    assert tuple(vars(best.plan).values()) == pytest.approx(plan, abs=5e-4)
    assert best.risk.total == pytest.approx(risk, abs=5e-4)
    assert best.larger_n_ruled_out and not best.notes


@pytest.mark.parametrize("setting", best_known()[::-11])
def test_a_sample_of_the_best_known_plans(setting):
    assert max(excess_over_best_known(*setting)) < 1e-4


@pytest.mark.parametrize("seed", [100, 101, 102])
def test_a_dense_search_does_no_better(seed):
    assert max(excess_over_dense_search(seed, max_n=3, points=8)) < 1e-4


def test_the_trace_covers_every_n_and_m():
    best = optimal_plan(BASE, max_n=4)
    assert set(best.trace) == {(n, m) for n in range(5) for m in range(n + 1)}
    for (n, m), entry in best.trace.items():
        assert (entry.plan.n, entry.plan.m) == (n, m)
        exact = bayes_risk(BASE, entry.plan).total
        assert entry.risk == pytest.approx(exact, abs=1e-9 if entry.exact else 3e-3)
    assert best.trace[3, 2].plan == best.plan
    assert not best.larger_n_ruled_out and "capped at 4" in str(best)


@pytest.mark.parametrize(
    ("changes", "kind", "n", "m"),
    [
        ({"reject": 60}, "accept untested", 0, 0),
        ({"reject": 1}, "reject untested", 0, 0),
        ({"reject": 0}, "reject untested", 0, 0),
        ({"a1": 0, "a2": 0}, "accept untested", 0, 0),
        ({"acceleration_prior": 1, "stress": 0}, "never raise", 4, 0),  # every m ties
        ({"rate": 1.2}, "always raise", 2, 2),  # at t1 = 0, every m above 0 ties
    ],
)
def test_ties_go_to_the_simpler_plan(changes, kind, n, m):
    best = optimal_plan(BASE.replace(**changes))
    assert (best.kind, best.plan.n, best.plan.m, best.larger_n_ruled_out) == (kind, n, m, True)


@pytest.mark.parametrize("changes", [{"time": 0}, {"salvage": 0.5}])
def test_free_time_or_items_are_flagged(changes):
    assert "no finite optimum" in str(optimal_plan(BASE.replace(**changes), max_n=6))


def test_cheap_items_push_the_optimum_to_twenty_and_more():
    problem = BASE.replace(item=0.055, salvage=0.02, stress=0.005)
    best = optimal_plan(problem, max_n=26)
    assert 20 <= best.plan.n < 26
    simulated = simulate_risk(problem, best.plan, 100_000)
    assert abs(simulated.total - best.risk.total) < 4 * simulated.standard_error


def test_an_interrupted_search_keeps_its_best_plan(monkeypatch):
    risks = Surfaces.risks

    def stop_at_four(self, n, tick):
        if n == 4:
            raise KeyboardInterrupt
        return risks(self, n, tick)

    monkeypatch.setattr(Surfaces, "risks", stop_at_four)
    with pytest.raises(SearchInterrupted, match="best bspaa so far") as stopped:
        optimal_plan(BASE)
    assert bayes_risk(BASE, stopped.value.best["bspaa"]).total == pytest.approx(27.704, abs=1e-3)
    copy = pickle.loads(pickle.dumps(stopped.value))
    assert (copy.best, str(copy)) == (stopped.value.best, str(stopped.value))


def test_a_slow_search_shows_progress(monkeypatch, capsys):
    from bspaa_lite._util import progress

    bar = progress.tqdm
    at_once = {"delay": 0, "mininterval": 0}
    monkeypatch.setattr(progress, "tqdm", lambda **k: bar(**{"disable": False} | k | at_once))
    optimal_plan(BASE, max_n=2)
    assert "Searching n = 2 of at most 2: 100%" in capsys.readouterr().err
    optimal_plan(BASE, max_n=2, progress=False)
    assert capsys.readouterr().err == ""


def test_the_surface_is_close_to_the_exact_risk():
    surfaces, rng = Surfaces(BASE, 6), np.random.default_rng(0)
    risks = surfaces.risks(5)
    for m, i, j in rng.integers(risks.shape, size=(40, 3)):
        t1, delta = surfaces.first.lengths[i], surfaces.second.lengths[j]
        assert risks[m, i, j] == pytest.approx(
            bayes_risk(BASE, Plan(5, t1, t1 + delta, m)).total, abs=0.02
        )


def test_the_lower_bound_is_tight_when_only_the_decision_costs_anything():
    problem = BASE.replace(item=0, salvage=0, time=0)
    exact = [bayes_risk(problem, Plan(n, 1e4, 1e4, 0)).total for n in range(13)]
    assert [complete_sample_risk(problem, n) for n in range(13)] == pytest.approx(exact, rel=1e-7)
    gap = np.array(exact) - risk_lower_bounds(problem, 12)
    assert np.all((gap > -1e-7) & (gap < 0.01))


def test_a_sweep_compares_the_families_at_each_value():
    result = sweep(BASE, "stress", [0.1, 0.2], max_n=5)
    assert result.risks("cbspa") == pytest.approx([27.722557, 27.891541], abs=1e-5)
    assert [round(each.rrs1, 2) for each in result.comparisons] == [0.48, 0]
    assert [round(each.rrs2, 2) for each in result.comparisons] == [0.07, 0.2]
    assert "never raise" in str(result)
