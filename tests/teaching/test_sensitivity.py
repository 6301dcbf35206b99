"""The stored study is complete and current, and its audit notices when it is not."""

import runpy
from functools import cache
from pathlib import Path

import pytest

from bspaa_lite import Plan, bayes_risk, examples, no_test_risk
from bspaa_lite.teaching import sensitivity
from bspaa_lite.teaching.sensitivity import BASE_SETTING, TOLERANCE, differences, stored_rows

refresh = runpy.run_path(str(Path(__file__).parents[2] / "tools" / "refresh_sensitivity.py"))[
    "main"
]
searched_once = cache(sensitivity.compute)


@pytest.fixture(autouse=True)
def share_searches(monkeypatch):
    monkeypatch.setattr(sensitivity, "compute", searched_once)


def stored(**changes):
    (row,) = (row for row in stored_rows() if row.setting == BASE_SETTING._replace(**changes))
    return row


def with_plan(row, plan):
    """The row with another BSPAA, and that plan's true figures."""
    risk = bayes_risk(row.setting.problem, plan)
    best = sensitivity.Best(plan, risk.total, risk.expected_duration, risk.expected_failures)
    return row._replace(bspaa=best)


def test_every_setting_is_stored_once():
    assert BASE_SETTING.problem == examples.BASE
    assert [row.setting for row in sensitivity.read(sensitivity.PATH)] == sensitivity.settings()


@pytest.mark.parametrize(
    "changes",
    [{}, {"a0": 8}, {"reject": 20}, {"time": 1}, {"time": 0.5, "salvage": 0, "stress": 0}],
    ids=str,
)
def test_rows_agree_with_a_fresh_search(changes):
    assert list(differences(stored(**changes))) == []


@pytest.mark.parametrize(
    ("changes", "risks"),
    [
        ({"stress": 0}, (27.497390, 27.837022, 27.525854)),
        ({"shape": 2.5}, (24.378923, 24.493294, 24.390659)),
        ({"rate": 1.2}, (24.686205, 24.870120, 24.686205)),
        ({"time": 7, "salvage": 0}, (28.192226, 28.669364, 28.192226)),
        ({"reject": 50, "stress": 0.2}, (34.309699, 34.309699, 34.607791)),
        ({"high": 50}, (27.565390, 27.837022, 27.612945)),
        ({"a1": 1}, (25.249673, 25.310735, 25.266723)),
    ],
    ids=str,
)
def test_rows_agree_with_a_separate_brute_force_search(changes, risks):
    row = stored(**changes)
    assert (row.bspaa.risk, row.cbsp.risk, row.cbspa.risk) == pytest.approx(risks, abs=1e-4)


def test_a_wider_family_is_never_worse():
    for row in stored_rows():
        simple = row.cbsp.risk, row.cbspa.risk
        assert row.bspaa.risk <= min(simple) + TOLERANCE
        assert max(simple) <= no_test_risk(row.setting.problem) + TOLERANCE
        assert (row.kind == "adapt") == (row.bspaa.risk < min(simple) - TOLERANCE)


@pytest.mark.parametrize("parameter", ["stress", "time", "reject", "a0", "a1", "salvage"])
@pytest.mark.parametrize("family", ["bspaa", "cbsp", "cbspa"])
def test_least_risk_is_concave_in_each_price(parameter, family):
    """It is a minimum of straight lines, so a row whose search fell short would stick out."""
    rows = sensitivity.stored_sweep(parameter)
    points = [(getattr(row.setting, parameter), getattr(row, family).risk) for row in rows]
    for (x0, y0), (x1, y1), (x2, y2) in zip(points, points[1:], points[2:], strict=False):
        assert y1 >= y0 + (y2 - y0) * (x1 - x0) / (x2 - x0) - TOLERANCE


def test_the_map_has_all_five_kinds():
    assert len({row.kind for row in sensitivity.stored_map()}) == 5


def test_a_sweep_that_is_not_stored_is_refused():
    with pytest.raises(ValueError, match="not stored.*'time' with"):
        sensitivity.stored_sweep("time", salvage=0.1)


def test_the_audit_is_strict():
    row = stored()
    corrupted = {
        "not those of the stored plan": row._replace(
            bspaa=row.bspaa._replace(risk=row.bspaa.risk + 1e-4)
        ),
        "but the search finds": with_plan(row, Plan(3, 0.17, 0.24, 2)),
        "not of the kind": row._replace(kind="always raise"),
        "wrong family": row._replace(cbspa=row.bspaa),
    }
    for message, wrong in corrupted.items():
        assert message in " ".join(differences(wrong))


def test_the_audit_forgives_a_tie_and_last_digits():
    row = stored(time=1)
    plan = row.bspaa.plan
    assert plan.m == 0  # so t1 makes no difference
    assert list(differences(with_plan(row, plan.replace(t1=0, t2=plan.t2 + 1e-5)))) == []


def test_the_tool_writes_and_checks(tmp_path, monkeypatch, capsys):
    row, path = stored(), tmp_path / "study.csv"
    monkeypatch.setattr(sensitivity, "PATH", path)
    monkeypatch.setattr(sensitivity, "settings", lambda: [BASE_SETTING])
    assert refresh([]) == refresh(["--check"]) == 0

    for wrong, message in [(row._replace(kind="never raise"), "kind"), (stored(a0=8), "settings")]:
        sensitivity.write([wrong], path)
        before, _ = path.read_bytes(), capsys.readouterr()
        assert refresh(["--check"]) == 1
        assert message in capsys.readouterr().out
        assert path.read_bytes() == before
