"""Gaps, narrow peaks, poles and heavy tails give the right answer, or are refused by name."""

import math

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mixtures import (
    alone,
    blend,
    histogram,
    long_rule,
    one_stage_decision_loss,
    rate_posterior,
    with_base_rate,
    with_known_acceleration,
)
from scipy import stats
from strategies import log_floats

from bspaa_lite import (
    Gamma,
    Plan,
    Posterior,
    Risk,
    Statistics,
    Uniform,
    bayes_risk,
    decide,
    optimal_plan,
    posterior_loss,
    prior_loss,
    simulate_risk,
)
from bspaa_lite._compat.quadrature import refine_panels
from bspaa_lite._numerics.quadrature import gauss
from bspaa_lite.examples import BASE, BASE_PLAN
from bspaa_lite.posterior._table import table
from bspaa_lite.posterior.exposure import given_exposure
from bspaa_lite.search import contest

PRIORS = {
    "histogram": histogram([5, 3] + [0] * 20 + [1], np.arange(1, 13, 0.5)),
    "thin far bin": histogram([1000, 0, 1], [1, 3, 1000, 1000.01]),
    "hidden spike": blend((0.7, stats.gamma(3)), (0.3, stats.lognorm(1e-5, scale=7.3))),
    "faint mode": blend(
        (1 - 1e-6, stats.lognorm(0.3, scale=2.5)), (1e-6, stats.lognorm(0.01, scale=3000))
    ),
    "two blocks": blend((0.5, stats.uniform(1, 0.2)), (0.5, stats.uniform(8, 0.1))),
    "poles": alone(stats.beta(0.1, 0.2, 1, 6)),
    "heavy tail": alone(stats.invgamma(2.01, scale=3)),
}
if hasattr(stats, "Mixture"):
    peaks = [stats.truncate(stats.Normal(mu=mean, sigma=0.01), lb=0) for mean in (2, 9)]
    PRIORS["Mixture"] = (
        stats.Mixture(peaks, weights=[0.8, 0.2]),
        [(0.8, stats.norm(2, 0.01)), (0.2, stats.norm(9, 0.01))],
    )
BASE_RATE = long_rule([(1, stats.gamma(3))], tail=1e-16)
BASE_PHI = long_rule([(1, stats.uniform(1, 9))])
HISTOGRAM = BASE.replace(rate_prior=PRIORS["histogram"][0])


def assert_posterior(problem, rate_rule, phi_rule, *data):
    log_evidence, chances = rate_posterior(rate_rule, phi_rule, *data)
    posterior, rates = Posterior(problem, Statistics(*data, True)), rate_rule[0]
    assert posterior.log_evidence == pytest.approx(log_evidence, abs=1e-7)
    assert posterior.rate_moment() == pytest.approx(chances @ rates, rel=1e-7)
    assert posterior.loss == pytest.approx(chances @ problem.loss(rates), rel=1e-7)


@pytest.mark.parametrize("name", PRIORS)
def test_the_posterior_matches_a_sum_over_the_parts(name):
    prior, parts = PRIORS[name]
    rule, data = long_rule(parts, tail=1e-16), (1.5, 0.4, 5, 8)
    assert_posterior(BASE.replace(rate_prior=prior), rule, BASE_PHI, *data)
    assert_posterior(BASE.replace(acceleration_prior=prior), BASE_RATE, rule, *data)


@pytest.mark.parametrize("name", PRIORS)
def test_the_risk_matches_direct_quadrature(name):
    prior, parts = PRIORS[name]
    rule = long_rule(parts, step=0.3, tail=1e-12)
    for changes, length, route in (
        (
            {"rate_prior": prior, "acceleration_prior": 1},
            0.4,
            with_known_acceleration(rule, BASE.loss),
        ),
        ({"acceleration_prior": prior}, 3, with_base_rate(rule)),
    ):
        risk = bayes_risk(BASE.replace(**changes), Plan(4, 0, length, 4))
        expected = one_stage_decision_loss(route, 4, length, BASE.costs.reject)
        assert risk.decision_loss == pytest.approx(expected, rel=1e-7)


def test_gaps_in_both_priors_match_simulation():
    problem = HISTOGRAM.replace(acceleration_prior=PRIORS["two blocks"][0])
    plan = Plan(5, 0.1, 0.25, 2)
    exact, simulated = bayes_risk(problem, plan), simulate_risk(problem, plan, 100_000, seed=1)
    assert abs(exact.total - simulated.total) < 4 * simulated.standard_error


