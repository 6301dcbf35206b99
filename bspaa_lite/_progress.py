"""The progress bar of the long searches."""

from tqdm import tqdm


def search_bar(progress: bool) -> tqdm:
    """A bar that appears after two seconds, and goes when the work is done."""
    shape = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}"
    silent = {} if progress else {"disable": True}  # disable=False would override TQDM_DISABLE
    return tqdm(delay=2, leave=False, bar_format=shape, miniters=0, **silent)
