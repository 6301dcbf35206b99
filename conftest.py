import os

# Set before NumPy loads. Test workers already fill the cores, and a progress bar that shows
# only on a slow machine would change a notebook's stored output.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("TQDM_DISABLE", "1")

from hypothesis import settings

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("quick")
