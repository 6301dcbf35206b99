"""The record and the lab's sheet: complete, self-contained, and safe with any text."""

import hashlib
import re

import pytest
from form_user import correct, press_decide, text_of, upload

from bspaa_lite import NO_TEST, LifeTest, Plan, __version__, decide
from bspaa_lite.lab.form import SUPPLIES, LotForm, write_lab_sheet, write_record
from bspaa_lite.lab.form.deciding import Decision

LOT = SUPPLIES.replace(plan=Plan(5, 100, 200, 3))
MARKUP = r"<script>$\frac$ & </title>"


def test_the_record_holds_all_that_the_verdict_rests_on(tmp_path):
    test = LifeTest([40.125, 130], [90, 200, 200])
    html = write_record(LOT, test, tmp_path / "record.html", "rig 2").read_text(encoding="utf-8")
    for words in (
        decide(LOT.problem, LOT.plan, test)._reason(LOT.money),
        "Failures at: 40.125; 130",
        "Survivors left at: 90; 200 (×2)",
        "1 withdrawn",
        "Source: rig 2",
        "items in the lot 2,000",
        "20,000; 150,000",
        "5 items for 200 hours, hot from 100 hours if fewer than 3 have failed by then",
        "producer's risk",
        "signature",
        f"bspaa-lite {__version__}",
    ):
        assert words in text_of(html)
    assert re.findall(r'(?:src|href)="(.{15})', html) == ["data:image/png;"] * 2
    with pytest.raises(FileExistsError):
        write_record(LOT, [], tmp_path / "record.html")
    assert (tmp_path / "record.html").read_text(encoding="utf-8") == html


def test_a_users_text_stays_text(tmp_path):
    form = LotForm(LOT, tmp_path)
    correct(form, name=f"../{MARKUP}", unit=MARKUP, currency=MARKUP)
    upload(form, MARKUP, data := "time\n40")
    assert "the lot:" in press_decide(form)
    for button in (form.price_button, form.record_button, form.sheet_button, form.save_button):
        button.click()
    for place in (form.implied, form.worth, form.instructions, form.headline, form.details):
        assert "<script" not in place.value and MARKUP in text_of(place.value)
    record, sheet = (path.read_text(encoding="utf-8") for path in sorted(tmp_path.glob("*.html")))
    for html in (record, sheet):
        assert "<script" not in html and html.count("</title>") == 1 and MARKUP in text_of(html)
    assert hashlib.sha256(data.encode()).hexdigest() in record


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("unit", "label"), [("$x^$", "MTBF ($x^$)"), ("小时", "MTBF")])
def test_a_unit_is_drawn_as_typed_or_not_at_all(unit, label):
    figure = Decision.on(LOT.replace(time_unit=unit), [40]).view().figure
    assert figure.axes[0].get_xlabel() == label


def test_a_decision_with_no_test_has_a_record_but_no_sheet(tmp_path):
    lot = LOT.replace(plan=NO_TEST)
    assert "No test was run" in write_record(lot, [], tmp_path / "a.html").read_text("utf-8")
    with pytest.raises(ValueError, match="needs no sheet"):
        write_lab_sheet(lot, tmp_path / "b.html")
    with pytest.raises(ValueError, match="no plan yet"):
        write_record(LOT.replace(plan=None), [], tmp_path / "b.html")
    assert not (tmp_path / "b.html").exists()
