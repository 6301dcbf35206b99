"""The posterior for Weibull lives: a mixture over φ and the shape, with λ conjugate in each."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np
from scipy.optimize import brentq

from .._numerics.panels import Panels, log_sum
from .._numerics.threads import one_thread
from .._util.checks import Floats, chance
from .._util.display import Table
from ..lifetest import LifeTest, Run
from ..lifetest._reconcile import Seen, observe
from ..lifetime import Weibull
from ..model import Plan
from ..priors import Discrete
from ..priors.density import NOT_RAISED, Density, Rule, log_size
from ._joint import _BLOCK, Posterior
from ._mixing import _NEGLIGIBLE
from .ageing import Exits, _exits_of, _terms_by_shape
from .exposure import given_exposure, prior_loss

_DEPTHS = (80.0, 400.0, math.inf)  # how far into the tails of φ's prior to look, in logs
_MOST_WEAR = 150.0  # the log of φ^shape, beyond which an exposure could overflow


@dataclass(frozen=True)
class WeibullPosterior(Posterior):
    """The joint posterior of λ, φ and the shape. `decide` gives it for a Weibull problem.

    It has every method of `Posterior`. The four `stats` no longer suffice, so it keeps the `test`.
    Chapter 12 derives it.

    Parameters
    ----------
    problem : Problem
        The priors and the loss, with a `lifetime`.
    stats : Statistics
        The `sufficient_statistics` of `plan` and `test`.
    plan : Plan or Run
        The test that was made.
    test : LifeTest
        What it recorded, with the time of every failure.
    """

    plan: Plan | Run = field(repr=False)
    test: LifeTest = field(repr=False)
    _tolerance = 0.0  # of the panels in φ: as fine as the prior's own rounding allows

    def __post_init__(self) -> None:
        low, high = self._lifetime.shapes.support()
        if low < high and not self._seen.failures.all():
            raise ValueError(
                "A failure at time 0 would settle the Weibull's shape by itself. Give it as an "
                "interval, from 0 to when it was found. An item that was dead on arrival was "
                "never on test, and does not count among the n of the Run."
            )

    @property
    def _lifetime(self) -> Weibull:
        if self.problem.lifetime is None:
            raise ValueError("This problem has exponential lives. Use Posterior(problem, stats).")
        return self.problem.lifetime

    @cached_property
    def _seen(self) -> Seen:
        return observe(self.plan, self.test)

    @cached_property
    def _exits(self) -> Exits:
        return _exits_of(self._seen)

    def _speed(self, phi: Floats) -> Floats:
        """How fast items aged after the split, held to where no exposure can overflow."""
        if not self.stats.stress_raised:
            return np.ones(phi.size)
        limit = math.exp(_MOST_WEAR / max(self._lifetime.shapes.values[-1], 1))
        return np.clip(phi.ravel(), 1 / limit, limit)

    def _likelihood(self, phi: Floats) -> tuple[Floats, Floats]:
        """The log factor and the exposure of `ageing`, by [shape, φ]."""
        speed, split = self._speed(phi), self._seen.split
        log_factor, exposure = _terms_by_shape(self._lifetime, self._exits, split, speed)
        if self.stats.stress_raised and np.any(self._seen.failures > split):
            log_factor[:, speed != phi.ravel()] = -np.inf  # it has long since faded at either limit
        return log_factor.reshape(-1, *phi.shape), exposure.reshape(-1, *phi.shape)

    def _given(self, phi: Floats, rate_power: int = 0) -> tuple[Floats, Floats]:
        """The log evidence, times the shape's chance, and the posterior loss, by [shape, φ]."""
        log_factor, s = self._likelihood(phi)
        log_evidence, loss = given_exposure(self.problem, np.array(self._failures + rate_power), s)
        return log_factor + log_evidence, loss

    def _log_evidence_given(self, phi: Floats, extra_power: int = 0) -> Floats:
        return np.logaddexp.reduce(self._given(phi, extra_power)[0], axis=0)

    def _panels(self, prior: Density, rate_power: int = 0, phi_power: int = 0) -> Panels:
        """Panels in log φ that follow the posterior at each shape, wherever it lies."""

        def log_likelihoods(phi: Floats) -> Floats:
            terms, losses = self._given(phi, rate_power)
            tilt = phi_power * np.log(phi) if phi_power else log_size(losses)
            return np.concatenate([terms, terms + tilt])

        for depth in _DEPTHS:
            panels = prior._resolve(log_likelihoods, depth=depth, tolerance=self._tolerance)
            cut = panels.edges[[0, -1]] != prior._survey.edges[[0, -1]]
            if not np.any(cut & (panels.shares[[0, -1]] > -_NEGLIGIBLE)):
                break
        return panels

    def _rule(self, rate_power: int = 0, phi_power: int = 0) -> Rule:
        prior = self.problem.acceleration_prior
        if not self.stats.stress_raised:
            return NOT_RAISED
        if isinstance(prior, Discrete):
            return prior.rule(0)
        return prior._rule_on(self._panels(prior, rate_power, phi_power), _NEGLIGIBLE)

    @cached_property
    def _phi(self) -> Rule:
        prior = self.problem.acceleration_prior
        if not self.stats.stress_raised or isinstance(prior, Discrete):
            return self._rule()
        panels = self._panels(prior)
        low, high = panels.nodes(_NEGLIGIBLE)[0][[0, -1]]
        # At one λ the likelihood of log φ is 1 / (shape √d2) wide.
        sharpness = max(self._lifetime.shapes.values[-1], 1) * math.sqrt(self.stats.d2 + 4)
        edges = np.union1d(panels.edges, np.arange(low, high, 3 / sharpness))
        return prior._rule_on(Panels(panels.log_f, edges, prior._survey.tolerance), _NEGLIGIBLE)

    @cached_property
    def _mixing_rule(self) -> Rule:
        return self._rule()

    @cached_property
    def _mixture(self) -> tuple[Floats, Floats]:
        """The posterior probability of each [shape, φ], and the posterior loss given them."""
        self._check_reach()
        log_terms, losses = self._given(self._mixing_rule.points)
        log_terms = log_terms + self._mixing_rule.log_weights
        return np.exp(log_terms - log_sum(log_terms.ravel())), losses

    @cached_property
    def loss(self) -> float:
        """E[h(λ) | data], the expected cost of accepting the lot."""
        if not any(self._data):
            return prior_loss(self.problem)
        shares, losses = self._mixture
        return float(np.sum(shares * losses))

    @property
    def shape_probabilities(self) -> dict[float, float]:
        """The posterior probability of each shape that the prior allows."""
        chances: dict[float, float] = {}
        for shape, share in zip(self._lifetime.shapes.values, self._mixture[0], strict=True):
            chances[shape] = chances.get(shape, 0) + float(share.sum())
        return chances

    @cached_property
    def _at_nodes(self) -> tuple[Floats, Floats]:
        log_factor, exposure = self._likelihood(self._phi.points)
        return log_factor + self._phi.log_weights, exposure

    def _log_likelihood(self, rate: Floats, shape: int | slice = slice(None)) -> Floats:
        terms, s = (values[shape].ravel() for values in self._at_nodes)
        blocks = np.array_split(rate.ravel(), 1 + rate.size * len(s) // _BLOCK)
        mixed = np.concatenate([log_sum(terms - block[:, None] * s) for block in blocks])
        return self._failures * np.log(rate) + mixed.reshape(rate.shape)

    def _by_shape(self) -> Iterator[tuple[float, float, Panels]]:
        """Each shape that matters, its probability, and the posterior of log λ given it."""
        for i, share in enumerate(self._mixture[0].sum(axis=1)):
            if share > math.exp(-_NEGLIGIBLE):
                panels = self.problem.rate_prior._resolve(partial(self._log_likelihood, shape=i))
                yield self._lifetime.shapes.values[i], share, panels

    @one_thread
    def mean_life_interval(self, probability: float = 0.9) -> tuple[float, float]:
        """The credible interval, with equal tails, for the Weibull's mean life at normal stress.

        That is life · (λ · life)^(−1 / shape) · Γ(1 + 1 / shape), and not 1/λ. It looks beyond
        the ages that were tested, so it leans hard on the shape.

        Parameters
        ----------
        probability : float, default 0.9
            The posterior probability that the interval holds the mean life.

        Returns
        -------
        low, high : float
            Its ends, in the problem's unit of time.
        """
        return self._age_interval(probability, lambda shape: math.lgamma(1 + 1 / shape))

    @one_thread
    def _b10_interval(self, probability: float = 0.9) -> tuple[float, float]:
        """The credible interval for the B10 life: the age by which a tenth of the items fail."""
        return self._age_interval(probability, lambda shape: math.log(-math.log(0.9)) / shape)

    def _age_interval(
        self, probability: float, log_multiple: Callable[[float], float]
    ) -> tuple[float, float]:
        """The credible interval for a multiple of the Weibull's scale that depends on the shape."""
        tail = (1 - chance("probability", probability)) / 2
        log_life, parts = math.log(self._lifetime.life), list(self._by_shape())

        def excess(log_age: float, share: float) -> float:
            longer = 0.0
            for shape, weight, log_rate in parts:
                u = shape * (log_life + log_multiple(shape) - log_age) - log_life
                longer += weight * log_rate.cdf(np.array([u]))[0]
            return 1 - longer - share

        def quantile(share: float) -> float:
            if excess(700, share) <= 0 or excess(-700, share) >= 0:  # beyond floating point
                return math.inf if excess(700, share) <= 0 else 0.0
            return math.exp(brentq(excess, -700, 700, (share,), xtol=1e-12))

        return quantile(tail), quantile(1 - tail)

    def table(self) -> Table:
        beliefs = [(f"chance of shape {k:g}", p) for k, p in self.shape_probabilities.items()]
        if len(beliefs) == 1:
            return super().table()
        return Table([*super().table().rows, *beliefs], title="Posterior")
