"""Find where a prior's mass lies, once, and check its density against its own cdf.

The result, the prior's *survey*, is a set of panels in u = log x, on each of which the density is
smooth. No gap, jump or narrow peak can then fall between the points of a rule built on them.
"""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from .._numerics.panels import TOLERANCE, LogFunction, examine, rounding
from .._numerics.quadrature import join
from .._util.checks import Floats

LIMIT = 300.0  # mass beyond x = e^±LIMIT is moved to there
UNDERFLOW = -690.0  # a density that is not computed in logs loses its digits soon after this
FAINT = 1e-40  # a panel with less mass is not looked into until data point to it
_LEAST_LOG = -746  # no float has a lower log, so a density that goes lower is computed in logs
_NEAR = 24.0  # most priors lie within e^±_NEAR, so the first panels are closer there
_FAR = np.array([32, 48, 64, 100, 150, 200, 250])
_LANDMARKS = join(-_FAR, np.arange(-_NEAR, _NEAR + 1, 4), _FAR)  # edges that every survey keeps
_THIN = 1e-8  # a panel that is this thin, and holds a jump or a pole, takes its mass from the cdf
_POINT = 1e-9  # a prior that is narrower in u is taken as flat: its shape can make no difference
_SAME_EDGE = 1e-11  # edges that are closer count as one
_CDF_ROUNDING = 1e-14  # relative, in the nearer tail
# `_split` gives up past either count. More patience would only delay refusing a faulty prior.
_MOST_ASTRAY = 200  # smooth panels whose mass is not the cdf's
_MOST_ROUGH = 20_000  # panels still to be halved

# Attempts at a survey that uses the cdf, as (relative tolerance, mass that a panel may miss by).
# The first trusts the cdf to its last digit. The others allow for rounding in it and in the pdf.
_WITH_CDF = ((TOLERANCE, FAINT), (TOLERANCE, 1e-14), (1e-6, 1e-12))
# Attempts that use the pdf alone, as (relative tolerance, width of the first panels). A peak that
# is much narrower than that width can be missed.
_WITHOUT_CDF = ((TOLERANCE, 1 / 64), (1e-8, 1 / 1024))

Tails = Callable[[Floats], Floats]  # P(X ≤ x) and P(X > x), stacked


class Unusable(ValueError):
    """What is wrong with a prior, worded to follow its name."""


class _Unsettled(Exception):
    """The panels do not settle at these tolerances. The message says where."""


@dataclass(frozen=True)
class Survey:
    """The panels' `edges`, and the relative `tolerance` that the prior's own rounding allows.

    `levels` holds the log density on panels where it is taken as flat, and NaN on the rest.
    `underflows` says that `logpdf` is the log of a pdf, and so cannot follow a far tail.
    """

    logpdf: LogFunction
    edges: Floats
    levels: Floats
    tolerance: float = TOLERANCE
    underflows: bool = False

    def log_density(self, u: Floats) -> Floats:
        """The log density of u = log x."""
        with np.errstate(all="ignore"):
            values = self.logpdf(np.exp(u))
        least = UNDERFLOW - 15 if self.underflows else -np.inf  # just above the subnormal floats
        values = np.where((values > least) & (values < np.inf), values + u, -np.inf)
        if np.isnan(self.levels).all():
            return values
        level = self.levels[self.edges[1:-1].searchsorted(u, side="right")]
        return np.where(np.isnan(level), values, level)


