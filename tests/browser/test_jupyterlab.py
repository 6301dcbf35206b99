"""The notebooks, in real JupyterLab and a real browser: a few, or every one with BROWSE_ALL=1.

CHROMIUM names the browser if it is not on the PATH. REQUIRE_BROWSER=1 makes its absence a
failure, not a skip. SCREENSHOTS names a folder to get a picture of each widget in both themes,
and the form's printed pages. REFRESH_PICTURES=1 takes the pictures in docs/ afresh.
"""

import contextlib
import json
import os
import re
import secrets
import shutil
import subprocess
import time
from pathlib import Path

import pytest
from doc_pictures import check_picture
from playwright.sync_api import expect, sync_playwright

from bspaa_lite import Plan, Run, decide, load_lot
from bspaa_lite.cli import _lab_command
from bspaa_lite.course import companion_paths, copy_course, notebook_paths

expect.set_options(timeout=90_000)
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
]
SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},  # keep every cell in the page
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
        path = next(
            filter(None, map(shutil.which, [*names, playwright.chromium.executable_path])), None
        )
        if path is None:
            stop = pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip
            stop("No Chromium was found. Install it, or run: playwright install chromium")
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    """A JupyterLab on loopback, with a fresh copy of the course: its address, token and folder."""
    home, token = tmp_path_factory.mktemp("lab"), secrets.token_hex()
    copy_course(home / "course")
    for name, values in SETTINGS.items():
        path = home / "config/lab/user-settings/@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values), encoding="utf-8")
    folders = {
        f"JUPYTER_{name.upper()}_DIR": str(home / name) for name in ("config", "data", "runtime")
    }
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
        "--expose-app-in-browser",
        "--LabApp.extension_manager=readonly",
    ]
    with (home / "server.log").open("wb") as log:
        server = subprocess.Popen(
            _lab_command(options),
            cwd=home / "course",
            env=os.environ | folders | {"JUPYTER_TOKEN": token},
            stdout=log,
            stderr=log,
        )
    try:
        for _ in range(600):
            started = [p for p in (home / "runtime").glob("jpserver-*.json") if p.stat().st_size]
            if started or server.poll() is not None:
                break
            time.sleep(0.1)
        assert started, (home / "server.log").read_text(encoding="utf-8")
        yield json.loads(started[0].read_text(encoding="utf-8"))["url"], token, home / "course"
    finally:
        server.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):  # Jupyter can hang on its way out
            server.wait(10)
        server.kill()
        server.wait()


def command(page, name, **arguments):
    page.evaluate(
        "async ([name, args]) => { await jupyterapp.commands.execute(name, args) }",
        [name, arguments],
    )


def wait_for_kernel(page):
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
    )


@pytest.fixture(scope="module")
def window(browser, lab):
    """One JupyterLab window for every notebook, since it takes seconds to load."""
    address, token, _ = lab
    window = browser.new_page()
    window.set_default_timeout(90_000)
    window.goto(f"{address}lab?token={token}")
    window.wait_for_function("window.jupyterapp?.restored.then(() => true)")
    return window


@pytest.fixture
def page(window, name):
    """The notebook `name` at laptop width, with its kernel ready."""
    window.set_viewport_size({"width": 1366, "height": 768})
    command(window, "docmanager:open", path=f"{name}.ipynb")
    wait_for_kernel(window)
    yield window
    window.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    window.evaluate("jupyterapp.shell.currentWidget.dispose()")  # closing would ask to save
    expect(window.locator(".jp-Notebook")).to_have_count(0)


def clipped_labels(page):
    return page.locator(".widget-label").evaluate_all(
        "all => all.filter(l => l.scrollWidth > l.clientWidth).map(l => l.innerText)"
    )


def move_a_control(explorer):
    picture = explorer.locator("img")
    expect(picture).to_have_count(1)
    pixels = "async img => new Uint8Array(await (await fetch(img.src)).arrayBuffer()).join()"
    before, source = picture.evaluate(pixels), picture.get_attribute("src")
    handle = explorer.locator(".noUi-handle").first
    at_top = handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemax")
    handle.press("ArrowLeft" if at_top else "ArrowRight")
    if explorer.locator("button").count():
        expect(explorer).to_contain_text("earlier settings")
        explorer.locator("button").click()
    expect(picture).not_to_have_attribute("src", source)
    expect(picture).to_have_count(1)
    assert picture.evaluate(pixels) != before


def upload_a_lot(form, folder):
    """Two lots get opposite decisions, and a file past the size limit is refused aloud."""
    for times, words in (
        ("5\n9\n12\n", "Reject the lot: with 3 failed"),
        ("25\n", "Accept the lot: with 1 failed"),
        ("25\n" * 4_000_000, "20 MB"),
    ):
        path = folder / f"lot{len(times)}.csv"
        path.write_text("Time (min)\n" + times, encoding="utf-16")
        with form.page.expect_file_chooser() as chooser:
            form.locator(".widget-upload").click()
        chooser.value.set_files(path)
        expect(form).to_contain_text(path.name)
        form.get_by_role("button", name="Decide").click()
        expect(form).to_contain_text(words)