def test_no_nearby_or_random_plan_beats_the_search_under_a_histogram():
    best, rng = optimal_plan(HISTOGRAM, max_n=3), np.random.default_rng(0)
    assert best.risk.total < BASE.costs.reject
    for _ in range(15):
        t1, delta = np.array([best.plan.t1, best.plan.delta]) * rng.uniform(0.97, 1.03, 2)
        n, far = rng.integers(1, 4), np.sort(rng.uniform(0, 0.4, 2))
        for plan in (best.plan.replace(t1=t1, t2=t1 + delta), Plan(n, *far, rng.integers(n + 1))):
            assert bayes_risk(HISTOGRAM, plan).total > best.risk.total - 1e-6


bins = st.lists(st.tuples(st.sampled_from([0, 0, 1, 50]), log_floats(1e-4, 10)), max_size=6)


@settings(max_examples=20)
@given(bins, log_floats(0.01, 10), st.integers(0, 2000), log_floats(0.3, 10), st.floats(0.5, 0.99))
def test_any_histogram_gives_the_posterior_of_its_bins(bins, start, d, rate, probability):
    counts, widths = np.array([(3, 1.0), *bins]).T
    edges = start + np.append(0, np.cumsum(widths))
    problem = BASE.replace(rate_prior=histogram(counts, edges)[0])
    s = (d + 1) / (rate * start)

    def log_mean(power, up_to=math.inf):
        """E[λ^power exp(−λ s); λ ≤ up_to], by the incomplete gamma function of each bin."""
        ends = np.minimum(edges, up_to) * s
        bins = zip(counts / counts.sum() / widths, ends, ends[1:], strict=False)
        with mp.workdps(40):
            parts = [h * mp.gammainc(power + 1, a, b) for h, a, b in bins if h and a < b]
            return float(mp.log(mp.fsum(parts)) - (power + 1) * mp.log(s))

    posterior, total = Posterior(problem, Statistics(s, 0, d, 0, False)), log_mean(d)
    moments = [math.exp(log_mean(d + p) - total) for p in range(3)]
    assert posterior.log_evidence == pytest.approx(total, abs=1e-7)
    assert posterior.loss == pytest.approx(np.dot([2, 3, 2], moments), rel=1e-7)
    below = [math.exp(log_mean(d, end) - total) for end in posterior.rate_interval(probability)]
    assert below == pytest.approx([(1 - probability) / 2, (1 + probability) / 2], abs=1e-7)


@settings(max_examples=10)
@given(st.floats(0.01, 0.99), log_floats(1e-7, 0.5), log_floats(1.5, 1000), st.integers(0, 300))
def test_a_rule_for_any_two_peaks_gives_every_likelihood_its_mean(share, width, far, d):
    prior, parts = blend((share, stats.lognorm(0.2)), (1 - share, stats.lognorm(width, scale=far)))
    short = BASE.replace(acceleration_prior=prior).acceleration_prior.rule(d)
    peaks = np.geomspace(0.3, 3 * far, 200)[:, None]

    def means(phi, log_weights):
        return np.exp(log_weights + d * np.log(phi / peaks) + (d + 1) * (1 - phi / peaks)).sum(1)

    assert means(*short) == pytest.approx(means(*long_rule(parts, 0.05, 1e-14)), rel=1e-6, abs=1e-8)


def test_the_table_for_a_general_prior_holds_for_every_count_to_2000():
    general = BASE.replace(rate_prior=stats.gamma(3))
    d = np.arange(2001)[:, None]
    s = (d + 1) / np.array([0.5, 3, 20])
    (log_evidence, loss), expected = given_exposure(general, d, s), given_exposure(BASE, d, s)
    np.testing.assert_allclose(log_evidence, expected[0], rtol=0, atol=1e-9)
    np.testing.assert_allclose(loss, expected[1], rtol=1e-9)


def test_the_rule_for_a_gapped_acceleration_spends_no_nodes_on_the_gap():
    prior = BASE.replace(acceleration_prior=PRIORS["two blocks"][0]).acceleration_prior
    assert len(prior.rule(2000).points) <= 20 < len(Uniform(1, 8.1).rule(2000).points)


