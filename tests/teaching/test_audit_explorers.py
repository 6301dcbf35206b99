"""The figures and browsers of notebook 9 show the right numbers."""

from html import escape

import numpy as np
import pytest

from bspaa_lite import Plan
from bspaa_lite.paper.audit import stored_audit
from bspaa_lite.paper.direct import Setting, direct_risk
from bspaa_lite.paper.sections import ENTRIES
from bspaa_lite.paper.tables import one_per_setting
from bspaa_lite.paper.views import STUDY, entry_verdict
from bspaa_lite.teaching.explorers import audit


@pytest.mark.parametrize(
    ("n", "m", "formula", "used_m", "part", "printed_holds"),
    [
        (3, 2, "stressed items", 2, "stressed", False),
        (6, 1, "stressed items", 1, "stressed", True),
        (2, 6, "failures, adaptive plan", 2, "failures", True),
        (4, 1, "failures, m = n", 4, "failures", False),
        (6, 6, "duration, m = 0", 0, "duration", False),
    ],
)
def test_closed_forms(n, m, formula, used_m, part, printed_holds):
    view = audit.closed_forms.view(n=n, m=m, formula=formula)
    printed, *others = view.figure.axes[0].lines
    for line in (printed, *others):
        t1, value = line.get_xydata()[len(line.get_xydata()) // 3]
        expected = getattr(direct_risk(Setting(), Plan(n, t1, t1 + 0.07, used_m), 16), part)
        assert np.isclose(value, expected, rtol=1e-6) == (printed_holds or line is not printed)
    assert ("meets every dot" in view.caption) == printed_holds


@pytest.mark.parametrize("tolerance", [0.0001, 0.0015, 1])
@pytest.mark.parametrize("family", ["BSPAA", "CBSP"])
def test_tolerances(tolerance, family):
    view = audit.tolerances.view(tolerance=tolerance, family=family)
    rows = one_per_setting(stored_audit().table_rows(*STUDY), family.lower())
    cells = [row.cells[family.lower()] for row in rows]
    expected = np.array(
        [(abs(float(c.printed.risk) - c.actual.risk), c.direct_gap) for c in cells if c.actual]
    )
    dots = 10 ** view.figure.axes[0].collections[-1].get_offsets().data
    assert dots == pytest.approx(np.maximum(expected, 1e-4), abs=1e-5)
    assert f" {np.sum((expected <= tolerance).all(axis=1))} pass" in view.caption


def pages(browser):
    (group, item), page = browser.children[0].children, browser.children[1]
    for name in group.options:
        group.value = name
        assert item.index == 0
        yield page.value
        for index in range(1, len(item.options)):
            item.index = index
            yield page.value


def test_the_table_browser_shows_every_row():
    for row, page in zip(stored_audit().rows, pages(audit.table_browser()), strict=True):
        assert row.label in page and row.cells["cbspa"].printed.plan in page
        assert f"{row.best().risk:.3f}" in page


def test_the_finding_browser_shows_every_entry():
    for (key, entry), page in zip(ENTRIES.items(), pages(audit.finding_browser()), strict=True):
        verdict = entry_verdict(entry, stored_audit().findings[key])
        assert escape(f"{entry.where}: {verdict}") in page
        assert ("<math" in page) == hasattr(entry, "printed")


def test_the_two_forms_are_separate_boxes_that_can_share_a_line(monkeypatch):
    shown = []
    monkeypatch.setattr(audit, "display", shown.append)
    audit.show_finding("stressed-closed")
    _, printed, between, right, _ = shown[-1].data.split("$")
    assert between == " "
    assert "{as printed}" in printed and r"\left(-1\right)^{i}" in printed
    assert "{right}" in right and r"\left(-1\right)^{d_{1} - i}" in right


def test_an_unknown_entry_is_refused():
    with pytest.raises(ValueError, match="not an entry"):
        audit.show_finding("eq99")
