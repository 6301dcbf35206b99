"""The book, as files and in a real browser. BOOK names a built one; without it, one is built.

SCREENSHOTS names a folder to get a picture of each page at both widths.
"""

import functools
import json
import os
import re
import shutil
import subprocess
import sys
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect, sync_playwright

from bspaa_lite import __all__ as public_names
from bspaa_lite.course import companion_paths, notebook_paths
from bspaa_lite.teaching import explorers

ROOT = Path(__file__).parents[2]
NOTEBOOKS = notebook_paths() + companion_paths()
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
# Runs in the page: what a reader would see as a fault.
FAULTS = r"""async () => {
    await window.MathJax?.startup?.promise;
    const all = selector => [...document.querySelectorAll(selector)];
    const prose = document.querySelector("article").cloneNode(true);
    prose.querySelectorAll("pre, code, mjx-container").forEach(e => e.remove());
    all("details").forEach(e => e.open = true);
    await Promise.allSettled(all("img").map(e => (e.loading = "eager", e.decode())));
    const code = innerWidth < 1366 ? [] : all("article pre, article .highlight");
    return [
        ...all("[data-mjx-error]").map(e => e.dataset.mjxError),
        ...all(".math:not(:has(svg))").map(e => "not typeset: " + e.textContent),
        ...(prose.textContent.match(/.{0,30}(\$\$|\\[a-z]{2,}|```|\]\().{0,30}/g) ?? []),
        ...all("img").filter(e => !e.naturalWidth).map(e => "blank: " + e.src),
        ...all("article img").filter(e => e.alt.length < 40).map(e => "no text for: " + e.src),
        ...code.filter(e => e.scrollWidth > e.clientWidth)
            .map(e => "cut off: " + e.textContent.slice(0, 60)),
        ...(document.documentElement.scrollWidth > innerWidth ? ["wider than the screen"] : []),
    ];
}"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    if built := os.environ.get("BOOK"):
        return Path(built).resolve()
    folder = tmp_path_factory.mktemp("book")
    subprocess.run([sys.executable, "-m", "tools.book", folder, "--strict"], cwd=ROOT, check=True)
    return folder


@pytest.fixture(scope="module")
def pages(site):
    return {p: BeautifulSoup(p.read_bytes(), "html.parser") for p in sorted(site.rglob("*.html"))}


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        path = shutil.which(os.environ.get("CHROMIUM", "chromium"))
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture(params=[("http", 1366), ("file", 375)], ids=["served, desktop", "file, phone"])
def tab(request, site, browser):
    """A page of the browser, and the book's address. Any failed or outward request is a fault."""
    scheme, width = request.param
    handler = functools.partial(SimpleHTTPRequestHandler, directory=site.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        served = f"http://127.0.0.1:{server.server_port}/{site.name}/"
        base, faults = served if scheme == "http" else f"{site.as_uri()}/", []
        page = browser.new_page(viewport={"width": width, "height": 900})

        def stop(route):
            faults.append(route.request.url)
            route.abort()

        page.route(lambda url: not url.startswith(base), stop)
        page.on("response", lambda response: response.status < 400 or faults.append(response.url))
        page.on("pageerror", lambda error: faults.append(error.message))
        yield page, base
        page.close()
        server.shutdown()
    assert faults == []


def test_no_link_or_anchor_is_dead_and_nothing_is_loaded_from_elsewhere(pages):
    ids = {path: {"", *(e["id"] for e in page.select("[id]"))} for path, page in pages.items()}
    faults = []
    for path, page in pages.items():
        for element in page.select("[href], [src]"):
            url = urlsplit(element.get("href") or element.get("src", ""))
            if url.scheme or url.netloc:
                sound = element.name == "a" or url.scheme == "data"
            else:
                target = (path.parent / unquote(url.path)).resolve() if url.path else path
                sound = target.is_file() and unquote(url.fragment) in ids.get(target, {""})
            faults += [(path.name, url.geturl())] * (not sound)
    assert faults == []


@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_chapter_is_whole(site, pages, notebook):
    path, source = site / f"notebooks/{notebook.stem}.html", notebook.read_text(encoding="utf-8")
    page = pages[path]
    assert (path.parent / page.select_one("a.download")["href"]).read_text("utf-8") == source
    assert len(page.select("details:not([open], .hide)")) == source.count("<details>")
    assert "<details>" in source or notebook in companion_paths()  # which has no exercises
    assert len(page.select("details.hide:not([open])")) == source.count('"hide-input"') > 0
    assert len(page.select("details .highlight-python")) >= source.count('"solution"') // 2
    assert len(page.select(".player")) == source.count("widget-view+json") > 0
    assert len(page.select(".cell_output img")) >= source.count('"image/png"') > 0
    assert "widget-view" not in str(page)
    part = page.select_one(".sidebar-tree .current-page").find_previous(class_="caption")
    assert re.match(r"[IVX]+\. |The reviewer.s companion", part.text)


def test_the_front_page_leads_to_every_chapter_and_holds_no_command(site, pages):
    front = pages[site / "index.html"].article
    assert front.h1.text.startswith("Should this lot ship?")
    assert len(front.select("img")) == 1 and not front.select("pre")
    listed = [link["href"] for link in front.select(".toctree-wrapper a")]
    chapters = [f"notebooks/{path.stem}.html" for path in NOTEBOOKS]
    assert listed[: len(chapters)] == chapters and "docs/glossary.html" in listed


def test_the_plain_page_is_the_module_and_chapter_5_leads_to_it(site, pages):
    source = (ROOT / "bspaa_lite/plain.py").read_text(encoding="utf-8")
    assert pages[site / "bspaa_lite/plain.html"].article.pre.text == source
    assert pages[site / "notebooks/05_algorithm_a.html"].article.select("a[href$='plain.html']")


def test_every_frame_is_there_and_the_book_is_under_60_mb(site):
    named = re.findall(
        r'src=\\"\.\./(\S+\.png)',
        "".join(path.read_text("utf-8") for path in site.glob("_static/frames/*.js")),
    )
    assert {site / name for name in named} == set(site.glob("_static/frames/**/*.png")) != set()
    assert sum(path.stat().st_size for path in site.rglob("*") if path.is_file()) < 60e6


def test_the_reference_has_every_public_name(site, pages):
    found = {e["id"].rpartition(".")[2] for e in pages[site / "docs/reference.html"].select("[id]")}
    assert {*public_names, "LotForm", "write_lab_sheet", "write_record"} <= found
    assert "_NestedSequence" not in pages[site / "docs/reference.html"].text


def test_no_problem_set_is_published(site):
    mark = b"### BEGIN SOLUTION"
    assert any(mark in p.read_bytes() for p in ROOT.glob("notebooks/problem_sets/*.ipynb"))
    assert [p for p in site.rglob("*.*") if p.is_file() and mark in p.read_bytes()] == []
    assert sorted(p.name for p in site.rglob("*.ipynb")) == [p.name for p in NOTEBOOKS]
    assert [p.stem for p in sorted(site.glob("notebooks/**/*.*"))] == [p.stem for p in NOTEBOOKS]


def test_every_page_reads_well(site, pages, tab):
    page, base = tab
    faults = {}
    for path in pages:
        page.goto(base + path.relative_to(site).as_posix())
        if found := page.evaluate(FAULTS):
            faults[path.name] = found
        if folder := os.environ.get("SCREENSHOTS"):
            page.screenshot(
                path=f"{folder}/{path.stem}-{page.viewport_size['width']}.png", full_page=True
            )
    assert faults == {}


@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda path: path.stem)
def test_every_control_moves_by_keyboard_and_frames_load_when_wanted(tab, notebook):
    (page, base), asked = tab, []
    page.on("request", lambda request: "/frames/" in request.url and asked.append(request.url))
    page.goto(f"{base}notebooks/{notebook.stem}.html")
    players = page.locator(".player").all()
    assert set(asked) <= set(page.evaluate("[...document.images].map(image => image.src)"))
    for player in players:
        frame, controls = player.locator(".frame"), player.locator("input, select").all()
        controls[0].focus()
        for control in controls:
            expect(control).to_be_focused()
            expect(control).to_have_accessible_name(re.compile(r"\w"))
            shown = frame.locator("img, table").first.element_handle()
            before = shown.evaluate("e => e.outerHTML")
            page.keyboard.press("End" if control.input_value() == "0" else "Home")
            shown.wait_for_element_state("hidden")
            assert frame.locator("img, table").first.evaluate("e => e.outerHTML") != before
            page.keyboard.press("Tab")
    assert len(asked) <= 2 * len(players) + page.locator(".player :is(input, select)").count()


