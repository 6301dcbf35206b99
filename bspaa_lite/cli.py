"""The `bspaa-lite` command."""

import argparse
import os
import signal
import subprocess
import sys
from pathlib import Path

from ._version import __version__
from .course import Copied, copy_course, copy_problem_sets, notebook_paths

# Jupyter drops an upload above 10 MB without a word. Let it through, to be read or refused.
LARGE_UPLOADS = "--ServerApp.tornado_settings={'websocket_max_message_size':500000000}"


def _path(text: str) -> Path:
    if not text.strip():
        raise argparse.ArgumentTypeError("the path is empty. Write . for the current folder.")
    try:
        return Path(text).expanduser()
    except RuntimeError:
        home = Path(text).parts[0]
        raise argparse.ArgumentTypeError(
            f"there is no home folder {home}. Write ~/ for your own, or ./{home} for that name."
        ) from None


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="bspaa-lite", description="A course on Bayesian reliability acceptance sampling."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)

    copy = commands.add_parser("copy", help="write the notebooks to a folder; overwrite nothing")
    copy.add_argument("folder", metavar="DIR", type=_path)
    lab = commands.add_parser(
        "lab",
        help="copy the missing notebooks and open JupyterLab",
        epilog="Other options, given after DIR, go to JupyterLab.",
        allow_abbrev=False,
    )
    lab.add_argument(
        "folder",
        metavar="DIR",
        type=_path,
        nargs="?",
        default="bspaa-course",
        help="default: %(default)s",
    )
    for command in (copy, lab):
        command.add_argument("--student", action="store_true", help="leave out the solutions")

    sets = commands.add_parser(
        "sets", help="write the problem sets to an nbgrader course folder; overwrite nothing"
    )
    sets.add_argument("folder", metavar="DIR", type=_path)

    verify = commands.add_parser("verify", help="check every formula and table of the paper")
    verify.add_argument("--report", metavar="FILE", type=_path, help="also write an HTML report")
    verify.add_argument(
        "--jobs", metavar="N", type=int, help="processes to use (default: all cores)"
    )
    return parser


def _report(folder: Path, copied: Copied) -> None:
    print(f"{folder}: {len(copied.written)} written, {len(copied.same)} already there.")
    for name in copied.kept:
        print(f"Kept your {name}, which differs. For a fresh one, rename it and copy again.")


def _sets(folder: Path) -> None:
    _report(folder, copy_problem_sets(folder))
    print("These hold the solutions, so keep this folder from students. In it, run")
    print("    nbgrader generate_assignment ps1")
    print("and hand out release/ps1. If you lack nbgrader: pip install nbgrader")


def _copy(folder: Path, student: bool) -> None:
    copied = copy_course(folder, student)
    _report(folder, copied)
    if student and copied.kept:
        print("Kept files may still hold solutions. Hand out a copy made in an empty folder.")


def _hand_over(command: list[str], folder: Path) -> int:
    """Run `command` in this process's place, so that Ctrl-C and other signals reach it."""
    os.chdir(folder)
    sys.stdout.flush()
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Windows has no true exec
    return subprocess.call(command)


def _lab_command(options: list[str]) -> list[str]:
    """What starts JupyterLab on the first notebook, when run in a copy of the course."""
    launcher = Path(__file__).resolve().with_name("_jupyter.py")
    return [sys.executable, "-P", str(launcher), notebook_paths()[0].name, *options]


def _split_lab_options(arguments: list[str]) -> tuple[list[str], list[str]]:
    """Set JupyterLab's options aside, so that the 9000 of `--port 9000` is not taken for DIR."""
    ours = ("--student", "--help", "-h")
    foreign = [i for i, word in enumerate(arguments) if word.startswith("-") and word not in ours]
    if arguments[:1] != ["lab"] or not foreign:
        return arguments, []
    head, rest = arguments[: foreign[0]], arguments[foreign[0] :]
    return head + [w for w in rest if w in ours], [w for w in rest if w not in ours]


def main(arguments: list[str] | None = None) -> int:
    """Run the `bspaa-lite` command: copy, lab, sets or verify.

    Parameters
    ----------
    arguments : list of str, optional
        The words after the command's name. By default, those of the command line.

    Returns
    -------
    int
        The exit status: 0 for success, 2 for a bad path or value, 130 after Ctrl-C, or that of
        `verify`. Except on Windows, `lab` does not return: JupyterLab takes this process's place.
    """
    parser = _parser()
    ours, lab_options = _split_lab_options(sys.argv[1:] if arguments is None else arguments)
    args = parser.parse_args(ours)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # a Windows pipe cannot encode λ
    try:
        if args.command == "verify":
            from .paper.verify import run

            return run(args.report, args.jobs)
        if args.command == "sets":
            _sets(args.folder)
            return 0
        _copy(args.folder, args.student)
        return _hand_over(_lab_command(lab_options), args.folder) if args.command == "lab" else 0
    except (OSError, ValueError) as error:
        if isinstance(error, OSError) and error.filename:
            print(
                f"bspaa-lite: {error.filename}: {error.strerror}. Choose another path.",
                file=sys.stderr,
            )
        else:
            print(f"bspaa-lite: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
