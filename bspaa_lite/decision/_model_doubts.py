"""Check the model by what it predicts. The sums can be right, and the verdict still absurd.

Measured in exposure, the time on test that λ multiplies, failures arrive at a steady rate. That
gives three checks: where in the exposure they fell, how many there were, and how they divided
between the two stresses. Chapter 13 derives the first two.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import bdtr, bdtrc, betainc, gammainc, gammaincc

from .._util.checks import Floats
from .._util.display import number_text
from .._util.doubts import Doubt
from ..lifetest._likelihood import statistics_of
from ..lifetest._reconcile import Seen
from ..lifetime import Weibull
from ..posterior import Posterior, acceleration_rule
from ..posterior.ageing import _exits_of, _terms_by_shape
from ..posterior.weibull import WeibullPosterior
from ..priors import Gamma
from ..priors.density import Density, Rule

# Each check has two tails, so the three raise a false alarm on about 1.2% of lots at most.
# A larger value would catch milder misfits, at the price of more false alarms.
_TAIL = 0.002
_CREDIBLE = 1e-3  # a shape with less posterior probability has no say in the verdict
_ODDS = "less than once in 500 lots"


class _Fit(NamedTuple):
    """One shape with its likeliest φ, and the record with every failure given a time under them."""

    shape: float
    chance: float  # in the posterior
    speed: float
    seen: Seen


def model_doubts(posterior: Posterior, seen: Seen) -> Iterator[Doubt]:
    if not seen.run.n or not seen.run.stopped:
        return
    fits = _fits(posterior, seen)
    likeliest = next(fits)
    yield from _about_the_shape(likeliest, fits, posterior.problem.lifetime)
    yield from _about_the_priors(posterior, likeliest.seen)


def _fits(posterior: Posterior, seen: Seen) -> Iterator[_Fit]:
    """A fit for each shape, the most probable first."""
    if not isinstance(posterior, WeibullPosterior):
        yield _Fit(1, chance=1, speed=1, seen=seen)  # within a stage of such a test, φ cancels
        return
    shares, lifetime = posterior._mixture[0], posterior._lifetime
    for i in np.argsort(-shares.sum(axis=1)):
        phi = posterior._mixing_rule.points[[shares[i].argmax()]]
        speed = float(posterior._speed(phi)[0])
        fit = _Fit(lifetime.shapes.values[i], shares[i].sum(), speed, seen)
        if len(seen.intervals):
            log_mean_rate = posterior._given(phi, 1)[0][i, 0] - posterior._given(phi)[0][i, 0]
            fit = _with_times(fit, float(np.exp(log_mean_rate)), lifetime.life)
        yield fit


def _age(fit: _Fit, times: Floats) -> Floats:
    split = fit.seen.split
    return np.minimum(times, split) + fit.speed * np.maximum(times - split, 0)


def _with_times(fit: _Fit, rate: float, life: float) -> _Fit:
    """Spread the failures of each interval over it just as the model would.

    That favours the model, so what is not known of the times raises no alarm.
    """
    seen = fit.seen
    distinct, counts = np.unique(seen.intervals, axis=0, return_counts=True)
    starts, ends = np.repeat(distinct, counts, axis=0).T
    quantiles = np.concatenate([(np.arange(count) + 0.5) / count for count in counts])
    first, last = (_age(fit, times) / life for times in (starts, ends))
    first, last = first**fit.shape, last**fit.shape
    hazard = np.maximum(rate * life * (last - first), 1e-300)  # over the whole interval
    share = -np.log1p(quantiles * np.expm1(-hazard)) / hazard
    ages = life * (first + share * (last - first)) ** (1 / fit.shape)
    times = np.minimum(ages, seen.split) + np.maximum(ages - seen.split, 0) / fit.speed
    failures = np.append(seen.failures, np.clip(times, starts, ends))
    return fit._replace(seen=seen._replace(failures=failures, intervals=np.empty((0, 2))))


def _shares_of_exposure(fit: _Fit) -> Floats:
    """How much of its own stage's exposure had been run up when each failure came.

    If the shape is right these are uniform, whatever λ is.
    """
    seen = fit.seen
    times = np.concatenate([seen.failures, seen.survivors, [seen.split, seen.run.stopped]])
    order = times.argsort(kind="stable")
    leaving = np.concatenate([np.ones(len(times) - 2), [0, float(seen.unlisted)]])[order]
    running = np.cumsum(leaving[::-1])[::-1]
    ages = _age(fit, times[order])
    steps = running * np.diff((ages / ages[-1]) ** fit.shape, prepend=0)

    shares, is_failure = [], order < len(seen.failures)
    is_first = times[order] <= seen.split
    for stage in (is_first, ~is_first):
        so_far = np.cumsum(steps[stage])
        # A failure at 0 was dead on arrival, and one that ends the exposure had no other place.
        telling = is_failure[stage] & (so_far > 0) & (running[stage] > 1)
        if telling.any():
            shares.append(so_far[telling] / so_far[-1])
    return np.concatenate([[], *shares])


def _misfit(fit: _Fit) -> str | None:
    """Whether the failures came too "early" or too "late" for this shape.

    Minus the log of a uniform is exponential, so the sum of them has a gamma distribution.
    """
    shares = _shares_of_exposure(fit)
    earliness = -np.log(shares).sum()
    if len(shares) and gammainc(len(shares), earliness) < _TAIL:
        return "late"
    if len(shares) and gammaincc(len(shares), earliness) < _TAIL:
        return "early"
    return None


def _about_the_shape(
    likeliest: _Fit, others: Iterator[_Fit], lifetime: Weibull | None
) -> Iterator[Doubt]:
    if not (misfit := _misfit(likeliest)):
        return
    suited = next((fit for fit in others if not _misfit(fit)), None)
    if suited and suited.chance >= _CREDIBLE:
        return
    if suited:
        yield Doubt(
            "prior",
            f"The failure times suit a shape of {suited.shape:g} and not {likeliest.shape:g}, but "
            "at that shape the data lie far outside what the prior predicts.",
            "Check the unit of time and the Run. If they are right, widen the prior of the failure "
            "rate, and decide again.",
        )
        return
    shape, is_late = likeliest.shape, misfit == "late"
    assumed = f"a Weibull shape of {shape:g}" if lifetime else "exponential lives"
    if lifetime and len(lifetime.shapes.values) > 1:
        assumed += ", the likeliest of those allowed"
    how = "too late or too close together, as in wear-out," if is_late else "too early"
    wanted = f"more shapes {'above' if is_late else 'below'} {shape:g}"
    yield Doubt(
        "shape",
        f"The failures come {how} for {assumed}: the model expects this {_ODDS}.",
        f"Allow {wanted}, with shape=Discrete([...]) in Problem.from_lot or with "
        "problem.replace(lifetime=Weibull(Discrete([...]), life)), and decide again.",
        {"wanted": wanted},
    )


def _about_the_priors(posterior: Posterior, seen: Seen) -> Iterator[Doubt]:
    problem, failed, raised = posterior.problem, seen.failed, posterior.stats.stress_raised
    weights, first, second = _exposures(posterior, seen)
    exposure = first + second
    too_many = weights @ _chance_of_at_least(problem.rate_prior, failed, exposure) < _TAIL
    too_few = 1 - weights @ _chance_of_at_least(problem.rate_prior, failed + 1, exposure) < _TAIL
    if too_many or too_few:
        also = ", and that of φ" if raised else ""
        yield Doubt(
            "prior",
            f"The data lie far outside what the prior predicts: it expects as "
            f"{'many' if too_many else 'few'} failures as {failed:,} in this time on test {_ODDS}.",
            "Check the unit of time and the Run. If they are right, widen the prior of the "
            f"failure rate{also}, and decide again.",
        )

    if not (raised and failed and first.all() and second.all()):
        return
    hot, share = np.count_nonzero(seen.failures > seen.split), second / exposure
    too_many = weights @ bdtrc(hot - 1, failed, share) < _TAIL
    too_few = weights @ bdtr(hot, failed, share) < _TAIL
    if too_many or too_few:
        yield Doubt(
            "acceleration",
            f"The higher stress did far {'more' if too_many else 'less'} than the prior predicts: "
            f"it expects as {'many' if too_many else 'few'} as {hot:,} of {failed:,} failures to "
            f"come after the rise at {number_text(seen.split, 6)} {_ODDS}.",
            "Check in the Run whether and when the stress rose. If that is right, widen the "
            "prior of φ, and decide again.",
        )


def _exposures(posterior: Posterior, seen: Seen) -> tuple[Floats, Floats, Floats]:
    """For each shape and φ: their prior probability, and the exposure before and after the rise."""
    problem = posterior.problem
    phi = acceleration_rule(problem, seen.failed, posterior.stats.stress_raised)
    if problem.lifetime is None:
        stats = statistics_of(seen) if isinstance(posterior, WeibullPosterior) else posterior.stats
        return phi.weights, np.full(len(phi.points), stats.w1), stats.w2 * phi.points
    lifetime, exits = problem.lifetime, _exits_of(seen)
    whole = _terms_by_shape(lifetime, exits, seen.split, phi.points)[1]
    first = np.zeros(whole.shape)
    if seen.split > 0:
        at_the_rise = exits._replace(time=np.minimum(exits.time, seen.split))
        first += _terms_by_shape(lifetime, at_the_rise, seen.split, np.ones(1))[1]
    weights = np.outer(np.array(lifetime.shapes.probabilities), phi.weights)
    return weights.ravel(), first.ravel(), np.maximum(whole - first, 0).ravel()


def _chance_of_at_least(prior: Density, failures: int, exposure: Floats) -> Floats:
    """Of so many failures in each exposure, when λ is drawn from its prior."""
    if failures == 0:
        return np.ones(len(exposure))
    if isinstance(prior, Gamma):  # the count is then negative binomial
        return betainc(failures, prior.shape, exposure / (exposure + prior.rate))
    rates = _coarse_rule(prior)
    return gammainc(failures, exposure[:, None] * rates.points) @ rates.weights


@lru_cache(maxsize=16)
def _coarse_rule(prior: Density) -> Rule:
    """Points that each stand for a slice of the prior. The slices are thinnest in the tails."""
    edges = 1 / (1 + np.exp(-np.linspace(-10, 10, 41)))
    middles = (edges[:-1] + edges[1:]) / 2
    return Rule(np.exp(prior._panels.quantile(middles)), np.log(np.diff(edges)))