def test_a_frame_is_what_the_notebook_draws_at_the_values_shown(tab):
    page, base = tab
    page.goto(f"{base}notebooks/02_posterior_moments.html")
    values = {"stress": "normal"}
    page.get_by_label("stress after t₁").select_option(label="normal")
    for name, key in [("w1", "ArrowRight"), ("l", "ArrowLeft")]:
        control = explorers.posterior_explorer.controls[name]
        slider = page.get_by_role("slider", name=control.label)
        slider.press(key)
        values[name] = json.loads(slider.get_attribute("aria-valuetext"))
        assert values[name] != control.value
    caption = explorers.posterior_explorer.view(**values).caption
    expect(page.locator(".frame-caption")).to_have_text(caption)
    assert caption in page.locator(".frame img").get_attribute("alt")


def test_a_click_saves_the_notebook(tab):
    (page, base), notebook = tab, NOTEBOOKS[0]
    page.goto(f"{base}notebooks/{notebook.stem}.html")
    with page.expect_download() as saved:
        page.get_by_text("Download this notebook").click()
    assert saved.value.suggested_filename == notebook.name
    assert Path(saved.value.path()).read_bytes() == notebook.read_bytes()


def test_search_leads_to_a_chapter(tab):
    page, base = tab
    page.goto(base + "index.html")
    if page.viewport_size["width"] < 800:
        page.locator(".mobile-header .nav-overlay-icon").click()
    page.get_by_placeholder("Search").fill("curtailment")
    page.keyboard.press("Enter")
    page.locator("#search-results a[href*='08_stopping_early']").first.click()
    expect(page.locator("article h1")).to_contain_text("8.")
