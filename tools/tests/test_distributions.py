"""The wheel and the sdist, built in a checkout that a learner has worked in."""

import shutil
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

from bspaa_lite import __version__
from bspaa_lite.course import _SHIPPED

ROOT = Path(__file__).parents[2]
STRAYS = [
    "notebooks/04_bayes_risk-Copy1.ipynb",
    "notebooks/04_bayes_risk_mine.ipynb",
    "notebooks/.ipynb_checkpoints/04_bayes_risk-checkpoint.ipynb",
    "notebooks/my-lot.csv",
    "bspaa_lite/.ipynb_checkpoints/model-checkpoint.py",
    "bspaa_lite/model-Copy1.py",
    "docs/Untitled.ipynb",
    "my-lot.xlsx",
]


def test_they_carry_the_course_and_no_strays(tmp_path):
    clone = tmp_path / "clone"
    shutil.copytree(ROOT, clone, ignore=shutil.ignore_patterns(".*", "build", "__pycache__"))
    for name in STRAYS:
        (clone / name).parent.mkdir(exist_ok=True)
        (clone / name).write_text("mine", encoding="utf-8")
    subprocess.run([sys.executable, "-m", "hatchling", "build"], cwd=clone, check=True)
    with (
        zipfile.ZipFile(*clone.glob(f"dist/*-{__version__}-*.whl")) as wheel,
        tarfile.open(*clone.glob("dist/*.tar.gz")) as sdist,
    ):
        for names in (wheel.namelist(), sdist.getnames()):
            carried = {name.partition("/notebooks/")[2] for name in names} - {""}
            assert carried == {n for n in _SHIPPED if (ROOT / "notebooks" / n).exists()}
            assert {Path(name).name for name in names}.isdisjoint(Path(s).name for s in STRAYS)
