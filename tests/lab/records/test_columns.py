"""No column is passed over in silence, whatever its header. A slash ends a row."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lab import PLAN, RIGHT, parse, statistics

from bspaa_lite import LifeTest, Run, decide
from bspaa_lite._util.doubts import Refusal
from bspaa_lite.examples import OIL
from bspaa_lite.lab.records._preview import preview

ITEMS = ["40,F", "130,F", "200,S", "200,S", "200,S"]


def beside(header, cells):
    rows = (f"{item},{cell}" for item, cell in zip(ITEMS, cells, strict=True))
    return " / ".join([f"time,status,{header}", *rows])


def doubts(table, run=PLAN, **options):
    found = decide(OIL, run, parse(table, **options)).doubts
    return [doubt for doubt in found if doubt.kind not in ("shape", "prior", "acceleration")]


@pytest.mark.parametrize("header", ["Ofen", "fournisseur", "批次", "zq7", "Sample", "Notes"])
@pytest.mark.parametrize(
    "cells",
    ["AABBB", "10011", ["", "", "x", "", ""], [5000, 5500, 6400, 7000, 6800], ["alt", "neu"] * 3],
)
def test_a_column_that_varies_is_doubted_until_it_is_ignored(header, cells):
    table = beside(header, cells[:5])
    if header == "Sample" and cells[0] in ("", 5000):
        assert doubts(table) == []  # these are the samples' own names
        return
    [doubt] = doubts(table)
    assert f'"{header}"' in doubt.cause and doubts(table, **doubt.options) == []


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    header=st.text("abcdefghijklmnopqrstuvwxyzäéñ温度 ", min_size=7, max_size=14).map(
        "q{}q".format
    ),
    cells=st.lists(st.sampled_from(["7", "85", "125", "rot", "K2", "0.5"]), min_size=5, max_size=5),
)
def test_no_header_hides_a_column_that_varies(header, cells):
    try:
        test = parse(beside(header, cells))
    except Refusal:
        return
    assert bool(test.cautions) == (len(set(cells)) > 1)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Zeile", "12345"),
        ("Zeile", "01234"),
        ("Prüfling", ["K-17", "K-4", "K-31", "K-9", "K-22"]),
        ("Serial no", [881, 14, 309, 77, 5120]),
        ("Operator", "AABBB"),
        ("Failure mode", ["short", "open", "", "", ""]),
        ("Ofen", "AAAAA"),
        ("Temperatur", [85.2, 124.6, 125, 125.3, 125]),
    ],
)
def test_an_excused_column_raises_no_doubt(header, cells):
    assert doubts(beside(header, cells)) == []


@pytest.mark.parametrize(
    ("header", "cells", "cause"),
    [
        ("Batch no", "11222", "second lot.*where="),
        ("Charge", "AABBC", "second lot.*where="),
        ("Temp (°C)", [85, 125, 85, 125, 125], "two groups.*where="),
        ("Stress", ["low", "low", "low", "high", "high"], r"row 4.*Run\("),
        ("Stage", "11111", r"Run\("),
        ("Age at entry", [0, 0, 30, 0, 0], "row 4.*from new"),
    ],
)
def test_a_plain_case_is_refused(header, cells, cause):
    with pytest.raises(Refusal, match=cause):
        doubts(beside(header, cells))


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Date code", [2412, 2412, 2431, 2431, 2431]),
        ("Order", ["PO1", "PO1", "PO2", "PO2", "PO2"]),
        ("Mode", ["eco", "eco", "boost", "boost", "boost"]),
        ("Cause", ["wear", "fixture fault", "", "", ""]),
        ("Index", [1.2, 3.4, 1.1, 0.2, 0.3]),
        ("mA", range(20, 25)),
        ("Belastung", [f"{load}N/mm2" for load in range(100, 200, 20)]),
        ("Load", [100, 100, "", "", ""]),
        ("Final voltage", [0, 0, 5, 5, 5]),
        ("Einheit", ["Tage"] * 5),
    ],
)
def test_a_column_that_only_resembles_an_excused_or_a_plain_one_is_doubted(header, cells):
    [doubt] = doubts(beside(header, cells))
    assert doubt.options == {"ignore": header}


def test_a_first_column_may_number_the_rows_from_anywhere_but_a_count_is_believed():
    assert not parse("Zeile,time / 101,40 / 102,130 / 103,150").cautions
    assert len(parse("Qty,time / 1,40 / 2,130 / 3,150 / 4,190").failures) == 10


def test_a_comment_between_rows_may_begin_a_group():
    [doubt] = doubts("# Lot A / time / 40 / # Lot B / 130 / # the end")
    assert '"# Lot B"' in doubt.cause


def test_three_stresses_fit_no_run():
    table = "hours,kV / 40,26 / 90,26 / 30,30 / 60,30 / 9,38 / 14,38"
    with pytest.raises(Refusal, match='second stress.*where={"kV": "26"}'):
        parse(table)
    assert parse(table, where={"kV": 30.0}).failures.tolist() == [30, 60]


def test_a_list_of_failures_gives_no_group_a_verdict():
    [doubt] = doubts("time,rig / 40,A / 130,B / 150,B")
    assert '"B" has 2 of the failures' in doubt.cause


def test_lists_side_by_side_may_differ_in_length():
    test = parse("A,B,C / 12,6,19 / 14,8,23 / 16,,27", time="B")
    assert test.failures.tolist() == [6, 8] and len(test.cautions) == 2
    test = parse("Supplier A,Supplier B,Supplier C / 12,6,19 / 16,,27", time="Supplier B")
    assert test.failures.tolist() == [6]


@pytest.mark.parametrize("cell", ["#N/A", "#DIV/0!", "b"])
def test_where_quotes_a_row_that_may_belong_to_the_group(cell):
    [note] = parse(f"time,lot / 40,B / 7,A / 130,{cell}", where={"lot": "B"}).cautions
    assert f'"{cell}"' in note and "row 4" in note


def test_an_error_among_failure_modes_is_no_survivor():
    with pytest.raises(Refusal, match="row 3: .*is an error"):
        parse("time,failure mode / 40,short / 200,#N/A / 200, / 200,")


@pytest.mark.parametrize("kind", [pd.Series, lambda times: pd.DataFrame({"hours": times})])
def test_groups_that_pandas_stacked_are_not_pooled(kind):
    stacked = pd.concat({"A": kind([40, 70]), "B": kind([30, 130])})
    with pytest.raises(Refusal, match="several groups.*where="):
        decide(OIL, PLAN, stacked)
    assert parse(
        pd.DataFrame(stacked).set_axis(["time"], axis=1), where={"index": "B"}
    ).failures.tolist() == [30, 130]


def test_where_keeps_row_numbers_and_says_what_it_drops():
    table = "n,time,lot / 1,7,A / 2,40,B / 3,9,A / 4,130,B / 5,60,"
    test = parse(table, where={"lot": "B"})
    assert test.failure_rows.tolist() == [3, 5] and "such as row 6" in test.cautions[0]
    for where, message in [({"lot": "C"}, 'holds "A", "B"'), ("B", "must map"), ({"x": 1}, "'x'")]:
        with pytest.raises(ValueError, match=message):
            parse(table, where=where)


@pytest.mark.parametrize(
    ("table", "hours"),
    [
        ("Time (days) / 2", 48),
        ("time_min / 90", 1.5),
        ("Zeit [Tage] / 2", 48),
        ("time / (weeks) / 1", 168),
        ("time,unit / 2,days", 48),
        ("Time to F or S / 2", 2),
        ("Hours / 2", 2),
    ],
)
def test_a_unit_is_converted_or_doubted(table, hours):
    test = parse(table, unit="h")
    assert test.failures.tolist() == [hours] and not test.cautions
    assert bool(parse(table).cautions) == (hours != 2)


@pytest.mark.parametrize(
    "header",
    ["Time (dní)", "Time (1000 h)", "Time (10³ h)", "Kilocycles", "Tijd in dagen", "time_dni"],
)
def test_a_unit_that_is_not_known_is_doubted(header):
    [doubt] = parse(f"{header} / 40", time=1, unit="h")._doubts
    assert parse(f"{header} / 40", time=1, **doubt.options).cautions == ()


@pytest.mark.parametrize("title", ["Lamp test", "Lot,7", "Test 12, oven 3", "Remaining stock"])
def test_a_title_is_no_part_of_a_header_that_is_only_a_unit(title):
    test = parse(f"{title} / Hours / 40 / 130")
    assert test.failures.tolist() == [40, 130] and not test.cautions


NIST = """This is file RELAY.DAT
Relay endurance, from 3 benches; see Table 2
Number of observations               =   2
Order of variables on a line image--
   1. Response variable = time to failure in hours
   2. Item