def survey(
    logpdf: LogFunction, tails: Tails | None, support: tuple[float, float], breaks: Floats
) -> Survey:
    """Survey a density. `breaks` are values of x at which it is known to change."""
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # far tails make SciPy warn of overflow
        low, high = np.clip(np.log(support), -LIMIT, LIMIT)
        if high == -LIMIT or low == LIMIT:
            raise Unusable("lies beyond 1e±130. Use a handier unit")
        if high - low < _POINT:
            edges = np.array([low, max(high, low + _SAME_EDGE)])
            return Survey(logpdf, edges, -np.log(np.diff(edges)))
        if tails:
            tails = _exact_at_ends(tails, support)

        def within(*edges: Floats) -> Floats:
            """The distinct edges that lie inside the support, and its two ends."""
            u = np.unique(join(*edges))
            u = u[(low + _SAME_EDGE < u) & (u < high - _SAME_EDGE)]
            return np.r_[low, u[np.diff(u, prepend=low) > _SAME_EDGE], high]

        kept = within(_LANDMARKS, np.log(breaks))

        def first_edges(step: float) -> Floats:
            even = np.linspace(low, high, 2 + int(2 / step))
            return np.union1d(kept, within(np.arange(-_NEAR, _NEAR, step), even))

        heights = logpdf(np.exp(np.linspace(low, high, 2001)[1:-1]))
        in_logs = np.any((heights < _LEAST_LOG) & (heights > -np.inf))
        plain = Survey(logpdf, kept[[0, -1]], np.full(1, np.nan), underflows=not in_logs)

        complaint = ""
        if tails:
            for tolerance, slack in _WITH_CDF:
                try:
                    found = _split(
                        replace(plain, tolerance=tolerance), first_edges(1), tails, slack
                    )
                    return _with_far_mass(_merge(found, kept), tails, support)
                except _Unsettled as error:
                    complaint = str(error)

        # With no cdf, or one that fails in the far tails, look closely until all the mass is found.
        for tolerance, step in _WITHOUT_CDF:
            try:
                found = _split(replace(plain, tolerance=tolerance), first_edges(step))
                found = _merge(found, kept)
                _check_total(found, tails)
                return found
            except _Unsettled as error:
                complaint = str(error) or complaint
    raise Unusable(complaint or "has a pdf that is too noisy to integrate. Give it a formula")


def _exact_at_ends(tails: Tails, support: tuple[float, float]) -> Tails:
    """Beside a pole, the rounding in exp(log x) alone can hide a hundredth of the mass."""
    low, high = np.exp(np.log(support))
    return lambda x: np.where(x <= low, [[0], [1]], np.where(x >= high, [[1], [0]], tails(x)))


