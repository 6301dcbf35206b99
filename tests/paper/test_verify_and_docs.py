"""The verify command, its report, and the page and results that are stored."""

import copy
import errno
import importlib.util
import io
import json
import os
import re
from dataclasses import replace
from functools import partial
from html import escape
from pathlib import Path

import pytest

from bspaa_lite.cli import main
from bspaa_lite.paper import verify, views
from bspaa_lite.paper.audit import from_records, run_audit, stored_audit, to_records
from bspaa_lite.paper.entry import Finding
from bspaa_lite.paper.report import html_report
from bspaa_lite.paper.rows import printed_rows
from bspaa_lite.paper.sections import ENTRIES

TOOL = Path(__file__).parents[2] / "tools" / "refresh_audit.py"
spec = importlib.util.spec_from_file_location("refresh_audit", TOOL)
refresh = importlib.util.module_from_spec(spec)
spec.loader.exec_module(refresh)

RECORDS = json.loads(refresh.STORE.read_text(encoding="utf-8"))


def with_finding(key, finding):
    return replace(stored_audit(), findings=stored_audit().findings | {key: finding})


def test_the_docs_page_is_that_of_the_stored_results():
    assert refresh.PAGE.read_text(encoding="utf-8") == refresh.findings_page(stored_audit())


def test_the_readme_quotes_the_stored_counts():
    readme = " ".join((refresh.ROOT / "README.md").read_text(encoding="utf-8").split())
    _, _, misprints, _, unclear, _ = views.section_summary(stored_audit()).rows[-1]
    _, settings, _, _, beaten, found, missed = views.setting_summary(stored_audit()).rows[0]
    assert f"{misprints} misprints and omissions" in readme and f"{unclear} passages" in readme
    assert f"{beaten} of the {settings} distinct" in readme
    assert f"In {missed} the result changes" in readme and f"in {found} a row" in readme


def test_every_headline_keeps_the_kinds_apart():
    audit = stored_audit()
    report, terminal = html_report(audit), " ".join(verify.summary(audit).split())
    for line in [*views.headline(audit), views.JUDGEMENT]:
        assert line in report and line in terminal and line in refresh.findings_page(audit)
    assert "Proof of Theorem 5.1: unclear" in report
    assert sum(views.section_summary(audit).rows[-1][1:]) == len(ENTRIES)


def test_records_survive_a_round_trip():
    assert to_records(from_records(RECORDS)) == RECORDS


def test_worker_processes_reproduce_the_stored_results():
    environment = dict(os.environ)
    rows, keys = [printed_rows(3)[3], printed_rows(9)[-1]], ["eq5", "theorem-3.1-ii"]
    fresh = to_records(run_audit(2, rows, keys))
    places = [(row.table, row.label) for row in rows]
    stored = {
        "findings": [found for found in RECORDS["findings"] if found["key"] in keys],
        "rows": [row for row in RECORDS["rows"] if (row["table"], row["label"]) in places],
    }
    assert list(refresh.differences(stored, fresh)) == []
    assert dict(os.environ) == environment


@pytest.mark.parametrize(
    ("old", "new", "differs"),
    [
        ({"risk": 27.704}, {"risk": 27.704004}, False),
        ({"risk": 27.704}, {"risk": 27.7042}, True),
        ({"t1": 0.1691}, {"t1": 0.1693}, False),
        ({"n": 3}, {"n": 4}, True),
        ({"holds": True}, {"holds": False}, True),
        ({"evidence": "gives 1.628."}, {"evidence": "gives 1.629."}, False),
        ({"evidence": "gives 1.628."}, {"evidence": "gives 1.631."}, True),
        ({"evidence": "in 2 of 3"}, {"evidence": "in 3 of 3"}, True),
        ({"rows": [1]}, {"rows": [1, 2]}, True),
    ],
)
def test_noise_is_forgiven_and_a_change_is_not(old, new, differs):
    assert bool(list(refresh.differences(old, new))) == differs


def test_check_finds_a_stale_store_a_stale_page_and_a_failed_cross_check(monkeypatch, tmp_path):
    monkeypatch.setattr(refresh, "STORE", tmp_path / "audit.json")
    monkeypatch.setattr(refresh, "PLACES", tmp_path / "companion.json")
    monkeypatch.setattr(refresh, "PAGE", tmp_path / "findings.md")
    monkeypatch.setattr(refresh, "run_audit", lambda jobs: stored_audit())
    assert refresh.main([]) == refresh.main(["--check"]) == 0

    refresh.PAGE.write_text("All is well.", encoding="utf-8")
    assert refresh.main(["--check"]) == 1
    assert refresh.main([]) == 0

    stale = copy.deepcopy(RECORDS)
    stale["rows"][0]["cells"]["cbsp"]["beaten"] = True
    refresh.STORE.write_text(json.dumps(stale), encoding="utf-8")
    assert refresh.main(["--check"]) == 1

    monkeypatch.setattr(
        refresh, "run_audit", lambda _: with_finding("eq5", Finding(True, "", False))
    )
    assert refresh.main([]) == 1
    assert json.loads(refresh.STORE.read_text(encoding="utf-8")) == stale


