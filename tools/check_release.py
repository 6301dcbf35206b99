"""Check that programs written against each release, its notebooks among them, still work.

python tools/check_release.py            everything
python tools/check_release.py --quick    module paths, names, arguments, flags and saved lots only
python tools/check_release.py 04 07      those, and just these notebooks

griffe reads a release from its source. Today's package is imported instead, and each name is
looked up as a program would do it, so moved modules, aliases and lazy imports all count.
"""

import argparse
import contextlib
import importlib
import inspect
import io
import json
import os
import re
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import griffe

RELEASES = ("2b92181", "9fdf8c3", "16536ce")
ROOT = Path(__file__).resolve().parent.parent
PACKAGE = "bspaa_lite"
HARMLESS = {griffe.BreakageKind.PARAMETER_CHANGED_DEFAULT}
OPERATORS = {"__call__", "__getitem__", "__iter__", "__len__", "__contains__", "__bool__"}

# Run beside the release: prints each command in its shortest form, then with each argument.
LIST_COMMAND_LINES = """
import importlib, json, sys

def lines(parser, start):
    given = [a for a in parser._actions if not a.option_strings]
    if given and isinstance(given[0].choices, dict):
        for name, command in given[0].choices.items():
            yield from lines(command, [*start, name])
    else:
        yield start + ["1"] * len(given)
        start = start + ["1" for a in given if a.required]
        yield start
    for action in parser._actions:
        for flag in action.option_strings:
            yield [*start, flag] + ["1"] * (action.nargs != 0)

print(json.dumps(list(lines(importlib.import_module(sys.argv[1] + ".cli")._parser(), []))))
"""

# Run beside the release: saves lots that between them use every key, and prints what each holds.
SAVE_LOTS = """
import dataclasses, importlib, json, sys

package = importlib.import_module(sys.argv[1])
costs = dict(reject=55_000, item=60, time=4.25)
terms = dict(size=2000, claim=150, warranty=8760, **costs)
lots = {
    "mtbf": dict(
        terms, mtbf=(20_000, 150_000), name='Lot "B" # 7', time_unit="hours", currency="\\u00a3",
        salvage=45, acceleration=(8, 20), stress=2, max_n=80, max_duration=1e3, good_mtbf=1.5e5,
        bad_mtbf=2e4, plan=package.Plan(60, 24.5, 240, 3),
    ),
    "failing": dict(terms, failing=(0.05, 0.3), shape=(1, 1.5), shape_chances=(0.25, 0.75)),
    "one_shape": dict(terms, gamma=(3, 1.2e5), shape=2, acceleration=12),
    "quadratic": dict(costs, gamma=(3, 1e-7), quadratic=(2, 3, 1 / 3)),
} if hasattr(package, "save_lot") else {}
if lots and hasattr(package.Lot, "temperatures"):  # format 2
    lots["energies"] = dict(terms, mtbf=(3e4, 9e4), temperatures=(55, 95), energy=(0.3, 0.9))
    lots["one_energy"] = dict(terms, failing=(0.02, 0.2), temperatures=(-5, 85.5), energy=0.7)
held = {}
for name, values in lots.items():
    lot = package.Lot(**values)
    package.save_lot(lot, name + ".toml")
    held[name + ".toml"] = {key.name: getattr(lot, key.name) for key in dataclasses.fields(lot)}
print(json.dumps(held, default=vars))
"""

# Run as a notebook's last cell: each solution, after only the cells tagged `setup`.
RUN_SOLUTIONS = """
def run_solutions(setup, solutions):
    names = dict()
    exec(setup, names)
    check = names.get("check")

    def must_pass(name, answer):
        feedback = check(name, answer)
        assert feedback.status == "correct", f"Solution {name}: {feedback}"

    for solution in solutions:
        exec(solution, names | dict(check=must_pass))
"""


def unpack(commit: str, repository: Path, folder: Path) -> None:
    command = ["git", "-C", str(repository), "archive", "--format=zip", commit]
    archive = subprocess.run(command, capture_output=True)
    if archive.returncode:
        sys.exit(
            f"The release, {commit}, is not in this folder's git history. In a shallow clone, "
            "run `git fetch --unshallow`. A downloaded archive has no history: clone instead."
        )
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)


def _published_words(release: Path) -> set[str]:
    """Capitalised and dotted names in the docs and notebooks: the constants that readers met."""
    texts = [page.read_text(encoding="utf-8") for page in release.glob("**/*.md")]
    for path in release.glob("notebooks/*.ipynb"):
        texts += ["".join(cell["source"]) for cell in json.loads(path.read_bytes())["cells"]]
    return set(re.findall(r"\b[A-Z][A-Z\d_]+\b|\.\w+", "\n".join(texts)))


