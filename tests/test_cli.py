import json
import os
import re

import nbformat
import pytest

import bspaa_lite
from bspaa_lite import cli, course
from bspaa_lite.course import companion_paths, notebook_paths

FIRST = "00_start_here.ipynb"


def test_copy_writes_the_whole_course(tmp_path):
    folder = tmp_path / "mön cours" / "week 1"
    assert cli.main(["copy", str(folder)]) == 0
    assert [p.read_bytes() for p in sorted(folder.rglob("*.*"))] == [
        p.read_bytes() for p in notebook_paths() + companion_paths()
    ]


def test_copy_restores_what_is_missing_and_keeps_what_changed(tmp_path, capsys):
    cli.main(["copy", str(tmp_path)])
    (tmp_path / FIRST).write_text("my work", encoding="utf-8")
    (tmp_path / notebook_paths()[1].name).unlink()
    assert cli.main(["copy", str(tmp_path)]) == 0
    assert (tmp_path / FIRST).read_text(encoding="utf-8") == "my work"
    others = len(notebook_paths() + companion_paths()) - 2
    assert f"1 written, {others} already there.\nKept your {FIRST}" in capsys.readouterr().out


def test_the_student_copy_has_hints_but_no_solutions(tmp_path):
    cli.main(["copy", "--student", str(tmp_path)])
    for source in notebook_paths():
        text = (tmp_path / source.name).read_text(encoding="utf-8")
        nbformat.validate(json.loads(text))
        assert "<summary>Solution" not in text
        assert text.count("<summary>Hint") == source.read_text(encoding="utf-8").count(
            "<summary>Solution"
        )


def test_a_student_copy_over_a_full_one_warns(tmp_path, capsys):
    cli.main(["copy", str(tmp_path)])
    cli.main(["copy", str(tmp_path), "--student"])
    assert "may still hold solutions" in capsys.readouterr().out


def test_a_learners_own_copies_are_not_the_course(tmp_path, monkeypatch):
    for name in (FIRST, "00_start_here-Copy1.ipynb", "00_start_here_mine.ipynb", "42_notes.ipynb"):
        (tmp_path / name).touch()
    monkeypatch.setattr(course, "_notebook_folder", lambda: tmp_path)
    assert notebook_paths() == [tmp_path / FIRST]


def on_posix(*case):
    reason = "Windows has other rules for long names and for home folders"
    return pytest.param(*case, marks=pytest.mark.skipif(os.name == "nt", reason=reason))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (["copy", "notes"], "notes is a file"),
        (["copy", "notes/week/1"], "notes is a file"),
        (["copy", ""], "the path is empty"),
        on_posix(["copy", "x" * 300], "too long. Choose another path"),
        on_posix(["copy", "~no-such-user/x"], "no home folder ~no-such-user"),
        on_posix(["lab", "~no-such-user/x"], "no home folder ~no-such-user"),
        on_posix(["verify", "--report", "~no-such-user/x"], "no home folder ~no-such-user"),
    ],
)
def test_a_bad_path_is_a_plain_error(line, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "notes").touch()
    with pytest.raises(SystemExit, match="2"):
        raise SystemExit(cli.main(line))
    assert cause in capsys.readouterr().err
    assert len(list(tmp_path.iterdir())) == 1


@pytest.mark.parametrize(("target", "folder"), [("nowhere", "link/x"), ("link", "link")])
def test_so_is_a_broken_link(target, folder, tmp_path, monkeypatch, capsys, symlink):
    monkeypatch.chdir(tmp_path)
    symlink(tmp_path / "link", target)
    assert cli.main(["copy", folder]) == 2
    assert "link is a broken link" in capsys.readouterr().err
    assert len(list(tmp_path.iterdir())) == 1


def test_the_command_and_the_package_give_one_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        cli.main(["--version"])
    assert capsys.readouterr().out.strip() == bspaa_lite.__version__
    assert re.fullmatch(r"\d+\.\d+\.\d+", bspaa_lite.__version__)


@pytest.mark.parametrize(("given", "folder"), [([], "bspaa-course"), (["mine"], "mine")])
def test_lab_copies_and_hands_its_options_on(given, folder, tmp_path, monkeypatch):
    calls = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(cli, "_hand_over", lambda command, cwd: calls.append((command, cwd)) or 0)
    assert cli.main(["lab", *given, "--port", "9000", "--student"]) == 0
    [(command, cwd)] = calls
    assert command[-2:] == ["--port", "9000"] and command[-3].endswith(FIRST) and cwd.name == folder
    assert "<summary>Solution" not in (tmp_path / folder / FIRST).read_text(encoding="utf-8")