@pytest.fixture
def small_audit(monkeypatch):
    subset = partial(run_audit, printed=printed_rows(1), keys=["eq5", "table-1"])
    monkeypatch.setattr(verify, "run_audit", subset)


def test_a_fault_in_the_paper_exits_0_and_is_reported(small_audit, tmp_path, capsys):
    report = tmp_path / "audit.html"
    assert main(["verify", "--jobs", "1", "--report", str(report)]) == 0
    assert re.search(r"All +1 +1 +0 +0 +0\n", capsys.readouterr().out)
    text = report.read_text(encoding="utf-8")
    assert "Equation (5): fails" in text and "Tables 1 and 2: holds" in text


def test_a_fault_in_our_formula_exits_1(small_audit, monkeypatch, capsys):
    entry = ENTRIES["eq5"]
    monkeypatch.setitem(ENTRIES, "eq5", replace(entry, right=entry.right + 0.001))
    assert main(["verify", "--jobs", "1"]) == 1
    assert "FAILED for:\n- entry eq5" in capsys.readouterr().out


def test_a_bad_report_path_is_refused_before_the_work(monkeypatch, tmp_path):
    monkeypatch.setattr(verify, "run_audit", lambda jobs: pytest.fail("the audit was started"))
    mine = tmp_path / "mine.html"
    mine.write_text("my review", encoding="utf-8")
    paths = {mine: "already exists", tmp_path: "is a folder", tmp_path / "a" / "b": "no folder"}
    for path, message in paths.items():
        with pytest.raises(ValueError, match=message):
            verify.run(path, 1)
    assert mine.read_text(encoding="utf-8") == "my review"


@pytest.mark.parametrize("jobs", [0, -1, 1.5])
def test_a_bad_number_of_jobs_is_refused_and_leaves_no_report(jobs, tmp_path):
    with pytest.raises(ValueError, match="jobs"):
        verify.run(tmp_path / "audit.html", jobs)
    assert not list(tmp_path.iterdir())


def test_the_report_is_complete_escaped_and_self_contained():
    text = html_report(with_finding("eq5", Finding(False, "<script>x</script>", False)))
    assert not re.search(r"<script|<link|<img|src=|url\(|https?:", text)
    assert "&lt;script&gt;" in text and "Do not rely on this report" in text
    assert all(f'id="{key}"' in text for key in ENTRIES)
    assert set(re.findall(r'href="#([^"]+)"', text)) <= set(re.findall(r'id="([^"]+)"', text))
    assert all(f"{row.best().risk:.3f}" in text for row in stored_audit().rows)


def test_the_report_links_each_entry_from_its_contents_and_each_repeat_to_its_first():
    text = html_report(stored_audit())
    contents = re.search(r"<nav>.*</nav>", text, flags=re.S)[0]
    assert all(f'href="#{key}"' in contents for key in ENTRIES)
    for key, entry in ENTRIES.items():
        article = re.search(rf'id="{key}">.*?</article>', text, flags=re.S)[0]
        assert all(f'href="#{first}"' in article for first in entry.repeats)
        assert escape(views.grade_text(entry, stored_audit().findings[key])) in article
        assert "as printed</small>" not in article or not entry.reading


def test_the_advice_for_a_name_that_is_taken_works(small_audit, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name in ("audit.html", "audit-2.html"):
        Path(name).write_text("my review", encoding="utf-8")
    for arguments in (["--report", "audit.html"], ["--report", "."], []):
        main(["verify", "--jobs", "1", *arguments])
        assert re.findall(r"\S+\.html", "".join(capsys.readouterr()))[-1] == "audit-3.html"
    assert main(["verify", "--jobs", "1", "--report", "audit-3.html"]) == 0


def test_a_write_that_fails_leaves_no_stub(small_audit, tmp_path, monkeypatch, capsys):
    class FullDisk(io.FileIO):
        def write(self, content):
            super().write(content[:100])
            raise OSError(errno.ENOSPC, "No space left on device")

    opener = Path.open
    monkeypatch.setattr(
        Path, "open", lambda p, *a, **k: FullDisk(p, "x") if a == ("xb",) else opener(p, *a, **k)
    )
    assert main(["verify", "--jobs", "1", "--report", str(tmp_path / "audit.html")]) == 2
    assert "No space left" in capsys.readouterr().err and not list(tmp_path.iterdir())