@pytest.mark.parametrize(
    ("prior", "mean", "square"),
    [
        (PRIORS["histogram"][0], 23.75 / 9, 167.0625 / 9 + 1 / 48),
        (stats.beta(0.3, 0.3, 1, 6), 4, 21.625),
        (stats.invgamma(2.01, scale=3), 3 / 1.01, 9 / 1.01 / 0.01),
        (stats.pareto(2.001), 2.001 / 1.001, 2001),
        (stats.pareto(2), 2, math.inf),
    ],
)
def test_the_prior_loss_follows_from_the_moments(prior, mean, square):
    assert prior_loss(BASE.replace(rate_prior=prior)) == pytest.approx(2 + 3 * mean + 2 * square)


@pytest.mark.parametrize(
    "prior",
    [
        stats.lognorm(1e-4, scale=3),
        stats.lognorm(1e-12, scale=3),
        Gamma(1e12, 1e12 / 3),
        Gamma(1e30, 1e30 / 3),
        Uniform(3, 3 + 1e-13),
    ],
)
def test_a_narrow_peak_acts_as_a_known_value(prior):
    problem = BASE.replace(rate_prior=prior)
    verdict = decide(problem, BASE_PLAN, [0.05, 0.2])
    assert verdict.accept
    assert verdict.posterior_loss == pytest.approx(29)
    assert verdict.posterior.rate_interval() == pytest.approx((3, 3), rel=2e-4)
    assert bayes_risk(problem, BASE_PLAN).decision_loss == pytest.approx(29)
    assert optimal_plan(problem).kind == "accept untested"
    narrow, known = (BASE.replace(acceleration_prior=phi) for phi in (prior, 3))
    assert bayes_risk(narrow, BASE_PLAN).total == pytest.approx(bayes_risk(known, BASE_PLAN).total)


@pytest.mark.parametrize("shape", [2e5, 1e12, 1e30])
def test_a_gamma_of_huge_shape_keeps_its_digits(shape):
    problem = BASE.replace(shape=shape, rate=shape / 3)
    with mp.workdps(60):
        a, b = mp.mpf(shape), mp.mpf(shape / 3)
        expected = float(mp.log(mp.rf(a, 900) * b**a / (b + 250) ** (a + 900)))
    assert given_exposure(problem, np.array(900), np.array(250.0))[0] == pytest.approx(
        expected, abs=1e-9
    )
    assert not decide(problem.replace(rate=1), BASE_PLAN, [0.12, 0.2]).accept


def test_a_loss_function_under_too_narrow_a_gamma_is_refused():
    with pytest.raises(ValueError, match="rate_prior is too narrow"):
        decide(BASE.replace(shape=1e30, loss=math.sqrt), BASE_PLAN, [0.12, 0.2])


def test_data_can_favour_a_faint_value_of_a_discrete_acceleration():
    prior, values, data = stats.poisson(4, loc=1), np.arange(1, 200), (300, 5, 900, 1100)
    rates = long_rule([(1, stats.gamma(3))], step=0.02, tail=1e-16)
    assert_posterior(
        BASE.replace(acceleration_prior=prior), rates, (values, prior.logpmf(values)), *data
    )


def by_hand(a=0, b=math.inf, **methods):
    methods = {name: staticmethod(method) for name, method in methods.items()}
    return type("ByHand", (stats.rv_continuous,), methods)(a=a, b=b, shapes="")


gamma = stats.gamma(3)
FAULTY = {
    "disagree near": by_hand(_pdf=gamma.pdf, _cdf=stats.gamma(3.01).cdf),
    "integrates to 0.9,": by_hand(
        _pdf=lambda x: 0.9 * gamma.pdf(x), _cdf=lambda x: 0.9 * gamma.cdf(x) + 0.1 * (x >= 5)
    ),
    "integrates to 0.875": by_hand(_pdf=lambda x: np.where(x > 5, np.nan, gamma.pdf(x))),
    "has no pdf, and its cdf does not rise smoothly": by_hand(_cdf=stats.uniform(1, 4).cdf),
    "Truncate it at 0": stats.norm(3, 1),
}


@pytest.mark.parametrize("cause", FAULTY)
def test_a_faulty_distribution_is_refused_with_its_cause(cause):
    with pytest.raises(ValueError, match=f"^rate_prior .*{cause}"):
        BASE.replace(rate_prior=FAULTY[cause])


