"""Recompute the sensitivity study that notebook 06 plots. It takes a few minutes."""

import argparse
import sys
from collections.abc import Sequence

from tqdm import tqdm

from bspaa_lite.teaching import sensitivity


def check() -> int:
    rows = sensitivity.read(sensitivity.PATH)
    if [row.setting for row in rows] != sensitivity.settings():
        faults = ["The stored settings are not those that the study lists."]
    else:
        faults = [fault for row in tqdm(rows) for fault in sensitivity.differences(row)]
    if faults:
        print(*faults, "If the change is meant, run this again without --check.", sep="\n")
        return 1
    print(f"All {len(rows)} stored settings agree with a fresh search.")
    return 0


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--check", action="store_true", help="write nothing; exit 1 if the stored study differs"
    )
    if parser.parse_args(arguments).check:
        return check()
    rows = [sensitivity.compute(setting) for setting in tqdm(sensitivity.settings())]
    sensitivity.write(rows, sensitivity.PATH)
    print(f"Stored {len(rows)} settings. Now re-run notebook 06, and read it against its figures.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