def _own_mass(tails: Tails, low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """Each panel's mass by the cdf, and the nearer tail, whose rounding that mass inherits."""
    u, index = np.unique(join(low, high), return_inverse=True)
    below, above = tails(np.exp(u))[:, index].reshape(2, 2, -1)
    in_lower_tail = below[1] < above[0]
    mass = np.where(in_lower_tail, below[1] - below[0], above[0] - above[1])
    return mass, np.fmin(below[1], above[0])


def _split(plain: Survey, edges: Floats, tails: Tails | None = None, slack: float = 0) -> Survey:
    """Halve each panel until the density is resolved, and holds the mass that the cdf says.

    A panel is *rough* until it is resolved. It is *flat* if it is too thin to halve again, and so
    takes the cdf's word. It is *astray* if it looks resolved and yet differs from the cdf: either
    a narrow peak hides in it, or the prior is faulty.
    """
    low, high = edges[:-1], edges[1:]
    lows, levels = [], []
    while low.size:
        width = high - low
        mass, error = np.exp(examine(plain.log_density, low, high))
        rough = error > np.maximum(plain.tolerance * mass, FAINT)
        level = np.full(len(low), np.nan)
        if tails:
            own, tail = _own_mass(tails, low, high)
            blur = np.minimum(8 * rounding(low) / width, 0.1)
            allowed = (10 * plain.tolerance + blur) * mass + _CDF_ROUNDING * tail + slack
            differs = ~(np.abs(own - mass) <= allowed)
            # A mass that the pdf does not even hint at is a jump in the cdf, and is refused.
            flat = differs & (width < _THIN) & (own > 0) & (mass > 1e-3 * own)
            level[flat] = np.log(own / width)[flat]
            astray = differs & ~rough & ~flat
            if astray.sum() > _MOST_ASTRAY or np.any(astray & (width < 16 * rounding(low))):
                worst = np.abs(own - mass)[astray].argmax()
                raise _Unsettled(_disagreement(low[astray][worst]))
            rough = (rough | differs) & ~flat
        if rough.sum() > _MOST_ROUGH:
            raise _Unsettled
        lows.append(low[~rough])
        levels.append(level[~rough])
        middle = (low + high)[rough] / 2
        low, high = join(low[rough], middle), join(middle, high[rough])
    low = join(*lows)
    return replace(
        plain, edges=np.append(np.sort(low), edges[-1]), levels=join(*levels)[low.argsort()]
    )


def _merge(found: Survey, kept: Floats) -> Survey:
    """Drop the edges that were needed only to find a feature, apart from those in `kept`."""
    edges, levels = found.edges, found.levels
    mass = np.exp(examine(found.log_density, edges[:-1], edges[1:])[0])
    needed = np.isin(edges, kept)
    needed[1:-1] |= ~np.isnan(levels[:-1]) | ~np.isnan(levels[1:])
    while not needed.all():
        i = np.flatnonzero(~needed)
        alone = needed[i - 1] & needed[i + 1]
        i = i[(i % 2 == 0) | alone]  # never two neighbours at once
        if not i.size:
            i = np.flatnonzero(~needed)[:1]
        both, error = np.exp(examine(found.log_density, edges[i - 1], edges[i + 1]))
        error = np.maximum(error, np.abs(both - mass[i - 1] - mass[i]))
        smooth = error <= np.maximum(found.tolerance * both, FAINT)
        needed[i[~smooth]] = True
        mass[i[smooth] - 1] += mass[i[smooth]]
        edges, needed = np.delete(edges, i[smooth]), np.delete(needed, i[smooth])
        mass, levels = np.delete(mass, i[smooth]), np.delete(levels, i[smooth])
    return replace(found, edges=edges, levels=levels)


def _with_far_mass(found: Survey, tails: Tails, support: tuple[float, float]) -> Survey:
    """Put what lies beyond the limits into a thin panel at each end, and check the total."""
    edges, levels = found.edges, found.levels
    below, above = tails(np.exp(edges[[0, -1]])).diagonal()
    if support[0] < math.exp(-LIMIT) and below > _CDF_ROUNDING:
        edges, levels = np.r_[edges[0] - _THIN, edges], np.r_[math.log(below / _THIN), levels]
    if support[1] > math.exp(LIMIT) and above > _CDF_ROUNDING:
        raise Unusable("has a cdf that does not reach 1 by 1e130. Normalise it, or bound it")
    found = replace(found, edges=edges, levels=levels)
    _check_total(found, None)
    return found


def _check_total(found: Survey, tails: Tails | None) -> None:
    """The density must integrate to 1, and follow the cdf through the bulk of the prior."""
    low, high = found.edges[:-1], found.edges[1:]
    mass = np.exp(examine(found.log_density, low, high)[0])
    below = np.cumsum(mass)
    at_poles = min(mass[high - low < 100 * _THIN].sum(), 1e-6)  # mass there is only roughly known
    if not abs(below[-1] - 1) <= 1e-9 + found.tolerance + at_poles:
        raise _Unsettled(
            f"has a pdf that integrates to {below[-1]:.10g}, not 1. Normalise it; "
            "if it has a pole or a very narrow peak, widen that, or give a cdf that agrees with it"
        )
    bulk = (below > 1e-4) & (below < 1 - 1e-4)
    if tails and bulk.any():
        _, middles, ends = np.linspace(low[bulk], high[bulk], 3)
        upper_halves = np.exp(examine(found.log_density, middles, ends)[0])
        u = join(middles, ends)
        gap = np.abs(tails(np.exp(u))[0] - join(below[bulk] - upper_halves, below[bulk]))
        if not gap.max() < 1e-6:
            raise _Unsettled(_disagreement(u[gap.argmax()]))


def _disagreement(u: float) -> str:
    return (
        f"has a pdf and a cdf that disagree near {math.exp(u):.4g}. "
        "Make the cdf the integral of the pdf, and spread any jump over a width of 1e-9 or more"
    )
