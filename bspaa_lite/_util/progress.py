"""The progress bar of the long searches."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

Report = Callable[[str, float], object]  # told what is being done, and the share that is done


def search_bar(progress: bool) -> tqdm:
    """A bar that appears after two seconds, and goes when the work is done."""
    shape = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}"
    silent = {} if progress else {"disable": True}  # disable=False would override TQDM_DISABLE
    return tqdm(delay=2, leave=False, bar_format=shape, miniters=0, **silent)


@contextmanager
def reporting(progress: bool | Report) -> Iterator[Report]:
    """The user's own function, or one that draws the bar."""
    if callable(progress):
        yield progress
        return
    with search_bar(progress) as bar:
        bar.total = 1

        def report(text: str, share: float) -> None:
            bar.set_description_str(text, refresh=False)
            bar.n = bar.last_print_n = share
            bar.update(0)

        yield report
