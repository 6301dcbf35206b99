"""The joint posterior of λ and φ after one test: its moments, densities and intervals."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import poch, xlogy

from .._numerics.panels import Panels, log_sum
from .._numerics.threads import one_thread
from .._util.checks import Floats, chance, instance, nonnegative_array, whole
from .._util.display import Table, Tabular
from .._util.pickling import PickledWithoutCaches
from ..lifetest import Statistics
from ..model import Problem, require_exponential
from ..priors import Discrete, Gamma, Prior, SciPyPrior, Uniform, cached_rule
from ..priors.density import Density, Rule
from ._mixing import (
    _NEGLIGIBLE,
    _READY_DEPTH,
    _fitted_panels,
    _one_rule_serves,
    acceleration_rule,
    posterior_loss,
)
from .exposure import given_exposure, prior_loss

_BLOCK = 2**18  # values at a time, to bound the memory
_FLAT_CDF = 1e-8  # this near to 0 or 1, differences of a cdf have lost half their digits


def _prior_moment(prior: Prior, p: int) -> float:
    if isinstance(prior, Gamma):
        return float(poch(prior.shape, p) / prior.rate**p)
    if isinstance(prior, Discrete | Uniform):
        rule = cached_rule(prior, 32 + p, _READY_DEPTH)
        return float(rule.weights @ rule.points**p)
    with np.errstate(over="ignore"):
        mean = prior._mean(lambda x: x**p)
    if math.isnan(mean):
        raise ValueError(f"The prior's tail is too heavy to compute moment {p}. Truncate it.")
    return mean


@dataclass(frozen=True)
class Posterior(Tabular, PickledWithoutCaches):
    """The joint posterior of (λ, φ) after a test with the statistics `stats`.

    It holds for exponential lives. For any problem, `decide(...).posterior` gives one. Chapter 2
    derives it.

    Parameters
    ----------
    problem : Problem
        The priors and the loss.
    stats : Statistics
        What the test showed: w₁, w₂, d₁, d₂, and whether the stress was raised.

    Examples
    --------
    >>> from bspaa_lite import Posterior, Statistics
    >>> from bspaa_lite.examples import BASE
    >>> posterior = Posterior(BASE, Statistics(w1=0.45, w2=0.1, d1=1, d2=1))
    >>> print(f"mean of λ {posterior.rate_moment():.3f}, loss {posterior.loss:.2f}")
    mean of λ 2.568, loss 25.78
    >>> low, high = posterior.rate_interval(0.9)
    >>> print(f"{low:.2f} to {high:.2f}")
    0.98 to 4.82
    """

    problem: Problem
    stats: Statistics

    def __post_init__(self) -> None:
        require_exponential(self.problem, "Posterior", "decide(problem, plan, failures).posterior")
        instance("stats", self.stats, Statistics)

    @property
    def _failures(self) -> int:
        return self.stats.d1 + self.stats.d2

    @property
    def _data(self) -> tuple[float, float, int, int]:
        return self.stats.w1, self.stats.w2, self.stats.d1, self.stats.d2

    def _rule(self, rate_power: int = 0, phi_power: int = 0) -> Rule:
        """A rule for the prior of φ that suits these data, times powers of λ and φ."""
        prior = self.problem.acceleration_prior
        if not self.stats.stress_raised or _one_rule_serves(self.problem):
            return acceleration_rule(self.problem, self._failures, self.stats.stress_raised)
        assert isinstance(prior, Density)
        w1, w2, d1, d2 = self._data
        panels = _fitted_panels(self.problem, w1, w2, d1 + rate_power, d2, power=phi_power)
        return prior._rule_on(panels, _NEGLIGIBLE)

    @cached_property
    def _phi(self) -> Rule:
        """A rule for the prior of φ that is fine enough for the posterior at each single λ."""
        prior = self.problem.acceleration_prior
        if not self.stats.stress_raised or isinstance(prior, Discrete):
            return self._rule()
        panels = _fitted_panels(self.problem, *self._data)
        low, high = panels.nodes(_NEGLIGIBLE)[0][[0, -1]]
        even = np.arange(low, high, 3 / math.sqrt(self.stats.d2 + 4))  # three likelihood widths
        panels = Panels(panels.log_f, np.union1d(panels.edges, even), prior._survey.tolerance)
        return prior._rule_on(panels, _NEGLIGIBLE)

    def _log_evidence_given(self, phi: Floats, extra_power: int = 0) -> Floats:
        s = self.stats.w1 + phi * self.stats.w2
        evidence, _ = given_exposure(self.problem, np.array(self._failures + extra_power), s)
        return evidence + xlogy(self.stats.d2, phi)

    def _log_mean(self, rate_power: int = 0, phi_power: int = 0) -> float:
        """The log of the prior mean of the likelihood, times powers of λ and φ."""
        phi, log_weights = self._rule(rate_power, phi_power)
        terms = log_weights + self._log_evidence_given(phi, rate_power) + phi_power * np.log(phi)
        return float(log_sum(terms))

    @cached_property
    def log_evidence(self) -> float:
        """The log of the evidence M, which is the likelihood's prior mean."""
        self._check_reach()
        return self._log_mean()

    @cached_property
    def loss(self) -> float:
        """E[h(λ) | data], the expected cost of accepting the lot."""
        if not any(self._data):
            return prior_loss(self.problem)
        self._check_reach()
        return float(posterior_loss(self.problem, **vars(self.stats)))

    def _check_reach(self) -> None:
        """Refuse data that push the posterior to where a prior's own pdf has lost its digits."""
        names = ["rate_prior", "acceleration_prior"] if self.stats.stress_raised else ["rate_prior"]
        for name in names:
            prior, of_rate = getattr(self.problem, name), name == "rate_prior"
            if not isinstance(prior, SciPyPrior):
                continue
            if prior._cdf_only:
                tilted = self._log_mean(rate_power=1) if of_rate else self._log_mean(phi_power=1)
                mean = math.exp(tilted - self._log_mean())
                if not _FLAT_CDF < prior.distribution.cdf(mean) < 1 - _FLAT_CDF:
                    raise ValueError(
                        f"The data lie so far from {name} that its cdf is too flat to give a "
                        "density. Check the unit of time, widen the prior, or give it a pdf."
                    )
            elif prior._fades_out:
                reached = self._log_rate.nodes(21)[0] if of_rate else np.log(self._phi.points)
                if np.any(prior._faded(reached)):
                    raise ValueError(
                        f"The data lie so far from {name} that its pdf underflows to 0. Check the "
                        "unit of time, widen the prior, or give it a logpdf."
                    )

    @one_thread
    def rate_moment(self, p: int = 1) -> float:
        """A posterior moment of the failure rate λ.

        Parameters
        ----------
        p : int, default 1
            The power, at least 0. The default gives the mean.

        Returns
        -------
        float
            E[λ^p | data].
        """
        if not any(self._data):
            return _prior_moment(self.problem.rate_prior, whole("p", p))
        return float(np.exp(self._log_mean(rate_power=whole("p", p)) - self.log_evidence))

    @one_thread
    def acceleration_moment(self, p: int = 1) -> float:
        """A posterior moment of φ. It is the prior's if the stress was not raised.

        Parameters
        ----------
        p : int, default 1
            The power, at least 0. The default gives the mean.

        Returns
        -------
        float
            E[φ^p | data].
        """
        if not (self.stats.stress_raised and (self.stats.w2 or self.stats.d2)):
            return _prior_moment(self.problem.acceleration_prior, whole("p", p))
        return float(np.exp(self._log_mean(phi_power=whole("p", p)) - self.log_evidence))

    def _log_likelihood(self, rate: Floats) -> Floats:
        """At each λ, averaged over the prior of φ."""
        phi, log_weights = self._phi
        terms, s = log_weights + self.stats.d2 * np.log(phi), self.stats.w1 + phi * self.stats.w2
        blocks = np.array_split(rate.ravel(), 1 + rate.size * len(s) // _BLOCK)
        over_phi = np.concatenate([log_sum(terms - block[:, None] * s) for block in blocks])
        return self._failures * np.log(rate) + over_phi.reshape(rate.shape)

    @cached_property
    def _log_rate(self) -> Panels:
        """The marginal posterior of log λ."""
        return self.problem.rate_prior._resolve(self._log_likelihood)

    @one_thread
    def rate_pdf(self, rate: ArrayLike) -> Floats:
        """The marginal posterior density of λ.

        Parameters
        ----------
        rate : array_like
            Values of λ.

        Returns
        -------
        float or ndarray
            The density, in the shape of `rate`.
        """
        # At 0, the prior's pole and λ^d must meet as a limit.
        lam = np.maximum(nonnegative_array("rate", rate), 1e-300)
        log_prior = self.problem.rate_prior.logpdf(lam)
        return np.exp(log_prior + self._log_likelihood(lam) - self.log_evidence)

    @one_thread
    def rate_cdf(self, rate: ArrayLike) -> Floats:
        """The posterior probability that λ is at most `rate`.

        Parameters
        ----------
        rate : array_like
            Values of λ.

        Returns
        -------
        float or ndarray
            P(λ ≤ rate | data), in the shape of `rate`.
        """
        lam = np.maximum(nonnegative_array("rate", rate), 1e-300)
        self._check_reach()
        return self._log_rate.cdf(np.log(lam).ravel()).reshape(lam.shape)[()]

    @one_thread
    def rate_interval(self, probability: float = 0.9) -> tuple[float, float]:
        """The credible interval for λ, with equal tails.

        Parameters
        ----------
        probability : float, default 0.9
            The posterior probability that the interval holds λ.

        Returns
        -------
        low, high : float
            Its ends.
        """
        tail = (1 - chance("probability", probability)) / 2
        self._check_reach()
        low, high = np.exp(self._log_rate.quantile(np.array([tail, 1 - tail]))).tolist()
        return low, high

    def mean_life_interval(self, probability: float = 0.9) -> tuple[float, float]:
        """The credible interval for the mean life θ = 1/λ at normal stress, also called the MTBF.

        Parameters
        ----------
        probability : float, default 0.9
            The posterior probability that the interval holds θ. The two tails are equal.

        Returns
        -------
        low, high : float
            Its ends, in the problem's unit of time.
        """
        low, high = self.rate_interval(probability)
        return 1 / high, 1 / low

    @one_thread
    def acceleration_pdf(self, acceleration: ArrayLike) -> Floats:
        """The marginal posterior density of φ; under a discrete prior, its probability.

        Parameters
        ----------
        acceleration : array_like
            Values of φ.

        Returns
        -------
        float or ndarray
            In the shape of `acceleration`. It is the prior's if the stress was not raised.
        """
        phi = nonnegative_array("acceleration", acceleration)
        prior = self.problem.acceleration_prior
        if isinstance(prior, Discrete):
            before = (phi[..., None] == prior.values) @ np.array(prior.probabilities)
        else:
            before = prior.pdf(phi)
        if not self.stats.stress_raised:
            return before
        log_ratio = self._log_evidence_given(phi.ravel()).reshape(phi.shape) - self.log_evidence
        return before * np.exp(np.where(before > 0, log_ratio, 0))

    def table(self) -> Table:
        rows = [
            ("mean of λ", self.rate_moment()),
            ("mean of φ", self.acceleration_moment()),
            ("posterior loss", self.loss),
        ]
        return Table(rows, title="Posterior")
