"""How firm a verdict is, in words."""

from ..._util.display import number_text
from ...lifetest import LifeTest, Run
from .._firmness import FARTHEST, moved_acceleration, turning_points
from ..lot import Lot
from .describing import _share_failing, _span, percent, prior_mtbfs, rounded


def _move(factor: float) -> str:
    change = f"{number_text(100 * abs(factor - 1), 2)}%"
    if not 1 / 2 < factor < 2:
        change = f"a factor of {number_text(max(factor, 1 / factor), 2)}"
    return f"{'rise' if factor > 1 else 'fall'} by {change}"


def firmness_text(lot: Lot, run: Run, test: LifeTest) -> str:
    def mtbfs(factor: float) -> str:
        ends = _span([mtbf * factor for mtbf in prior_mtbfs(lot)], "–")
        return f"{_move(factor)}, to {ends} {lot.time_unit}".rstrip()

    def shares(factor: float) -> str:
        many, _, few = (percent(_share_failing(lot, mtbf * factor)) for mtbf in prior_mtbfs(lot))
        return f"{'fall' if factor > 1 else 'rise'}, to {few}–{many}"

    def claim(factor: float) -> str:
        cost = lot.money(rounded(lot.claim * factor)) if lot.claim else "match that of rejecting"
        return f"{_move(factor)}, to {cost}"

    def acceleration(factor: float) -> str:
        return f"{_move(factor)}, to {_span(moved_acceleration(lot.problem, factor), '–')} times"

    turns = turning_points(lot.problem, run, test)
    figures = [
        ("The range of the share failing", turns.mtbf, shares)
        if lot.failing or lot.problem.lifetime
        else ("The MTBF range", turns.mtbf, mtbfs),
        ("The cost of accepting" if lot.quadratic else "The cost of a claim", turns.claim, claim),
    ]
    if run.raised is not None:
        figures.append(("The acceleration", turns.acceleration, acceleration))
    lines = ["How firm is that? To overturn the verdict by changing one figure alone:"]
    for what, factor, moved in figures:
        if factor is None:
            lines.append(f"{what} cannot do it, even if it is out by a factor of {FARTHEST:g}.")
        else:
            lines.append(f"{what} must {moved(factor)}.")
    return "\n• ".join(lines)