def take_screenshots(page, name, folder):
    for theme in ("Dark", "Light"):
        command(page, "apputils:change-theme", theme=f"JupyterLab {theme}")
        page.wait_for_timeout(3000)
        for i, box in enumerate(page.locator(".jp-OutputArea-output > .widget-vbox").all()):
            box.evaluate("box => box.scrollIntoView({block: 'center'})")
            page.screenshot(path=folder / f"{name}-{i}-{theme}.png")


NAMES = [path.stem for path in notebook_paths()]
NAMES += [f"companion/{path.stem}" for path in companion_paths()]
if not os.environ.get("BROWSE_ALL"):  # these have every kind of widget, and nbval runs the rest
    NAMES = [name for name in NAMES if name.startswith(("00", "07", "09", "companion/A"))]


@pytest.mark.parametrize("name", NAMES)
def test_the_notebook_runs_and_its_widgets_respond(page, name, tmp_path):
    command(page, "notebook:run-all-cells")
    prompts = page.locator(".jp-CodeCell .jp-InputPrompt")
    expect(prompts.last).to_have_text(f"[{prompts.count()}]:")
    explorers = page.locator(".bspaa-explorer")
    expect(explorers.first).to_be_attached()
    for explorer in explorers.all():
        move_a_control(explorer)
    if name.startswith("07"):
        upload_a_lot(page.locator(".bspaa-form"), tmp_path)

    faults = "[data-mime-type$='stderr'], .jupyter-widgets-error-widget, mjx-merror"
    assert page.locator(faults).all_inner_texts() == []
    assert clipped_labels(page) == []
    prose = page.locator(".jp-MarkdownOutput").evaluate_all(
        """all => all.map(cell => {
            const copy = cell.cloneNode(true);
            copy.querySelectorAll('mjx-container, code').forEach(node => node.remove());
            return copy.textContent;
        })"""
    )
    assert [text for text in prose if "$" in text or "\\" in text] == [], "raw LaTeX"
    if folder := os.environ.get("SCREENSHOTS"):
        take_screenshots(page, Path(name).name, Path(folder))


# The search is real, but lingers at its first report, so that Stop can never come too late.
HOLD_THE_NEXT_SEARCH = """
import time
from bspaa_lite import optimal_plan
from bspaa_lite.lab.form import planning

def held_search(problem, progress, **limits):
    def linger(text, share):
        while True:
            progress(text, share)
            time.sleep(0.1)

    planning.optimal_plan = optimal_plan
    return optimal_plan(problem, progress=linger, **limits)

planning.optimal_plan = held_search
"""


def run_in_kernel(page, code):
    kernel = "jupyterapp.shell.currentWidget.sessionContext.session.kernel"
    reply = page.evaluate(f"code => {kernel}.requestExecute({{code}}).done", code)
    assert reply["content"]["status"] == "ok"


def run_the_first_cell(page):
    page.locator(".jp-CodeCell .jp-InputPrompt").first.click()
    command(page, "notebook:run-cell")
    form = page.locator(".bspaa-form")
    expect(form.get_by_label("name of this lot")).to_have_value("Power supplies")
    return form


NEW_LOT = {
    "name of this lot": "Fan controllers",
    "items in the lot": "1,200",
    "cost of one warranty claim": "£180",
    "warranty length": "2 years",
    "cost of rejecting the lot": "24k",
    "% failing in warranty, from": "2%",
    "% failing in warranty, up to": "20%",
    "each item tested": "40",
    "recovered from a survivor": "25",
    "lab cost per unit of time": "£48 a day",
    "temperature in use": "55 °C",
    "temperature of the oven": "125 °C",
    "activation energy, from": "0.5 eV",
    "activation energy, up to": "0.6 eV",
}
FOUND = "Serial,Found failed (h)\nFC-014,96\nFC-003,168\nFC-027,312\n"


def printed(page, path):
    """A page that the form wrote, as it would print on A4."""
    sheet = page.context.browser.new_page(viewport={"width": 720, "height": 1000})
    sheet.emulate_media(media="print")
    sheet.set_content(path.read_text(encoding="utf-8"))
    if folder := os.environ.get("SCREENSHOTS"):
        sheet.pdf(path=Path(folder) / f"{path.stem}.pdf", format="A4")
    return sheet