def _modules(module: griffe.Module) -> Iterator[griffe.Module]:
    yield module
    for name, member in module.members.items():
        if isinstance(member, griffe.Module) and not name.startswith("_"):
            yield from _modules(member)


def _target(alias: griffe.Alias) -> Any:
    try:
        return alias.final_target
    except griffe.AliasResolutionError:  # griffe does not see constants set as `A, B = 1, 2`
        return griffe.Attribute(alias.name)


def _promised(owner: Any, published: set[str]) -> Iterator[tuple[str, Any]]:
    for name, member in (owner.all_members if owner.is_class else owner.members).items():
        exported = owner.is_module and name in (owner.exports or ())
        if name.startswith("_") and name not in OPERATORS:
            continue
        if member.is_alias:
            if exported or owner.is_class:
                yield name, _target(member)
        elif member.is_attribute and "property" not in member.labels:
            is_field = owner.is_class and member.annotation is not None and member.value is None
            if exported or is_field or (f".{name}" if owner.is_class else name) in published:
                yield name, member
        elif not member.is_module:
            yield name, member


def _has_attribute(cls: type, name: str) -> bool:
    """Whether instances have it, as a field or as something that a method sets."""
    for base in cls.__mro__:
        if name in inspect.get_annotations(base):
            return True
        with contextlib.suppress(OSError, TypeError):
            if re.search(rf"\bself\.{name}\b", inspect.getsource(base)):
                return True
    return False


def _parameters(old: Any) -> list[griffe.Parameter]:
    """What a caller passes: no `self`, and for a class, what makes an instance."""
    if old.is_class and "NamedTuple" in map(str, old.bases):
        kind = griffe.ParameterKind.positional_or_keyword
        fields = [a for a in old.attributes.values() if "property" not in a.labels]
        return [griffe.Parameter(a.name, kind=kind, default=a.value) for a in fields]
    for parameter in old.parameters:
        if "dataclasses.MISSING" in str(parameter.default):  # griffe takes it for a default
            parameter.default = None
    bound = old.is_class or (old.parent.is_class and "staticmethod" not in old.labels)
    return list(old.parameters)[bound:]


def _argument_breaks(path: str, old: Any, new: Any, unbound: bool) -> Iterator[str]:
    try:
        signature = inspect.signature(new)
    except ValueError:  # a built-in constructor, such as an exception's
        return
    today = [
        griffe.Parameter(
            p.name,
            kind=griffe.ParameterKind[p.kind.name.lower()],
            default=None if p.default is p.empty and "VAR" not in p.kind.name else "...",
        )
        for p in list(signature.parameters.values())[unbound:]
    ]
    before, after = griffe.Module("m"), griffe.Module("m")
    for module, parameters in ((before, _parameters(old)), (after, today)):
        module.set_member("f", griffe.Function("f", parameters=griffe.Parameters(*parameters)))
    for breakage in griffe.find_breaking_changes(before, after):
        if breakage.kind not in HARMLESS:
            name = (breakage.old_value or breakage.new_value).name
            yield f"{path}({name}): {breakage.kind.value.lower()}"


def _member_breaks(path: str, old: Any, new: Any, published: set[str]) -> Iterator[str]:
    for name, member in _promised(old, published):
        here = f"{path}.{name}"
        if not hasattr(new, name):
            if not (old.is_class and member.is_attribute and _has_attribute(new, name)):
                yield f"{here}: gone"
            continue
        found = getattr(new, name)
        is_method = old.is_class and inspect.isfunction(inspect.getattr_static(new, name, None))
        if member.is_attribute:
            if "property" in member.labels and is_method:
                yield f"{here}: was a property, and is now a method"
            continue
        if any(str(d.value).startswith("explorer(") for d in member.decorators):
            found = getattr(found, "draw", None)  # an explorer holds its function
        if not callable(found):
            yield f"{here}: can no longer be called"
            continue
        yield from _argument_breaks(here, member, found, is_method)
        if member.is_class:
            yield from _member_breaks(here, member, found, published)


def name_breaks(release: Path, package: str = PACKAGE) -> Iterator[str]:
    """Module paths, names and arguments of the release that today's package lacks."""
    old: Any = griffe.load(package, search_paths=[release], try_relative_path=False)
    published = _published_words(release)
    for module in _modules(old):
        try:
            new = importlib.import_module(module.path)
        except ImportError as error:
            yield f"{module.path}: no longer imports ({error})"
        else:
            yield from _member_breaks(module.path, module, new, published)


