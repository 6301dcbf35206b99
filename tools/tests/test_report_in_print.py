"""The audit's report, as Chromium lays it out for paper."""

import os
import shutil

from playwright.sync_api import sync_playwright

from bspaa_lite.paper.audit import stored_audit
from bspaa_lite.paper.report import html_report

WIDTH = 965  # of US Letter in landscape, which is narrower than A4, less the margins
CUT_OFF = """() => [...document.querySelectorAll("td, th, math *")].filter(e => {
    const box = e.closest(".wide"), clips = getComputedStyle(box).overflowX != "visible";
    const edge = clips ? box.getBoundingClientRect().right : innerWidth;
    return e.getBoundingClientRect().right > edge + 1;
}).map(e => e.closest("article")?.id ?? e.textContent)"""


def test_no_column_or_formula_is_cut_off():
    with sync_playwright() as playwright:
        path = shutil.which(os.environ.get("CHROMIUM", "chromium"))
        browser = playwright.chromium.launch(
            executable_path=path, args=["--disable-background-networking"]
        )
        page = browser.new_page(viewport={"width": WIDTH, "height": 700})
        page.set_content(html_report(stored_audit()))
        assert page.evaluate(CUT_OFF)  # a screen this narrow has to scroll
        page.emulate_media(media="print")
        assert set(page.evaluate(CUT_OFF)) == set()