To read this file, enter
   SKIP 25
   READ RELAY.DAT Y ID

"""


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("   Y\n------\n  40\n 130", {}),
        ("   Y     ID\n-----------\n  40     A1\n 130     A2", {"time": "Y"}),
        ("ID Y\n1 40\n2 130", {"time": "Y"}),
        ("Item   Time to\nname   failure\n====   =======\nA1     40\nA2     130", {}),
        ("time,serial\n40,A1\n130,A2", {}),
        ("Data:  y  id\n  40  A1\n 130  A2", {"time": "y"}),
        ("Run until\nit broke\n-----\n40\n130\n-----", {}),
        ("The data follow:\n40\n130", {}),
        ("2 observations, 1 variable\n\n40\n130", {}),
        ("1 1\n40\n130", {"skip": 11}),
    ],
)
def test_the_table_is_found_below_any_text(table, options):
    assert statistics(NIST + table, **options) == RIGHT


BETWEEN = [(24, 48), (96, 168)]


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("Last OK (h),Found failed (h) / 24,48 / 96,168", {}),
        ("First fail,Last pass / 48,24 / 168,96", {}),
        ("Earliest,Latest / 24,48 / 96,168", {}),
        ("Start,End,Frequency / 24,48,1 / 96,168,1 / 200,*,3", {}),
        ("From,To,Failures / 24,48,1 / 48,96,0 / 96,168,1", {}),
        ("Start (days),End / 1,2 / 4,7", {"unit": "h"}),
        ("time,time2,event,n / 24,48,1,1 / 96,168,1,1 / 200,NA,0,3", {}),
        ("Lower,Upper,Status,n / 24,48,interval,1 / 96,168,interval,1 / 200,,censored,3", {}),
        ("Last Inspected,State,State End Time,n / 24,F,48,1 / 96,F,168,1 / 168,S,200,3", {}),
        ("Start,End,Censor,n / 24,48,Interval,1 / 96,168,Interval,1 / 200,,Right,3", {}),
        ("początek,koniec / 24,48 / 96,168", {"time": ("początek", "koniec")}),
    ],
)
def test_a_start_and_an_end_that_differ_are_an_interval(table, options):
    run = Run(5, 100, 200)
    expected = decide(OIL, run, LifeTest([], intervals=BETWEEN)).posterior_loss
    assert decide(OIL, run, parse(table, **options)).posterior_loss == pytest.approx(expected)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("start,stop,event / 5000,5400,1 / 7000,8000,0", "row 2.*from new"),
        ("start,stop,event / 0,410,1 / 200,930,1", "row 3.*from new"),
        ("entry,exit / 0,40 / 20,130", "row 3.*from new"),
        ("Start,End / 40,40 / 130,96", "row 3.*no earlier"),
        ("Start,End,Status / 40,40,F / 130,,F", "row 3.*Only a survivor"),
    ],
)
def test_a_start_and_an_end_that_bound_no_failure_are_refused(table, message):
    with pytest.raises(ValueError, match=message):
        parse(table)


@pytest.mark.parametrize(
    "table",
    [
        "Hours,Failures / 24,0 / 48,1 / 96,0 / 168,1 / 200,0",
        "Hours,Number failed,Number surviving / 48,1,4 / 168,1,3 / 200,0,3",
        "Hours,Units on test,Failed / 48,5,1 / 168,4,1 / 200,3,0",
        "Hours,Sample size,Rejects / 48,5,1 / 168,5,1 / 200,5,0",
        "Hours,Qty,Failures / 48,5,1 / 168,4,1 / 200,3,0",
        "Hours,Cumulative failures / 48,1 / 168,2",
        "Time,Failures,Suspensions / 48,1,0 / 168,1,0 / 200,0,3",
        "Time,Failed,Censored / 48,1,0 / 168,1,0 / 200,0,3",
        "Inspection time,Status / 48,F / 168,F / 200,S / 200,S / 200,S",
        "Read point (h),Qty / 48,1 / 168,1",
        "Unit,Checked at / A,48 / B,168",
        "Inspected every day / time / 48 / 168",
    ],
)
def test_counts_at_read_points_wait_for_the_inspections(table):
    test, run = parse(table), Run(5, 100, 200, inspected=[24, 48, 96, 168])
    with pytest.raises(Refusal, match=r"How was the test run.*Run\(.*inspected="):
        decide(OIL, PLAN, test)
    expected = decide(OIL, Run(5, 100, 200), LifeTest([], intervals=BETWEEN)).posterior_loss
    assert decide(OIL, run, test).posterior_loss == pytest.approx(expected)


def test_a_count_in_unknown_words_with_an_idle_reading_waits_too():
    with pytest.raises(Refusal, match="How was the test run"):
        statistics("Stunden;Ausfälle / 40;1 / 70;0 / 130;1", count="Ausfälle")


@pytest.mark.parametrize(
    ("header", "kinds"),
    [("Total failures", ["tally"]), ("Failures to date", ["tally"]), ("New failures", [])],
)
def test_counts_that_never_fall_may_be_a_running_total(header, kinds):
    run = Run(9, None, 200, inspected=[50, 100])
    found = doubts(f"Hours,{header} / 50,1 / 100,2 / 200,4", run, count=header)
    assert [doubt.kind for doubt in found] == kinds


def test_codes_and_blanks_are_no_tally():
    assert parse("hours,failed / 100,0 / 200,0").survivors.tolist() == [100, 200]
    assert len(parse("time,failed,count / 100,1,1 / 200,0,3", count="count").survivors) == 3
    assert len(parse("time,failed / 10,1 / 25,3 / 40,0", failed=[1, 3]).failures) == 2
    with pytest.raises(ValueError, match="row 2: the blank cell"):
        parse("hours,failures / 168, / 500, / 1000,")


def test_a_sample_size_in_the_table_is_held_against_the_run():
    with pytest.raises(Refusal, match="list 77 items"):
        decide(OIL, Run(5, 0, 168, inspected=168), parse("Hours,Sample size,Rejects / 168,77,2"))


def test_a_preview_shows_the_roles_also_when_it_is_refused():
    text = "No,Serial,hours,status,lot\n1,K7,40,F,A\n2,K9,200,S,B\n3,K4,130,F,B"
    refused = preview(text)
    assert refused.test is None and refused.refusal.options == {"where": {"lot": "A"}}
    assert [c.role for c in refused.columns] == ["name", "name", "time", "status", "unused"]
    assert [c.values for c in refused.columns if c.is_group] == [{"A": 1, "B": 2}]
    read = preview(text, where={"lot": "B"})
    assert read.names == {3: "K9", 4: "K4"} and read.columns[4].role == "where"
    assert np.array_equal(read.test.failure_rows, [4]) and read.refusal is None
    assert preview(b"%PDF").columns == () and "PDF" in preview(b"%PDF").refusal.cause
