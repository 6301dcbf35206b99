"""A build never deletes or replaces what an earlier build did not write."""

import pytest

from tools.book.folder import LISTING, publish


def fill(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(folder.name, encoding="utf-8")
    return folder


def texts(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != LISTING)
    return {p.relative_to(folder).as_posix(): p.read_text(encoding="utf-8") for p in files}


def test_a_rebuild_drops_its_old_pages_and_keeps_the_users(tmp_path):
    out = fill(tmp_path / "mine", ".git/HEAD")
    publish(fill(tmp_path / "first", "index.html", "docs/old.html"), out)
    fill(out, "docs/notes.txt")
    publish(fill(tmp_path / "second", "index.html"), out)
    assert texts(out) == {".git/HEAD": "mine", "docs/notes.txt": "mine", "index.html": "second"}


def test_a_folder_in_other_use_is_refused(tmp_path):
    out = fill(tmp_path / "mine", "thesis.tex")
    with pytest.raises(ValueError, match="not the book's"):
        publish(fill(tmp_path / "site", "index.html"), out)
    assert texts(out) == {"thesis.tex": "mine"}


@pytest.mark.parametrize("new", ["notes.html", "linked/page.html"])
def test_a_new_page_replaces_no_file_and_follows_no_link(tmp_path, new, symlink):
    out, elsewhere = tmp_path / "mine", fill(tmp_path / "elsewhere", "kept")
    publish(fill(tmp_path / "first", "index.html"), out)
    symlink(fill(out, "notes.html") / "linked", elsewhere)
    with pytest.raises(ValueError, match="not the book's"):
        publish(fill(tmp_path / "second", new), out)
    assert texts(out)["notes.html"] == "mine" and texts(elsewhere) == {"kept": "elsewhere"}
