"""Copies of the notebooks for a learner to work in, and of the problem sets for a lecturer."""

import json
from dataclasses import dataclass, field
from pathlib import Path

# Named one by one, because a learner's own copies stand in the same folder.
_CHAPTERS = (
    "00_start_here.ipynb",
    "01_cem_likelihood.ipynb",
    "02_posterior_moments.ipynb",
    "03_monotonicity.ipynb",
    "04_bayes_risk.ipynb",
    "05_algorithm_a.ipynb",
    "06_comparing_plans.ipynb",
    "07_deciding_a_lot.ipynb",
    "08_stopping_early.ipynb",
    "09_checking_the_paper.ipynb",
    "10_your_own_lot.ipynb",
    "11_standard_plans.ipynb",
    "12_weibull_lives.ipynb",
    "13_the_test_as_run.ipynb",
    "14_ways_to_stop.ipynb",
    "15_pass_or_fail.ipynb",
)
_COMPANION = (
    "companion/A_model_and_posterior.ipynb",
    "companion/B_rule_and_bounds.ipynb",
    "companion/C_cost_of_testing.ipynb",
    "companion/D_law_and_risk.ipynb",
)
# nbgrader sources. They hold their solutions, so no copy of the course includes them.
_PROBLEM_SETS = ("problem_sets/ps1.ipynb", "problem_sets/ps2.ipynb", "problem_sets/ps3.ipynb")
# All that the wheel and the sdist take from notebooks/. The build reads this module by itself,
# so it imports only the standard library.
_SHIPPED = _CHAPTERS + _COMPANION + _PROBLEM_SETS


def _notebook_folder() -> Path:
    """Inside the package if it was installed from a wheel, and beside it in a checkout."""
    package = Path(__file__).resolve().parent
    return (package if (package / "notebooks").is_dir() else package.parent) / "notebooks"


def notebook_paths() -> list[Path]:
    """The course's notebooks, in order."""
    paths = [_notebook_folder() / name for name in _CHAPTERS]
    if present := [path for path in paths if path.is_file()]:
        return present
    raise FileNotFoundError("The notebooks are missing. Install bspaa-lite again.")


def companion_paths() -> list[Path]:
    """The notebooks of the reviewer's companion, in order. They stand in a folder of their own."""
    return [path for name in _COMPANION if (path := _notebook_folder() / name).is_file()]


def without_solutions(notebook: bytes) -> bytes:
    """The bytes of a notebook file, less every cell that is tagged "solution"."""
    book = json.loads(notebook)
    book["cells"] = [c for c in book["cells"] if "solution" not in c["metadata"].get("tags", [])]
    return (json.dumps(book, indent=1, ensure_ascii=False) + "\n").encode("utf-8")


@dataclass
class Copied:
    """File names: newly written, already the same, and different and so left alone."""

    written: list[str] = field(default_factory=list)
    same: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)


def _write_missing(folder: Path, files: dict[str, bytes]) -> Copied:
    for place in sorted({place for name in files for place in (folder / name).parents}):
        if (place.exists() or place.is_symlink()) and not place.is_dir():
            what = "a file" if place.exists() else "a broken link"
            raise NotADirectoryError(f"{place} is {what}. Move it, or name another folder.")
    copied = Copied()
    for name, content in files.items():
        target = folder / name
        if target.exists() or target.is_symlink():
            same = target.is_file() and target.read_bytes() == content
            (copied.same if same else copied.kept).append(name)
            continue
        target.parent.mkdir(parents=True, exist_ok=True)
        file = target.open("xb")
        try:
            with file:
                file.write(content)
        except BaseException:  # half a notebook would pass for the learner's own next time
            target.unlink()
            raise
        copied.written.append(name)
    return copied


def copy_course(folder: Path, student: bool = False) -> Copied:
    """Write the notebooks that `folder` lacks. No existing file is ever changed.

    Parameters
    ----------
    folder : Path
        Where to write them. It is made if it is not there.
    student : bool, default False
        Whether to leave out the solutions.

    Returns
    -------
    Copied
        The names of the files that were written, were already the same, and were kept.
    """
    files = {path.name: path.read_bytes() for path in notebook_paths()}
    if student:
        files = {name: without_solutions(content) for name, content in files.items()}
    files |= {f"companion/{path.name}": path.read_bytes() for path in companion_paths()}
    return _write_missing(folder, files)


def copy_problem_sets(folder: Path) -> Copied:
    """Write the problem sets that the nbgrader course in `folder` lacks, solutions included."""
    sources = [_notebook_folder() / name for name in _PROBLEM_SETS]
    if not all(path.is_file() for path in sources):
        raise FileNotFoundError("The problem sets are missing. Install bspaa-lite again.")
    return _write_missing(folder, {f"source/{p.stem}/{p.name}": p.read_bytes() for p in sources})
