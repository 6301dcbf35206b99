"""The set-up logic of start.py, with the slow steps recorded rather than run."""

import subprocess

import pytest

import start


@pytest.fixture
def steps(tmp_path, monkeypatch):
    (tmp_path / "pyproject.toml").write_text("one", encoding="utf-8")
    for name in ("VENV", "PYTHON", "STAMP"):
        monkeypatch.setattr(start, name, tmp_path / getattr(start, name).relative_to(start.ROOT))
    monkeypatch.setattr(start, "ROOT", tmp_path)
    done = []

    def create(*_, **options):
        start.PYTHON.parent.mkdir(parents=True, exist_ok=True)
        start.PYTHON.touch()
        done.append("clean venv" if options["clear"] else "venv")

    monkeypatch.setattr(start.venv, "create", create)
    monkeypatch.setattr(subprocess, "run", lambda command, **_: done.append(command[2]))
    monkeypatch.setattr(
        start, "hand_over", lambda command, _: done.append((command[2], command[-1]))
    )
    return done


def test_a_second_run_installs_nothing(steps):
    start.main(["--no-browser"])
    start.main(["test", "-x"])
    assert steps == ["clean venv", "pip", ("jupyterlab", "--no-browser"), ("pytest", "-x")]


def test_changed_requirements_are_installed(steps):
    start.set_up()
    (start.ROOT / "pyproject.toml").write_text("two", encoding="utf-8")
    start.set_up()
    assert steps == ["clean venv", "pip", "pip"]


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), subprocess.CalledProcessError(1, "pip")])
def test_an_unfinished_install_starts_afresh(steps, failure):
    def fail(*_, **__):
        raise failure

    with pytest.MonkeyPatch.context() as patch, pytest.raises(SystemExit, match="again"):
        patch.setattr(subprocess, "run", fail)
        start.main([])
    start.set_up()
    assert steps == ["clean venv", "clean venv", "pip"]
