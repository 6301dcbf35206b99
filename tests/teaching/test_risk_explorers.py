"""The bars that notebook 04's explorer draws, against closed forms and a simulation."""

import pytest

from bspaa_lite import Plan, examples, simulate_risk
from bspaa_lite.teaching.explorers.risk import risk_parts

DEFAULTS = {name: control.value for name, control in risk_parts.controls.items()}
EXTREMES = [{name: end} for name, slider in risk_parts.controls.items() for end in slider.extremes]
AWKWARD = [{"n": 1, "m": 10}, {"t1": 0, "t2": 0}, {"n": 10, "m": 10, "t1": 0, "t2": 1}]


def bars(view):
    """For each plan: the costs of the decision, items, failures, time and stress."""
    parts = ([bar.get_width() for bar in part] for part in view.figure.axes[0].containers)
    return list(zip(*parts, strict=True))


def test_the_defaults_show_the_base_plan_beside_no_test():
    view = risk_parts.view()
    untested, base, mine = bars(view)
    assert untested == (30, 0, 0, 0, 0)
    reference = (25.13923265, 0.9, 0.2 * 2.01300961, 5 * 0.21986048, 0.1 * 1.62829715)
    assert base == mine == pytest.approx(reference, rel=1e-7)
    assert [text.get_text() for text in view.figure.axes[0].texts] == ["30.000", "27.704", "27.704"]
    assert "costs 2.565 to run and saves 4.861" in view.caption


def test_one_item_matches_the_closed_form():
    mine = bars(risk_parts.view(n=1, m=0, t2=0.25))[-1]
    assert mine == pytest.approx((0.512 * 24.56 + 0.488 * 30, 0.3, 0.2 * 0.488, 5 * 0.18, 0))


@pytest.mark.parametrize("changes", EXTREMES + AWKWARD, ids=str)
def test_the_bars_match_a_simulation(changes):
    n, m, t1, t2 = (DEFAULTS | changes).values()
    simulated = simulate_risk(examples.BASE, Plan(n, t1, max(t1, t2), min(m, n)), lots=50_000)
    view = risk_parts.view(**changes)
    decision, *testing = bars(view)[-1]
    assert decision + sum(testing) == pytest.approx(
        simulated.total, abs=4 * simulated.standard_error + 1e-9
    )
    spent = simulated.item_cost, simulated.failure_cost, simulated.time_cost, simulated.stress_cost
    assert testing == pytest.approx(spent, rel=0.02, abs=0.002)
    assert ("not worth" in view.caption) == (simulated.total > 30)
    assert ("is used" in view.caption) == (m > n or t2 < t1)
