"""The explorer of chapter 5: drop a local search on a risk surface, and see where it stops."""

from functools import cache

import numpy as np
from matplotlib.figure import Figure
from scipy.interpolate import RectBivariateSpline
from scipy.optimize import minimize

from ..._util.checks import Floats
from ...examples import BASE
from ...model import Plan
from ...risk import bayes_risk
from ...search.surface import Surfaces
from ..explorer import Slider, explorer, plan_from_sliders
from ..plots.search import LONGEST_STAGE, mark, plot_risk_surface

_MAX_N = 6
_SAME_RISK = 0.003  # the surface cannot tell closer risks apart


@cache
def _surfaces() -> Surfaces:
    return Surfaces(BASE, _MAX_N)


@cache
def _risks(n: int) -> Floats:
    return _surfaces().risks(n)


def _path_down(surface: RectBivariateSpline, start: tuple[float, float]) -> Floats:
    path = [np.array(start)]
    minimize(
        # Mirrored in both axes, so that a search that touches an edge can leave it again.
        lambda x: float(surface.ev(*np.abs(x))),
        start,
        method="Nelder-Mead",
        callback=lambda x: path.append(np.abs(x)),
        options={"xatol": 1e-4, "fatol": 1e-6},
    )
    return np.array(path)


@explorer(
    size=(7.8, 3.9),
    n=Slider("items n", 1, _MAX_N, 2),
    m=Slider("threshold m", 0, _MAX_N, 1),
    t1=Slider("start at t₁", 0, LONGEST_STAGE, 0.3, 0.02),
    t2=Slider("start at t₂", 0, LONGEST_STAGE, 0.6, 0.02),
)
def local_search(figure: Figure, n: int, m: int, t1: float, t2: float) -> str:
    """A local search on the base example's risk surface, and where it stops.

    The contours are the Bayes risk over t₁ and Δ = t₂ − t₁, for one n and m. Darker is lower. A
    Nelder–Mead search starts at the square and follows the white path. A star marks the lowest
    point, and a dot the end of a search that got stuck.

    Move the start, and look for the search ending in whichever basin it began in. Chapter 5
    explains why there are several minima.
    """
    start, note = plan_from_sliders(n, t1, t2, m)
    first, second = _surfaces().first.lengths, _surfaces().second.lengths
    risks = _risks(n)[start.m]
    surface = RectBivariateSpline(first, second, risks)
    i, j = np.unravel_index(risks.argmin(), risks.shape)
    path = _path_down(surface, (start.t1, start.delta))
    ends = [path[-1], _path_down(surface, (float(first[i]), float(second[j])))[-1]]
    reached, least = (bayes_risk(BASE, Plan(n, a, a + b, start.m)).total for a, b in ends)
    stuck = reached > least + _SAME_RISK

    # The labels never change size, and solving for the layout would take a third of the redraw.
    figure.set_layout_engine("none")
    margins = {"left": 0.085, "right": 1, "bottom": 0.125, "top": 0.92}
    ax = plot_risk_surface(first, second, risks, figure.subplots(gridspec_kw=margins))
    ax.plot(*path.T, color="white", lw=1.5, label="path")
    ax.plot(*path[0], "s", mfc="white", mec="black", clip_on=False)
    ax.set_title(f"n = {n}, m = {start.m}. The search starts at the square.")
    if stuck:
        mark(ends[1][0], ends[1][1], f"lowest {least:.3f}", "*", ax)
    mark(ends[0][0], ends[0][1], f"stops at {reached:.3f}", "o" if stuck else "*", ax)
    outcome = (
        f"It is stuck: the lowest point, {least:.3f}, is {reached - least:.3f} below."
        if stuck
        else "That is the lowest point, as nearly as this surface can tell."
    )
    return (
        f"{note}The search stops at t₁ = {ends[0][0]:.3f}, t₂ = {ends[0].sum():.3f}, "
        f"where the exact risk is {reached:.3f}. {outcome}"
    )