@pytest.mark.parametrize("name", ["10_your_own_lot"])
def test_a_lot_typed_over_the_example_reaches_its_record(page, lab, name, tmp_path):
    """The test runs for weeks, with fewer items than planned, a late oven and daily checks."""

    def press(words):
        form.get_by_role("button", name=words, exact=True).click()

    def box(label):
        return form.get_by_label(label, exact=True)

    def look(step):
        assert clipped_labels(page) == []
        page.mouse.move(0, 0)
        check_picture(f"form-step-{step}", form)

    page.set_viewport_size({"width": 1366, "height": 2000})
    form, folder = run_the_first_cell(page), lab[2]
    form.get_by_text("Wear-out, and other ways").click()
    box("give the belief as").select_option(value="share failing")
    form.get_by_text("Wear-out, and other ways").click()
    box("can the lab raise the stress?").select_option(value="yes, by temperature")
    for label, text in NEW_LOT.items():
        box(label).fill(text)
    expect(form).to_contain_text("At 125 °C an item ages 22.4 to 41.7 times as fast")
    expect(form).to_contain_text("2 years is read as 17,520 hours")
    expect(form).to_contain_text("Set aside")

    press("Go to step 2")
    expect(box("items on test")).to_have_value("")
    run_in_kernel(page, HOLD_THE_NEXT_SEARCH)
    press("Find the best plan")
    press("Stop")
    expect(form).to_contain_text("The search was stopped")
    box("most items").fill("40")
    expect(form).to_contain_text("has not been priced")
    press("Find the best plan")
    expect(form).to_contain_text("Before its times were rounded")
    expect(box("stress")).to_have_value("hot throughout")
    box("items on test").fill("40")
    box("stop at").fill("2 weeks")
    expect(form).to_contain_text("Stop at time 336 hours")
    press("Price this plan")
    expect(form).to_contain_text("consumer's risk")
    expect(form).to_contain_text("set the oven to 125 °C")
    look(2)
    form.get_by_text("1. Describe the lot").click()
    look(1)
    form.get_by_text("2. Plan the test").click()
    press("Write the sheet")
    press("Save")
    expect(form).to_contain_text("Saved the lot and its plan as fan-controllers.toml")

    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    wait_for_kernel(page)
    form = run_the_first_cell(page)
    box("saved lot").fill("fan-controllers.toml")
    press("Load")
    expect(form).to_contain_text("Its plan is 40 items for 336 hours, hot throughout")
    expect(box("paste times or a table")).to_have_value("")
    (data := tmp_path / "rig.csv").write_text(FOUND, encoding="utf-8")
    with page.expect_file_chooser() as chooser:
        form.locator(".widget-upload").click()
    chooser.value.set_files(data)
    expect(form.locator(".bspaa-table")).to_contain_text("FC-027")
    expect(box("items mounted")).to_have_value("40")
    box("items mounted").fill("32")
    box("stress raised at").fill("2 days")
    box("failures were looked for").select_option(value="at regular checks")
    box("checked every").fill("1 day")
    expect(form).to_contain_text("1 day is read as 24 hours")
    press("Decide")
    lot = load_lot(folder / "fan-controllers.toml")
    assert (lot.size, lot.warranty, lot.time, lot.plan) == (1200, 17_520, 2, Plan(40, 0, 336, 40))
    verdict = decide(lot.problem, Run(32, 48, 336, inspected=24), [96, 168, 312])
    assert decide(lot.problem, lot.plan, [96, 168, 312]).accept and not verdict.accept
    reason = (
        f"Reject the lot: with 3 failed and 29 surviving, accepting is expected to cost "
        f"£{verdict.posterior_loss:,.0f}, which is more than the £24,000 that rejecting costs."
    )
    expect(form).to_contain_text(reason)
    expect(form.locator("img:visible")).to_have_count(1)
    look(3)
    press("Write the record")
    expect(form).to_contain_text("Wrote fan-controllers-record.html")

    with printed(page, folder / "fan-controllers-sheet.html") as sheet:
        expect(sheet.locator("body")).to_contain_text("Accept on")
        expect(sheet.locator("body")).to_contain_text("holds only for the test as planned")
    with printed(page, folder / "fan-controllers-record.html") as record:
        expect(record.locator(".reject")).to_have_text(reason)
        facts = record.locator("table").first.inner_text().split()
        assert " ".join(facts).startswith("planned actual items mounted 40 32 ")
        assert "raised hot throughout hot from 48 hours" in " ".join(facts)
        widths = record.locator("img").evaluate_all("all => all.map(i => i.naturalWidth)")
        assert widths == [780, 780]
        signed = record.locator(".sign").bounding_box()
        check_picture(
            "form-record", record.locator("html"), int(signed["y"] + signed["height"]) + 8
        )


@pytest.mark.parametrize("name", [name for name in NAMES if name.startswith("companion")])
def test_each_link_in_the_contents_leads_to_its_heading(page, name):
    links = page.locator(".jp-MarkdownCell").first.locator("a[href^='#']:not([class*=Anchor])")
    expect(links.first).to_be_visible()
    for link in links.all():
        link.click()
        title = re.escape(link.get_attribute("href")[1:]).replace(r"\-", "[- ]")
        heading = page.locator(".jp-MarkdownOutput :is(h2, h3)", has_text=re.compile(f"^{title}"))
        expect(heading.first).to_be_in_viewport(timeout=20_000)
