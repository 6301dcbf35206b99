"""From a risk surface to exact local minima: find each basin, then descend it.

`bspaa_lite.search` says what a surface and a basin are, and what it is to descend or polish.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import minimum_filter
from scipy.optimize import minimize

from .._util.checks import Floats
from ..model import Plan, Problem
from ..risk import bayes_risk
from .surface import Surfaces, cubic_weights

_BASINS_PER_SURFACE = 6  # more would cost exact risks, for dips that never win
_ZOOM = np.linspace(-1.5, 1.5, 25)  # in grid steps, around a basin's lowest grid point
# The descent sees the risk in ten-thousandths of the money that matters, and positions in grid
# steps. Its tolerances are on that scale, and trade exact risks for the last digits.
_MAGNIFIED = 1e4
_DESCENT = {"eps": 1e-4, "ftol": 1e-6, "gtol": 2e-3, "maxfun": 150, "maxls": 6}
_AT_EDGE = 1e-3  # grid steps; less is noise, and t1 = 0 should not read as t1 = 1e-8


@dataclass
class Basin:
    """A local minimum for one (n, m), at a position on the two grids of `surfaces`.

    Its risk is the surface's until it is `exact`, and `surface_error` is how far off that was.
    """

    surfaces: Surfaces
    n: int
    m: int
    position: Floats
    risk: float
    exact: bool = False
    polished: bool = False
    surface_error: float = 0.0

    @property
    def plan(self) -> Plan:
        """The plan at the basin's position."""
        return self._plan_at(self.position)

    def _plan_at(self, position: Floats) -> Plan:
        t1 = float(self.surfaces.first.length_at(position[0]))
        delta = float(self.surfaces.second.length_at(position[1])) if self.m else 0.0
        return Plan(self.n, t1, t1 + delta, self.m)

    def evaluate(self, problem: Problem) -> None:
        """Replace the surface's estimate by the exact risk at the same plan."""
        if not self.exact:
            risk = bayes_risk(problem, self.plan).total
            self.risk, self.exact, self.surface_error = risk, True, abs(risk - self.risk)

    def polish(self, problem: Problem, money: float) -> None:
        """Descend the exact risk. `money` is the size of the differences that matter."""
        if self.polished:
            return
        self.evaluate(problem)
        axes = [self.surfaces.first, self.surfaces.second] if self.m else [self.surfaces.first]
        start = self.risk

        def objective(position: Floats) -> float:
            return _MAGNIFIED * (bayes_risk(problem, self._plan_at(position)).total - start) / money

        found = minimize(
            objective,
            self.position[: len(axes)],
            method="L-BFGS-B",
            bounds=[(0, len(axis.lengths) - 1) for axis in axes],
            options=_DESCENT,
        )
        if found.fun < 0:
            self.position[: len(axes)] = np.where(found.x < _AT_EDGE, 0, found.x)
            self.risk = bayes_risk(problem, self.plan).total
        self.polished = True


def _zoom(surface: Floats, corner: tuple[int, int]) -> tuple[Floats, float]:
    """The lowest point of the interpolated surface near one grid point."""
    positions = [
        np.clip(i + _ZOOM, 0, size - 1) for i, size in zip(corner, surface.shape, strict=True)
    ]
    (rows, across), (columns, along) = map(cubic_weights, positions, surface.shape)
    strip = np.einsum("ij,ijk->jk", across, surface[rows])
    patch = np.einsum("ij,kij->kj", along, strip[:, columns])
    i, j = np.unravel_index(patch.argmin(), patch.shape)
    # Interpolation overshoots beside a crease, so its word is taken only so far.
    near = surface[max(corner[0] - 1, 0) : corner[0] + 2, max(corner[1] - 1, 0) : corner[1] + 2]
    floor = surface[corner] - (near.max() - surface[corner]) / 4
    return np.array([positions[0][i], positions[1][j]]), max(float(patch[i, j]), floor)


def find_basins(surfaces: Surfaces, n: int, m: int, surface: Floats, window: float) -> list[Basin]:
    """The local minima of one surface that are within `window` of its lowest point.

    Parameters
    ----------
    surfaces : Surfaces
        The source of the surface, which holds its grids.
    n, m : int
        The n and m of the surface's plans.
    surface : ndarray
        The risk by [t₁, Δ], as `surfaces.risks(n)[m]` gives it.
    window : float
        A difference in risk, in money.

    Returns
    -------
    list of Basin
        The lowest few, with the surface's estimates as their risks.
    """
    if m == 0:  # only t2 matters, so one column holds it all; a cubic needs four
        surface = np.tile(surface[:, :1], 4)
    rows, columns = np.nonzero(surface <= surface.min() + window)
    box = surface[: rows.max() + 2, : columns.max() + 2]
    lowest = minimum_filter(box, size=3, mode="nearest")[rows, columns] == box[rows, columns]
    if m == 0:
        lowest &= columns == 0
    rows, columns = rows[lowest], columns[lowest]
    basins = []
    for k in np.argsort(surface[rows, columns], kind="stable")[:_BASINS_PER_SURFACE]:
        basins.append(Basin(surfaces, n, m, *_zoom(surface, (rows[k], columns[k]))))
    return basins
