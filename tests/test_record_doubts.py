"""Records that look sound alone, and data that are already in Python."""

import datetime

import numpy as np
import pandas as pd
import pytest
from scipy.stats import CensoredData

from bspaa_lite import LifeTest, Plan, Run, curtail, decide
from bspaa_lite._util.doubts import Refusal
from bspaa_lite.examples import OIL

PLAN = Plan(n=5, t1=100, t2=200, m=3)
RIGHT = (1, 1, 440, 330)
TIMES = [40, 130, 200, 200, 200]


def statistics(data, plan=PLAN):
    verdict = decide(OIL, plan, data)
    return verdict.d1, verdict.d2, verdict.w1, verdict.w2


def refusal(plan, data):
    with pytest.raises(Refusal) as caught:
        decide(OIL, plan, data)
    return caught.value.doubt


@pytest.mark.parametrize("data", [TIMES, np.array(TIMES), pd.Series([200] * 5), [200, 200]])
def test_several_failures_at_t2_are_unmarked_survivors(data):
    doubt = refusal(PLAN, data)
    assert doubt.kind == "unmarked" and "LifeTest(failures, survivors)" in doubt.mend


def test_so_are_several_at_the_stop_as_rounded_to_three_digits():
    run = Run(5, 100, 250.4)
    doubt = refusal(run, [250, 250])
    assert doubt.kind == "unmarked" and "250.4" in doubt.cause and "exactly" not in doubt.cause
    assert decide(OIL, run, LifeTest([250, 250], survivors=[250.4] * 3)).d2 == 2
    assert decide(OIL, Run(5, 100, 254), [250, 250]).d2 == 2


def test_they_can_be_marked_either_way():
    assert statistics([40, 130]) == RIGHT
    assert statistics(LifeTest(TIMES, survivors=[])) == (1, 4, 440, 330)
    assert decide(OIL, PLAN, LifeTest(TIMES, survivors=[])).doubts[0].kind == "unmarked"


@pytest.mark.parametrize("failures", [[40, 200], [200] * 5, [9, 9, 9, 70, 70]])
def test_a_doubtful_failure_counts_with_a_note(failures):
    verdict = decide(OIL, PLAN, failures)
    [doubt] = (doubt for doubt in verdict.doubts if doubt.kind == "unmarked")
    assert verdict.failures == len(failures) and doubt.cause in str(verdict)


@pytest.mark.parametrize("t2", [0.23812345, 0.23816789, 12345.678])
@pytest.mark.parametrize("digits", [4, 5, 6])
def test_a_time_logged_as_the_printed_t2_is_t2(t2, digits):
    plan, logged = Plan(3, t2 / 2, t2, 2), float(f"{t2:.{digits}g}")
    assert decide(OIL, plan, LifeTest([], [logged] * 3)).departures == ()
    assert decide(OIL, plan, [logged]).d2 == 1
    assert decide(OIL, plan.replace(t1=t2), [logged]).d1 == 1
    assert "the test is over" in curtail(OIL, plan, LifeTest([], [logged] * 3), t2).reason
    assert refusal(plan, [logged] * 2).kind == "unmarked"
    assert "3 withdrawn" in decide(OIL, plan, LifeTest([], [0.999 * t2] * 3)).departures[0]


def test_censored_data():
    data = CensoredData.right_censored(TIMES, [False, False, True, True, True])
    assert statistics(data) == RIGHT
    assert curtail(OIL, PLAN, data, 200) == curtail(OIL, PLAN, [40, 130], 200)
    assert statistics(CensoredData(interval=[[40, 40], [130, 130], *[[200, np.inf]] * 3])) == RIGHT
    expected = decide(OIL, PLAN, LifeTest([130], intervals=[(0, 40)])).posterior_loss
    for inexact in ({"left": [40]}, {"interval": [[0, 40]]}):
        data = CensoredData([130], right=[200] * 3, **inexact)
        assert decide(OIL, PLAN, data).posterior_loss == expected
        with pytest.raises(ValueError, match="exact time of each failure"):
            curtail(OIL, PLAN, data, 200)


def test_a_mask_is_never_dropped():
    masked = np.ma.masked_array([40, 130, 150, 0, 0], [0, 0, 1, 1, 1])
    for call in (lambda: statistics(masked), lambda: curtail(OIL, PLAN, masked, 160)):
        with pytest.raises(ValueError, match=r"masked.*compressed\(\)"):
            call()
    assert statistics(masked.compressed()) == statistics(np.ma.masked_array([40, 130])) == RIGHT


@pytest.mark.parametrize("kind", [list, pd.Series, pd.to_timedelta, lambda t: np.array(t, "m8[h]")])
def test_timedeltas_get_a_message_about_units(kind):
    times = kind([datetime.timedelta(hours=40), datetime.timedelta(hours=130)])
    with pytest.raises(ValueError, match="time unit, not timedeltas"):
        decide(OIL, PLAN, times)
    assert statistics(np.array(times, "m8[us]") / np.timedelta64(1, "h")) == RIGHT


def test_a_run_may_stop_at_its_last_failure():
    kinds = [doubt.kind for doubt in decide(OIL, Run(5, 100, 130), [40, 130]).doubts]
    assert "unmarked" not in kinds