def flag_breaks(release: Path, package: str = PACKAGE) -> Iterator[str]:
    """Command lines that the release took, and that today's parser refuses."""
    command = [sys.executable, "-c", LIST_COMMAND_LINES, package]
    parser = importlib.import_module(f"{package}.cli")._parser()
    for line in sorted(set(map(tuple, json.loads(subprocess.check_output(command, cwd=release))))):
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            try:
                parser.parse_args(line)
                continue
            except SystemExit as stop:
                if not stop.code:  # --help and --version
                    continue
        yield f"bspaa-lite {' '.join(line)}: refused"


def saved_lot_breaks(release: Path, package: str = PACKAGE) -> Iterator[str]:
    """What today's package loses from the lots that the release's own code saves."""
    command = [sys.executable, "-c", SAVE_LOTS, package]
    for file, held in json.loads(subprocess.check_output(command, cwd=release)).items():
        try:
            lot = importlib.import_module(package).load_lot(release / file)
        except Exception as error:  # whatever the cause, the learner's file does not open
            yield f"saved lot {file}: no longer opens ({error})"
            continue
        for key, saved in held.items():
            opened = json.loads(json.dumps(getattr(lot, key, "nothing"), default=vars))
            if opened != saved:
                yield f"saved lot {file}: {key} was saved as {saved}, and opens as {opened}"


def _code(path: Path) -> tuple[str, ...]:
    """The cells that are run for a notebook: its own code, and then its worked solutions."""
    cells = json.loads(path.read_bytes())["cells"]
    own = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    setup, solutions = (
        ["".join(cell["source"]) for cell in cells if tag in cell["metadata"].get("tags", [])]
        for tag in ("setup", "solution")
    )
    codes = ["\n".join(re.findall(r"```python\n(.*?)```", s, flags=re.S)) for s in solutions]
    return (*own, RUN_SOLUTIONS, "run_solutions({!r}, {!r})".format("\n".join(setup), codes))


def distinct_notebooks(releases: list[Path]) -> list[Path]:
    """The releases' chapters and problem sets. Of copies with the same code, only the first."""
    first: dict[tuple[str, ...], Path] = {}
    for release in releases:
        for path in sorted(release.glob("notebooks/**/*.ipynb")):
            first.setdefault(_code(path), path)
    return list(first.values())


def notebook_breaks(path: Path) -> Iterator[str]:
    """Run a released notebook and then its worked solutions, on today's package."""
    import nbformat
    from nbclient import NotebookClient
    from nbclient.exceptions import CellExecutionError

    book = nbformat.read(path, as_version=4)
    book.cells = [nbformat.v4.new_code_cell(source) for source in _code(path)]
    with tempfile.TemporaryDirectory() as empty:
        try:
            NotebookClient(book, timeout=900, resources={"metadata": {"path": empty}}).execute()
        except CellExecutionError as error:
            print(error, file=sys.stderr)
            yield f"{path.name}: {error.ename}: {error.evalue}"


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("numbers", nargs="*", type=int, metavar="NN")
    parser.add_argument("--quick", action="store_true")
    parser.add_argument(
        "--skip-current",
        action="store_true",
        help="leave out a chapter whose code is today's, since the tests run that",
    )
    args = parser.parse_args()
    sys.path.insert(0, str(ROOT))
    os.environ.update(PYTHONPATH=str(ROOT), TQDM_DISABLE="1")  # for the kernels
    with tempfile.TemporaryDirectory() as folder:
        releases = [Path(folder, commit) for commit in RELEASES]
        for release in releases:
            unpack(release.name, ROOT, release)
        notebooks = distinct_notebooks(releases)
        chapters = {path: int(path.name[:2]) for path in notebooks if path.name[:2].isdigit()}
        if set(args.numbers) - set(chapters.values()):
            parser.error(f"the releases have notebooks 0 to {max(chapters.values())}")
        if args.numbers:
            notebooks = [path for path in chapters if chapters[path] in args.numbers]
        if args.skip_current:
            current = {_code(path) for path in ROOT.glob("notebooks/[0-9]*.ipynb")}
            notebooks = [path for path in notebooks if _code(path) not in current]
        if args.quick:
            notebooks = []
        total = 0
        for release in releases:
            breaks = [*name_breaks(release), *flag_breaks(release), *saved_lot_breaks(release)]
            for path in notebooks:
                if path.is_relative_to(release):
                    print(f"Running {path.name} of release {release.name}", flush=True)
                    breaks += notebook_breaks(path)
            print(*breaks, f"Breaks against release {release.name}: {len(breaks)}.", sep="\n")
            total += len(breaks)
    return 1 if total else 0


if __name__ == "__main__":
    sys.exit(main())
