"""Every notebook, in real JupyterLab and a real browser.

CHROMIUM names the browser if it is not on the PATH. REQUIRE_BROWSER=1 makes its absence a
failure, not a skip. SCREENSHOTS names a folder to get a picture of each widget in both themes.
"""

import contextlib
import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from bspaa_lite.cli import LARGE_UPLOADS
from bspaa_lite.course import copy_course, notebook_paths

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
    """A JupyterLab on loopback, serving a fresh copy of the course: its address and token."""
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
            [sys.executable, "-m", "jupyterlab", LARGE_UPLOADS, *options],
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
        yield json.loads(started[0].read_text(encoding="utf-8"))["url"], token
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


@pytest.fixture
def page(browser, lab, name):
    """The notebook `name` at laptop width, after Run All."""
    page, (address, token) = browser.new_page(viewport={"width": 1366, "height": 768}), lab
    page.set_default_timeout(90_000)
    page.goto(f"{address}lab/workspaces/{name}/tree/{name}.ipynb?token={token}")
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
    )
    command(page, "notebook:run-all-cells")
    yield page
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    page.close()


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
        path.write_text("Time (h)\n" + times, encoding="utf-16")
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


@pytest.mark.parametrize("name", [path.stem for path in notebook_paths()])
def test_the_notebook_runs_and_its_widgets_respond(page, name, tmp_path):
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
    labels = page.locator(".widget-label").evaluate_all(
        "all => all.filter(l => l.scrollWidth > l.clientWidth).map(l => l.innerText)"
    )
    assert labels == [], "clipped labels"
    prose = page.locator(".jp-MarkdownOutput").evaluate_all(
        """all => all.map(cell => {
            const copy = cell.cloneNode(true);
            copy.querySelectorAll('mjx-container, code').forEach(node => node.remove());
            return copy.textContent;
        })"""
    )
    assert [text for text in prose if "$" in text or "\\" in text] == [], "raw LaTeX"
    if folder := os.environ.get("SCREENSHOTS"):
        take_screenshots(page, name, Path(folder))
