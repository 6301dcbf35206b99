"""The set-up logic of start.py, with the slow steps recorded rather than run."""

import os
import subprocess
import venv

import pytest

import start
from start import _runs


@pytest.fixture
def steps(tmp_path, monkeypatch):
    (tmp_path / "pyproject.toml").write_text("one", encoding="utf-8")
    monkeypatch.setattr(start, "ROOT", tmp_path)
    done = []

    def create(home, **options):
        assert not options.get("clear")
        make_environment(home)
        done.append(home.name)

    monkeypatch.setattr(start.venv, "create", create)
    monkeypatch.setattr(start, "_runs", lambda home: start._python_in(home).exists())
    monkeypatch.setattr(subprocess, "run", lambda command, **_: done.append(command[-1]))
    monkeypatch.setattr(
        start, "hand_over", lambda command, _: done.append((command[2], command[-1]))
    )
    return done


def make_environment(home, stamp=None):
    start._python_in(home).parent.mkdir(parents=True)
    start._python_in(home).touch()
    (home / "lib").mkdir()
    if stamp:
        (home / "installed.txt").write_text(stamp, encoding="utf-8")


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def test_a_second_run_installs_nothing(steps):
    start.main(["--no-browser"])
    start.main(["test", "-x"])
    assert steps == [
        ".venv",
        ".[test]",
        ("bspaa_lite/_jupyter.py", "--no-browser"),
        ("pytest", "-x"),
    ]


def test_changed_requirements_are_installed(steps):
    start.set_up()
    (start.ROOT / "pyproject.toml").write_text("two", encoding="utf-8")
    start.set_up()
    assert steps == [".venv", ".[test]", ".[test]"]


@pytest.mark.parametrize("step", [(subprocess, "run"), (start.venv, "create")])
@pytest.mark.parametrize("failure", [KeyboardInterrupt(), subprocess.CalledProcessError(1, "pip")])
def test_an_unfinished_install_starts_afresh(steps, step, failure):
    half = start.ROOT / ".venv/lib/half_a_package"

    def fail(*_, **__):
        half.mkdir(parents=True)
        raise failure

    with pytest.MonkeyPatch.context() as patch, pytest.raises(SystemExit, match="again"):
        patch.setattr(*step, fail)
        start.main([])
    start.set_up()
    assert steps[-2:] == [".venv", ".[test]"] and not half.exists()


def test_an_environment_whose_python_no_longer_runs_is_built_again(steps, monkeypatch, capsys):
    start.set_up()
    stale, notes = start.ROOT / ".venv/lib/python3.old", start.ROOT / ".venv/notes.txt"
    stale.mkdir()
    notes.touch()
    monkeypatch.setattr(start, "_runs", lambda home: not stale.exists())
    assert start.set_up() == start.set_up() == start._python_in(start.ROOT / ".venv")
    assert steps == [".venv", ".[test]"] * 2 and notes.exists()
    assert capsys.readouterr().out.count("no longer runs") == 1


def test_a_python_runs_only_if_it_starts_and_finds_its_packages(tmp_path):
    assert not _runs(tmp_path)
    venv.create(tmp_path, symlinks=os.name != "nt")
    assert not _runs(tmp_path)  # as after an upgrade, when the packages are the old version's
    (next(tmp_path.rglob("site-packages")) / "pip.py").touch()
    assert _runs(tmp_path)
    start._python_in(tmp_path).unlink()
    start._python_in(tmp_path).write_bytes(b"a program for another machine")
    start._python_in(tmp_path).chmod(0o755)
    assert not _runs(tmp_path)


def test_an_environment_made_by_the_release_is_ours(steps):
    make_environment(start.ROOT / ".venv", stamp="0123abcd" * 8)
    assert start.set_up().is_relative_to(start.ROOT / ".venv")
    assert steps == [".[test]"]


@pytest.mark.parametrize("linked", [False, True])
@pytest.mark.parametrize("stamp", [None, "numpy==2.0\n"])
def test_someone_elses_environment_is_left_as_it_is(steps, linked, stamp, capsys, symlink):
    theirs = start.ROOT / ("elsewhere" if linked else ".venv")
    make_environment(theirs, stamp)
    if linked:
        symlink(start.ROOT / ".venv", theirs)
    before = contents(theirs)
    assert start.set_up() == start.set_up() == start._python_in(start.ROOT / ".venv-bspaa")
    assert contents(theirs) == before and steps == [".venv-bspaa", ".[test]"]
    assert "Leaving .venv alone" in capsys.readouterr().out


def test_a_link_is_not_followed_even_to_a_stamped_environment(steps, symlink):
    make_environment(start.ROOT / "another clone", stamp=start.UNFINISHED)
    symlink(start.ROOT / ".venv", "another clone")
    before = contents(start.ROOT / "another clone")
    start.set_up()
    assert contents(start.ROOT / "another clone") == before and steps[0] == ".venv-bspaa"


def test_with_no_free_place_it_stops(steps, symlink):
    (start.ROOT / ".venv").write_text("the name of an environment", encoding="utf-8")
    symlink(start.ROOT / ".venv-bspaa", "nowhere")
    with pytest.raises(SystemExit, match="Move .venv-bspaa"):
        start.main([])
    assert steps == []


def test_only_the_book_installs_its_tools_and_they_then_stay(steps, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", "")  # so that start.py's change to it is undone
    for arguments in (["test"], ["book", "site"], ["test"], ["book"]):
        start.main(arguments)
    assert [step for step in steps if isinstance(step, str)] == [".venv", ".[test]", ".[test,book]"]
    assert ("-m", "site") in steps
