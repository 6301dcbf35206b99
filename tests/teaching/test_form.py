"""The form: its numbers against the conjugate gamma, and its controls as a reader uses them."""

import datetime
from html import unescape

import ipywidgets as widgets
import numpy as np
import pytest
from scipy.stats import gamma

from bspaa_lite import Gamma
from bspaa_lite.teaching.form import PASTED, UPLOADED, LotForm, assess

LOT_4 = "time,status\n5.97,0\n7.90,0\n28.29,1\n28.29,1"


def upload(form, name, text):
    content, when = memoryview(text.encode()), datetime.datetime(2024, 1, 1, tzinfo=datetime.UTC)
    form.upload.value = [
        {"name": name, "type": "", "size": len(content), "content": content, "last_modified": when}
    ]


def press(form):
    form.button.click()
    return unescape(form.headline.value + form.details.value)


def test_the_picture_is_the_conjugate_posterior():
    report = assess("5.97\n7.90")  # two early failures, so the stress is not raised
    shape, rate = 1.3 + 2, 100 + 5.97 + 7.90 + 2 * 28.29
    loss = 2 + 700 * shape / rate + 80_000 * shape * (shape + 1) / rate**2
    left, right = report.view.figure.axes
    x, y = left.lines[0].get_data()
    assert y == pytest.approx(gamma.pdf(x, shape, scale=1 / rate))
    assert [bar.get_height() for bar in right.patches] == pytest.approx([loss, 30])
    break_even = np.roots([80_000, 700, 2 - 30]).max()
    accepting = left.collections[0].get_paths()[0].vertices[:, 0]
    assert accepting.max() == pytest.approx(break_even, abs=x[1] - x[0])
    assert report.view.caption.startswith("Reject the lot: with 2 failed and 2 surviving")
    assert "not raised" in report.details and "23.714" in report.details


def test_a_range_of_life_a_warranty_and_a_known_acceleration():
    choices = {"prior": "90% range of life", "loss": "warranty"}
    report = assess("time", short="40", long="150", low="5", high="5", **choices)
    prior = Gamma.from_mean_life(40, 150)
    rate = prior.rate + 4 * 18.29 + 5 * 4 * 10
    assert report.verdict.posterior_loss == pytest.approx(
        100 * (1 - (rate / (rate + 25)) ** prior.shape)
    )


def test_a_narrow_posterior_is_still_drawn():
    report = assess("time,count\n9,20000\n20,50000", n="100000", m="100000")
    x, y = report.view.figure.axes[0].lines[0].get_data()
    assert y.sum() * (x[1] - x[0]) == pytest.approx(1, abs=1e-3)


def test_a_withdrawal_is_reported():
    assert "departed from the plan: 1 withdrawn" in assess("5+\n20\n21\n22").details


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"t1": "18,29"}, "first stage ends t₁.*no commas"),
        ({"reject": ""}, "rejecting the lot"),
        ({"shape": "nan"}, "shape α"),
        ({"rate": "0"}, "The gamma prior: rate"),
        ({"low": "40"}, "The acceleration: high"),
        ({"n": "2.5"}, "whole number"),
        ({"m": "9"}, "at most n"),
        ({"t2": "19"}, "row 1: .*after t2"),
    ],
)
def test_bad_fields_are_named(changes, message):
    with pytest.raises(ValueError, match=message):
        assess("20", **changes)


def test_the_box_has_one_upload_and_one_button():
    def inside(widget):
        return [widget, *(w for child in getattr(widget, "children", ()) for w in inside(child))]

    box = LotForm().widget
    assert "bspaa-form" in box._dom_classes
    assert sum(isinstance(w, widgets.FileUpload) for w in inside(box)) == 1
    assert [w.description for w in inside(box) if isinstance(w, widgets.Button)] == ["Decide"]


def test_an_upload_with_bare_codes():
    form = LotForm()
    upload(form, "<b>lot</b>.csv", LOT_4)
    assert form.source.value == UPLOADED and "&lt;b&gt;lot" in form.in_use.value
    assert "No verdict. row 2" in press(form) and not form.picture.value
    form.fields["failed"].value = "0"
    said = press(form)
    assert "Reject the lot" in said and "Failures: 2" in said and "Survivors: 2" in said
    assert bytes(form.picture.value).startswith(b"\x89PNG")


def test_the_source_in_use_is_the_last_one_touched():
    form = LotForm()
    form.source.value = UPLOADED
    assert "Upload a file" in press(form)
    upload(form, "lot.csv", "5\n6")
    form.pasted.value = "10,2\n19,44\n20,02"
    assert form.source.value == PASTED and "not the uploaded file" in form.in_use.value
    assert 'decimal=","' in press(form)
    form.fields["decimal"].value = ","
    assert "Accept the lot" in press(form)


def test_any_change_wipes_the_verdict(monkeypatch):
    report = assess("20")
    monkeypatch.setattr("bspaa_lite.teaching.form.assess", lambda *_, **__: report)
    form = LotForm()
    for control in [*form.fields.values(), form.pasted, form.upload, form.source]:
        assert "Accept the lot" in press(form)
        if control is form.upload:
            upload(form, "lot.csv", "5")
        elif hasattr(control, "options"):
            control.index = 1 - control.index
        else:
            control.value += "1"
        assert "Press Decide" in form.headline.value and not form.picture.value
        assert "Failures" not in form.details.value


def test_the_instructions_follow_the_plan():
    form = LotForm()
    form.fields["t2"].value, form.fields["unit"].value = "40", "<h>"
    assert "Stop at time 40 &lt;h&gt;" in form.instructions.value
    form.fields["t2"].value = "4"
    assert "not yet a plan" in form.instructions.value and "Stop" not in form.instructions.value
