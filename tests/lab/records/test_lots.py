"""Files that pooled their groups or were unfairly refused. The losses were computed apart."""

from pathlib import Path

import pytest
from lab import advised

from bspaa_lite import Plan, Problem, Run, decide, read_life_test
from bspaa_lite._util.doubts import Refusal

LOTS = Path(__file__).with_name("lots")
PROBLEM = Problem.from_lot(
    size=1000, claim=100, warranty=1000, failing=(0.02, 0.4), reject=15_000, item=10, time=0.01
)


def verdict(name, n, inspected=None, **options):
    run = Run(n, None, 4000, inspected) if inspected else Plan(n, 8000, 8000, 0)
    return decide(PROBLEM, run, read_life_test(LOTS / name, **options))


@pytest.mark.parametrize(
    ("name", "n", "options", "loss"),
    [
        ("two_lots.csv", 5, {"where": {"lot": "A"}}, 4_949),
        ("two_lots.csv", 4, {"where": {"Lot": "b"}}, 33_072),
        ("two_lots.csv", 9, {"where": {3: ["A", "B"]}}, 11_373),
        ("two_lots.csv", 9, {"ignore": "lot"}, 11_373),
        ("valid.csv", 2, {"where": {"valid": 1}}, 12_063),
        ("valid.csv", 2, {"where": {"valid": True}}, 12_063),
        ("valid.csv", 5, {"ignore": "valid"}, 23_367),
        ("time2.csv", 5, {}, 9_326),
        ("counts_per_period.csv", 40, {"inspected": 500}, 17_961),
        ("counts_per_period.csv", 40, {"inspected": 500, "count": "found"}, 17_961),
        ("days.csv", 4, {"unit": "h"}, 19_774),
    ],
)
def test_the_right_loss_with_no_doubt_about_the_file(name, n, options, loss):
    found = verdict(name, n, **options)
    assert found.posterior_loss == pytest.approx(loss, abs=0.5)
    assert {doubt.kind for doubt in found.doubts} <= {"shape", "prior"}


@pytest.mark.parametrize(
    ("name", "options", "failures", "survivors"),
    [
        ("status_in_comment.csv", {}, [412_000, 955_000], [2e6, 2e6]),
        ("row_numbers.csv", {}, [310, 1270, 2950, 4420], None),
        ("notes_then_rule.dat", {}, [412, 958, 1377, 2041], None),
        ("notes_then_rule.dat", {"time": "Y"}, [412, 958, 1377, 2041], None),
        ("notes_then_rule.dat", {"skip": 4}, [412, 958, 1377, 2041], None),
        ("notes_then_rule.dat", {"skip": 6}, [412, 958, 1377, 2041], None),
        ("two_line_header.dat", {}, [412, 958, 1377], None),
        ("two_line_header.dat", {"time": "Time to failure"}, [412, 958, 1377], None),
        ("two_line_header.dat", {"time": "failure"}, [412, 958, 1377], None),
        ("blank_margin.ods", {}, [20, 41.5, 90, 118, 200], None),
        ("forty_hours.ods", {"unit": "h"}, [40], None),
    ],
)
def test_the_items_are_read(name, options, failures, survivors):
    test = read_life_test(LOTS / name, **options)
    assert test.failures.tolist() == failures
    assert survivors == (None if test.survivors is None else test.survivors.tolist())


@pytest.mark.parametrize(
    ("name", "n", "cause", "options"),
    [
        ("two_lots.csv", 9, "second lot", {"where": {"lot": "A"}}),
        ("two_temperatures.csv", 6, "two groups", {"where": {"temperature": ["85"]}}),
        ("one_column_per_group.csv", 3, "may be groups", {"time": "Supplier A"}),
        ("counts_per_period.csv", 40, "How was the test run", {"inspected": 500}),
        ("entry_age.csv", 6, "watched from new", {"ignore": "entry"}),
        ("error_in_end.ods", 60, "row 6: .*not a number", {}),
    ],
)
def test_a_refusal_carries_its_mend(name, n, cause, options):
    with pytest.raises(Refusal, match=cause) as refusal:
        verdict(name, n)
    assert refusal.value.doubt.options == options and "=" not in refusal.value.doubt.cause


@pytest.mark.parametrize(
    ("name", "n", "failures"),
    [
        ("two_lots.csv", 5, [1]),
        ("two_temperatures.csv", 3, [2]),
        ("one_column_per_group.csv", 3, [3]),
        ("counts_per_period.csv", 40, [22]),
        ("entry_age.csv", 6, []),
    ],
)
def test_every_piece_of_advice_works(name, n, failures):
    def read(name, **options):
        if name == "two_temperatures.csv" and not options:
            return verdict(name, 6)
        return verdict(name, n, **options)

    assert [found.failures for found in advised(read, name, {})] == failures


def test_a_doubt_says_what_each_group_would_get():
    [doubt] = [d for d in verdict("valid.csv", 5).doubts if d.kind == "column"]
    assert doubt.options == {"ignore": "valid"}
    assert '"1" (1 failed of 2) would be accepted, at a posterior loss of 12,063' in doubt.cause
    assert '"0" (3 failed of 3) would be rejected' in doubt.cause


def test_a_unit_that_is_not_converted_is_quoted():
    assert any('"Time (days)"' in note for note in verdict("days.csv", 4).notes)


def test_a_stress_that_was_never_raised_points_to_the_run():
    test = read_life_test(LOTS / "stress_not_raised.csv")
    with pytest.raises(Refusal, match=r"Run\(.*raised is None"):
        decide(PROBLEM, Plan(60, 100, 400, 3), test)
    found = decide(PROBLEM, Run(60, None, 400), test)
    assert not found.stress_raised and all(doubt.kind != "column" for doubt in found.doubts)


def test_one_far_cell_is_refused_before_the_sheet_is_loaded(monkeypatch):
    monkeypatch.setattr("python_calamine.CalamineWorkbook", None)
    with pytest.raises(ValueError, match="spans more than"):
        read_life_test(LOTS / "far_corner.xls")
