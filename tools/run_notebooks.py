"""Re-run notebooks in place, and store them ready to commit.

python tools/run_notebooks.py [NOTEBOOK ...]     (default: all)
"""

import base64
import os
import sys
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from bspaa_lite.course import companion_paths, notebook_paths

ROOT = Path(__file__).resolve().parent.parent
WIDGET = "application/vnd.jupyter.widget-view+json"
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


def run(path: Path) -> None:
    book = nbformat.read(path, as_version=4)
    book.metadata = nbformat.from_dict(METADATA)
    NotebookClient(
        book,
        timeout=600,
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        resources={"metadata": {"path": str(path.parent)}},
    ).execute()
    book.metadata = nbformat.from_dict(METADATA)
    shown = [output.get("data", {}) for cell in book.cells for output in cell.get("outputs", [])]
    for data in shown:
        if WIDGET in data:  # a fresh random id would make every run look like a change
            data[WIDGET]["model_id"] = "0" * 32
    nbformat.write(book, path)
    if path.name.startswith("00"):
        first_figure = next(data["image/png"] for data in shown if "image/png" in data)
        (ROOT / "docs/two-lots.png").write_bytes(base64.b64decode(first_figure))


if __name__ == "__main__":
    os.environ["TQDM_DISABLE"] = "1"
    for path in [Path(name) for name in sys.argv[1:]] or notebook_paths() + companion_paths():
        start = time.perf_counter()
        run(path)
        print(f"{path.name}: {time.perf_counter() - start:.0f} s")
