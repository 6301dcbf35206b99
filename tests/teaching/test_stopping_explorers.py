"""The explorer of notebook 08 draws the test that it says it ran."""

import re

import numpy as np
import pytest
from matplotlib.colors import to_hex

from bspaa_lite import posterior_loss
from bspaa_lite.examples import BASE
from bspaa_lite.teaching import ACCEPT, REJECT
from bspaa_lite.teaching.explorers.stopping import policy_explorer

DEFAULTS = {name: control.value for name, control in policy_explorer.controls.items()}
SETTINGS = [{}, {"step": 0}, {"step": 4}, {"step": 6, "rate": 8, "acceleration": 10, "sample": 30}]
SETTINGS += [
    {"step": 6, name: value}
    for name in ("rate", "acceleration", "sample")
    for value in policy_explorer.controls[name].extremes
]


@pytest.mark.parametrize("changes", SETTINGS, ids=str)
def test_the_path_ends_at_the_tests_statistics(changes):
    values, view = DEFAULTS | changes, policy_explorer.view(**changes)
    events = re.findall(r"Clock ([\d.]+), (\d) failed\. (.*)", view.caption)
    clock, failed, advice = float(events[-1][0]), int(events[-1][1]), events[-1][2]
    assert len(events) == values["step"] + 1 or advice.startswith("Stop")
    t1 = next((float(t) for t, _, text in events if text.startswith("Raise")), clock)

    normal = np.random.default_rng(values["sample"]).standard_exponential(5) / values["rate"]
    lives = np.minimum(normal, t1) + np.maximum(normal - t1, 0) / values["acceleration"]
    ends = [ax.lines[0].get_xydata()[-1] for ax in view.figure.axes if ax.lines]
    (w1, d1), (w2, d) = ends[0], ends[1] if len(ends) == 2 else (0, ends[0][1])
    rounding = 5e-4  # the caption gives the clock to three decimals
    assert w1 == pytest.approx(np.minimum(lives, t1).sum(), abs=5 * rounding)
    assert w2 == pytest.approx(np.clip(lives - t1, 0, clock - t1).sum(), abs=5 * rounding)
    exposure_at_failure = np.minimum.outer(normal, normal).sum(axis=1)
    assert d == failed == np.sum(exposure_at_failure <= w1 + values["acceleration"] * w2 + 1e-9)
    if values["step"] == 6:
        accept = posterior_loss(BASE, w1, w2, d1, d - d1) <= 30
        assert advice.startswith("Stop and accept" if accept else "Stop and reject")


def test_the_top_row_changes_colour_at_the_bayes_threshold():
    row = policy_explorer.view().figure.axes[0].collections[-1]
    assert [to_hex(colour).upper() for colour in row.get_facecolors()] == [REJECT, ACCEPT]
    # With five failures, 2 + 3 · 8 / b + 2 · 8 · 9 / b² = 30, where b = 1 + w1.
    threshold = np.roots([28, -24, -144]).max() - 1
    assert row.get_paths()[1].vertices[:, 0].min() == pytest.approx(threshold, abs=0.003)
