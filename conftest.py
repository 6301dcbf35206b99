import os

# Set before NumPy loads. Test workers already fill the cores, and a progress bar that shows
# only on a slow machine would change a notebook's stored output.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("TQDM_DISABLE", "1")

import pytest
from hypothesis import settings

from bspaa_lite.course import companion_paths, notebook_paths

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("quick")


def pytest_ignore_collect(collection_path):
    """nbval would also run the problem sets and a learner's own copies."""
    ours = notebook_paths() + companion_paths()
    if collection_path.suffix == ".ipynb" and collection_path.resolve() not in ours:
        return True
    return None


def pytest_collection_modifyitems(items):
    """Start the slowest file first, so that the other workers have something to do meanwhile."""
    items.sort(key=lambda item: item.path.parent.name != "browser")


@pytest.fixture
def symlink():
    """Makes a symbolic link, or skips the test where that is forbidden, as it is on Windows."""

    def make(link, target):
        try:
            link.symlink_to(target)
        except OSError as error:
            pytest.skip(f"This system forbids symbolic links: {error}")

    return make
