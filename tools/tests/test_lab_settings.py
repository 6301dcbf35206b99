"""A real JupyterLab on loopback, started as a learner starts it, with a real settings file."""

import contextlib
import json
import os
import secrets
import subprocess
import sys
import time
from pathlib import Path
from urllib.error import URLError
from urllib.parse import unquote, urlsplit
from urllib.request import ProxyHandler, Request, build_opener

import pytest
from websocket import create_connection

ROOT = Path(__file__).parents[2]
FIRST = "00_start_here.ipynb"
LAB = "import sys; from bspaa_lite.cli import main; main(['lab', 'work/my course', *sys.argv[1:]])"
START = "import sys, start; start.set_up = lambda *_: sys.executable; start.main(sys.argv[1:])"


@contextlib.contextmanager
def jupyter(home, settings, *options, program=LAB):
    """Yields a function that asks the server for a page."""
    token = secrets.token_hex()
    folders = {f"JUPYTER_{n.upper()}_DIR": str(home / n) for n in ("config", "data", "runtime")}
    for name in ("config", "other/inner"):
        (home / name).mkdir(parents=True)
    text = settings.replace("HOME", home.as_posix())
    (home / "config/jupyter_lab_config.py").write_text(text, encoding="utf-8")
    quiet = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0"]
    with (home / "log").open("wb") as log:
        server = subprocess.Popen(
            [
                sys.executable,
                "-c",
                program,
                *quiet,
                "--LabApp.extension_manager=readonly",
                *options,
            ],
            cwd=home,
            env=os.environ | folders | {"JUPYTER_TOKEN": token, "PYTHONPATH": str(ROOT)},
            stdout=log,
            stderr=log,
        )
    try:
        # Its log says that it is running before this file is written.
        while not (started := [p for p in home.glob("runtime/jpserver*.json") if p.stat().st_size]):
            assert server.poll() is None, (home / "log").read_text(encoding="utf-8")
            time.sleep(0.1)
        url = json.loads(started[0].read_bytes())["url"]

        def ask(page, data=None):
            request = Request(url + page, data, {"Authorization": f"token {token}"})
            for _ in range(100):  # it announces itself just before it listens
                try:
                    return build_opener(ProxyHandler({})).open(request, timeout=60)
                except URLError as error:
                    if not isinstance(error.reason, ConnectionRefusedError):
                        raise
                    time.sleep(0.1)
            pytest.fail("The server never listened.")

        ask.url, ask.token = url, token
        yield ask
    finally:
        server.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):
            server.wait(10)
        server.kill()
        server.wait()


def first_page(ask):
    """The file that the browser is sent to, which the server must be able to open."""
    route = urlsplit(ask("").url).path.partition("/lab/tree/")[2]
    assert ask(f"api/contents/{route}?content=0").status == 200
    return unquote(route)


@pytest.mark.parametrize(
    ("settings", "route"),
    [
        ("", FIRST),
        ("c.ServerApp.root_dir = 'HOME'; c.ServerApp.base_url = '/me/'", f"work/my course/{FIRST}"),
        ("c.FileContentsManager.root_dir = 'HOME/work'", f"my course/{FIRST}"),
        ("c.ServerApp.root_dir = c.ServerApp.preferred_dir = 'HOME/other'", FIRST),
        (
            "c.ServerApp.notebook_dir = 'HOME/other'; c.ContentsManager.preferred_dir = 'inner'",
            FIRST,
        ),
        ("c.LabApp.default_url = '/lab/tree/01_cem_likelihood.ipynb'", "01_cem_likelihood.ipynb"),
    ],
)
def test_the_first_page_opens(tmp_path, settings, route):
    with jupyter(tmp_path, settings) as ask:
        assert first_page(ask) == route


def test_a_root_on_the_command_line_is_obeyed(tmp_path):
    with jupyter(tmp_path, "", f"--notebook-dir={tmp_path / 'other'}") as ask:
        assert first_page(ask) == ""
        assert ask("api/contents/inner").status == 200


@pytest.mark.parametrize(("program", "route"), [(LAB, FIRST), (START, f"notebooks/{FIRST}")])
def test_large_uploads_are_added_to_the_users_settings(tmp_path, program, route):
    settings = "c.ServerApp.tornado_settings = {'headers': {'X-Mine': 'kept'}}\n"
    with jupyter(
        tmp_path, settings + "c.ServerApp.root_dir = 'HOME/other'", program=program
    ) as ask:
        assert first_page(ask) == route
        assert ask("api/status").headers["X-Mine"] == "kept"
        kernel = json.load(ask("api/kernels", b"{}"))["id"]
        address = f"ws{ask.url[4:]}api/kernels/{kernel}/channels?token={ask.token}"
        with contextlib.closing(create_connection(address, 60, http_no_proxy=["*"])) as socket:
            header = {"msg_id": "large", "msg_type": "kernel_info_request", "version": "5.3"}
            message = {"header": header, "parent_header": {}, "metadata": {}, "channel": "shell"}
            socket.send(json.dumps(message | {"content": {"padding": "x" * 12_000_000}}))
            while json.loads(socket.recv())["parent_header"].get("msg_id") != "large":
                pass  # past the limit, the server would hang up here
