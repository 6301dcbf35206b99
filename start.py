"""Set up the course and open it. Needs only Python 3.11 or later.

python start.py [JupyterLab arguments]     open JupyterLab on the first notebook
python start.py test [pytest arguments]    run the tests, and check every notebook
python start.py book [DIR] [--strict]      build the course as a web site, in build/book
"""

import hashlib
import os
import re
import shutil
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
HOMES = (".venv", ".venv-bspaa")  # the second serves when the first is someone else's
STAMP = "installed.txt"  # marks an environment as ours, and says what it holds
UNFINISHED = "unfinished"


def _stamp_of(home: Path) -> str | None:
    try:
        text = (home / STAMP).read_text(encoding="utf-8")
    except (OSError, ValueError):
        return None
    return text if re.fullmatch(rf"[0-9a-f]{{64}}|{UNFINISHED}", text) else None


def _stamp_for(extras: str) -> str:
    wanted = (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT) + extras.encode()
    return hashlib.sha256(wanted).hexdigest()


def _python_in(home: Path) -> Path:
    return home / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def _runs(home: Path) -> bool:
    """Whether its Python starts, and finds its packages. An upgrade of Python can undo either."""
    try:
        check = [str(_python_in(home)), "-I", "-c", "import pip"]
        return subprocess.call(check, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) == 0
    except OSError:
        return False


def _may_change(home: Path) -> bool:
    """Whether it is ours, or free. What a link points to is never ours."""
    if home.is_symlink() or home.resolve() != home.parent.resolve() / home.name:
        return False
    if _stamp_of(home) or not home.exists():
        return True
    return home.is_dir() and not any(home.iterdir())


def _install(home: Path, extras: str) -> None:
    sound = _stamp_of(home) != UNFINISHED and _runs(home)
    if not sound and _stamp_of(home) not in (None, UNFINISHED):
        print(f"The Python in {home.name} no longer runs, so it is built again.", flush=True)
    home.mkdir(exist_ok=True)
    (home / STAMP).write_text(UNFINISHED, encoding="utf-8")
    if not sound:
        print(f"Setting up {home.name}. The first run takes a few minutes.", flush=True)
        # An unfinished install can leave half a package that pip takes for a whole one.
        for part in (home / name for name in ("bin", "lib", "Scripts", "Lib")):
            if part.is_symlink():
                part.unlink()
            elif part.exists():
                shutil.rmtree(part)
        venv.create(home, with_pip=True, symlinks=os.name != "nt")
    pip = [str(_python_in(home)), "-m", "pip", "install", "-e", f".[{extras}]"]
    subprocess.run(pip, cwd=ROOT, check=True)
    (home / STAMP).write_text(_stamp_for(extras), encoding="utf-8")


def set_up(extras: str = "test") -> Path:
    """Install, unless this very set-up has finished before. Returns the environment's Python."""
    enough = {_stamp_for(extras), _stamp_for("test,book")}
    for home in (ROOT / name for name in HOMES):
        if _stamp_of(home) in enough and _runs(home):
            return _python_in(home)
        if _may_change(home):
            _install(home, extras)
            return _python_in(home)
        print(f"Leaving {home.name} alone: it is a link, or start.py did not make it.", flush=True)
    sys.exit(f"Move {HOMES[-1]} out of {ROOT}, then run this again.")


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
        python = set_up("test,book" if arguments[:1] == ["book"] else "test")
    except KeyboardInterrupt:
        sys.exit("\nSet-up was interrupted. Run the same command again.")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(
            f"Set-up failed: {error}\nCheck the network and the disk, then run this again. "
            "Debian and Ubuntu also need the python3-venv package."
        )
    if arguments[:1] == ["book"]:  # from here, so that a relative DIR means what it says
        os.environ["PYTHONPATH"] = str(ROOT)
        return hand_over([str(python), "-P", "-m", "tools.book", *arguments[1:]], Path.cwd())
    if arguments[:1] == ["test"]:
        command = ["-m", "pytest", "-n", "auto", "--maxprocesses", "4", *arguments[1:]]
    else:
        command = ["-P", "bspaa_lite/_jupyter.py", "notebooks/00_start_here.ipynb", *arguments]
    return hand_over([str(python), *command], ROOT)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
