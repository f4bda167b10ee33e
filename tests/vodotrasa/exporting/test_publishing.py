"""Folders that deny writing, and files that other programs hold."""

import errno
import os
import stat
from pathlib import Path

import pytest

from styles.wording import Wording
from tests.support.projects import CRS, run
from vodotrasa.exporting.publishing import drafting, publish
from vodotrasa.refusal import RefusalError


def put(folder, note, results="{}"):
    with drafting(folder) as draft:
        (draft / "album.pdf").write_text(results)
        (draft / "note.docx").write_text(note)
        publish(draft, folder, keep_superseded=False)


def deny(monkeypatch, method, is_denied):
    real, refused = getattr(Path, method), []

    def guarded(path, *arguments, **named):
        if is_denied(path):
            refused.append(path)
            raise PermissionError(errno.EACCES, "Access is denied", str(path))
        return real(path, *arguments, **named)

    monkeypatch.setattr(Path, method, guarded)
    return refused


def test_a_folder_that_denies_writing_is_refused_at_the_first_try(tmp_path, monkeypatch, capsys):
    refused = deny(monkeypatch, "mkdir", lambda path: path.parent == tmp_path)
    run("new", tmp_path / "a.gpkg", "--crs", CRS, status=1)
    assert f"the folder {tmp_path}: Access is denied. Choose another" in capsys.readouterr().err
    with pytest.raises(RefusalError, match="folder_denied"):
        put(tmp_path, "note")
    assert len(refused) == 2


def test_a_draft_has_the_permissions_of_any_other_folder(tmp_path):
    before = os.umask(0o022)
    try:
        with drafting(tmp_path) as draft:
            assert stat.S_IMODE(draft.parent.stat().st_mode) == 0o755
    finally:
        os.umask(before)


@pytest.mark.parametrize("hold", ["~$note.docx", ".~lock.note.docx#", "replace", "read_bytes"])
def test_an_open_note_stops_an_export_only_if_it_has_changed(tmp_path, monkeypatch, hold):
    note = tmp_path / "note.docx"
    put(tmp_path, "first")
    if "note" in hold:
        (tmp_path / hold).touch()
    else:
        deny(monkeypatch, hold, lambda path: path == note)
    put(tmp_path, "first", "second")
    with pytest.raises(RefusalError) as refusal:
        put(tmp_path, "third", "third")
    message = refusal.value.message(Wording("en"))
    assert message.startswith(f"{note} is open in ")
    assert "Close it" in message
    assert (note.read_text(), (tmp_path / "album.pdf").read_text()) == ("first", "second")
    assert not [path for path in tmp_path.iterdir() if path.is_dir()]
