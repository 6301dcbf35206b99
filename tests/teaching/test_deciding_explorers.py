"""The OC explorer's curves, against simulated tests and a case that has a closed form."""

import numpy as np
import pytest

from bspaa_lite import Plan, posterior_loss, simulate_tests
from bspaa_lite.examples import OIL
from bspaa_lite.teaching.explorers.deciding import operating_characteristic

CONTROLS = operating_characteristic.controls
LOTS = 4000


@pytest.mark.parametrize(
    "changes",
    [
        {},
        *({name: value} for name, control in CONTROLS.items() for value in control.extremes),
        {"n": 1, "m": 10, "t1": 80, "t2": 0},
        {"t1": 0, "t2": 0},
    ],
    ids=str,
)
def test_curves_match_simulation(changes):
    v = {name: control.value for name, control in CONTROLS.items()} | changes
    plan = Plan(v["n"], v["t1"], max(v["t1"], v["t2"]), min(v["m"], v["n"]))
    rng = np.random.default_rng(0)
    lines = operating_characteristic.view(**changes).figure.axes[0].lines
    for line, phi in zip(lines[:2], [rng.uniform(1, 30, LOTS), v["acceleration"]], strict=True):
        for rate, plotted in line.get_xydata()[[4, 16]]:
            run = simulate_tests(plan, np.full(LOTS, rate), phi, seed=rng)
            loss = posterior_loss(OIL, run.w1, run.w2, run.d1, run.d2, run.stress_raised)
            error = np.sqrt(plotted * (1 - plotted) / LOTS)
            assert np.mean(loss <= v["reject"]) == pytest.approx(plotted, abs=4 * error + 2 / LOTS)


def test_one_item_must_outlast_the_test():
    # A failure by time 60 rejects and a survivor accepts, so the curve is the survival function.
    view = operating_characteristic.view(n=1, t1=60, t2=60, m=0)
    rates, plotted = view.figure.axes[0].lines[0].get_data()
    assert plotted == pytest.approx(np.exp(-60 * rates))
    assert f"producer's risk is {1 - np.exp(-60 / 200):.1%}" in view.caption
    assert f"consumer's is {np.exp(-60 / 25):.1%}" in view.caption
