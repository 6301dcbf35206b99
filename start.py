"""Set up the course and open it. Needs only Python 3.11 or later.

python start.py [JupyterLab arguments]     open JupyterLab on the first notebook
python start.py test [pytest arguments]    run the tests, and check every notebook
"""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = VENV / "installed.txt"
# Jupyter drops an upload above 10 MB without a word. Let it through, to be read or refused.
LARGE_UPLOADS = "--ServerApp.tornado_settings={'websocket_max_message_size':500000000}"


def set_up() -> None:
    """Install into .venv, unless the stamp says that this very set-up has finished before."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if PYTHON.exists() and STAMP.exists():
        if STAMP.read_text(encoding="utf-8") == wanted:
            return
    else:
        # An unfinished install can leave half a package that pip takes for a whole one.
        print("Setting up .venv. The first run takes a few minutes.", flush=True)
        venv.create(VENV, clear=True, with_pip=True, symlinks=os.name != "nt")
    STAMP.unlink(missing_ok=True)
    subprocess.run([str(PYTHON), "-m", "pip", "install", "-e", ".[test]"], cwd=ROOT, check=True)
    STAMP.write_text(wanted, encoding="utf-8")


def hand_over(command: list[str], folder: Path) -> int:
    """Run `command` in this process's place, so that Ctrl-C and other signals reach it."""
    os.chdir(folder)
    sys.stdout.flush()
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Windows has no true exec
    return subprocess.call(command)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"The course needs Python 3.11 or later. This is {sys.version.split()[0]}.")
    try:
        set_up()
    except KeyboardInterrupt:
        sys.exit("\nSet-up was interrupted. Run the same command again.")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(
            f"Set-up failed: {error}\nCheck the network and the disk, then run this again. "
            "Debian and Ubuntu also need the python3-venv package."
        )
    if arguments[:1] == ["test"]:
        command = ["pytest", "-n", "auto", "--maxprocesses", "4", *arguments[1:]]
    else:
        first = "--LabApp.default_url=/lab/tree/notebooks/00_start_here.ipynb"
        command = ["jupyterlab", LARGE_UPLOADS, first, *arguments]
    return hand_over([str(PYTHON), "-m", *command], ROOT)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