@pytest.mark.parametrize("name", ["rate_prior", "acceleration_prior"])
@pytest.mark.parametrize("known", [stats.weibull_min(2, scale=3), stats.beta(2, 1, 1, 4)])
def test_a_cdf_alone_gives_the_answers_of_its_pdf(name, known):
    def answers(prior):
        problem = BASE.replace(**{name: prior})
        verdict = decide(problem, BASE_PLAN, [0.1, 0.2])
        risk = bayes_risk(problem, BASE_PLAN).total
        return risk, verdict.posterior_loss, *verdict.posterior.rate_interval()

    assert answers(by_hand(*known.support(), _cdf=known.cdf)) == pytest.approx(
        answers(known), rel=1e-7
    )


def test_a_cdf_alone_is_refused_for_data_beyond_its_digits():
    problem = BASE.replace(rate_prior=by_hand(_cdf=stats.weibull_min(2, scale=3).cdf))
    with pytest.raises(ValueError, match="rate_prior that its cdf is too flat"):
        decide(problem, Plan(100, 1, 1, 0), np.full(100, 0.001))


def test_a_cdf_alone_keeps_a_heavy_tail():
    assert prior_loss(BASE.replace(rate_prior=by_hand(_cdf=stats.lomax(1.9).cdf))) == math.inf


def test_a_faulty_acceleration_prior_is_refused_by_its_own_name():
    with pytest.raises(ValueError, match="^acceleration_prior has a pdf and a cdf that disagree"):
        BASE.replace(acceleration_prior=FAULTY["disagree near"])


def test_a_mean_loss_that_accepts_on_rates_out_of_reach_is_refused():
    with pytest.raises(ValueError, match="so heavy a tail"):
        bayes_risk(BASE.replace(rate_prior=stats.invgamma(2.01, scale=0.1)), BASE_PLAN)


def test_no_nan_reaches_a_verdict_or_a_risk(monkeypatch):
    with pytest.raises(ValueError, match="not a number"):
        Risk.from_parts(BASE.costs, 3, math.nan, 1, 1, 1)
    monkeypatch.setattr(type(BASE.loss), "gamma_mean", lambda self, shape, rate: math.nan * rate)
    with pytest.raises(ValueError, match="posterior loss"):
        posterior_loss(BASE, 0.5, 0.2, 1, 2)
    with pytest.raises(ValueError, match="posterior loss"):
        decide(BASE, BASE_PLAN, [0.05, 0.2])


def test_no_nan_reaches_a_plan(monkeypatch):
    monkeypatch.setattr(contest, "risk_lower_bounds", lambda problem, n: np.full(n + 1, math.nan))
    with pytest.raises(ValueError, match="search met a risk that is not a number"):
        optimal_plan(BASE)


def test_a_prior_for_phi_that_is_almost_a_point_gives_the_risk_of_that_point():
    almost, known = (BASE.replace(acceleration_prior=phi) for phi in (stats.uniform(3, 1e-10), 3))
    assert bayes_risk(almost, BASE_PLAN).total == pytest.approx(bayes_risk(known, BASE_PLAN).total)


def test_the_released_panel_refiner_closes_in_on_a_jump():
    def step(u):
        return np.where(u < 0.3, -1.0, np.exp(u))

    edges = refine_panels(step, np.array([0.0, 1.0]), 5, 1e-16)
    u, widths = gauss(edges[:-1], edges[1:], 5)
    assert np.sum(step(u) * widths) == pytest.approx(math.e - math.exp(0.3) - 0.3, rel=1e-10)


def test_the_table_follows_a_leap_across_a_gap_with_few_tiles():
    prior, parts = histogram([9, 0, 1], [2, 2.01, 40, 40.01])
    problem, d = BASE.replace(rate_prior=prior), 1990
    s = d * math.log(20) / 38 + np.linspace(-1, 1, 101)  # where the two bins are as likely
    rule = long_rule(parts, step=1e-3)
    expected = with_known_acceleration(rule, problem.loss)(d, s)
    assert expected[1].max() > 100 * expected[1].min()
    np.testing.assert_allclose(given_exposure(problem, np.array(d), s), expected, rtol=1e-8)
    assert len(table(problem.rate_prior, problem.loss).tiles.start) < 5
