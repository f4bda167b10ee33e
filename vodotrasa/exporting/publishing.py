"""Puts a finished export in place: all of it or none, and never over anyone's work.

Old files are moved into the draft's `previous` folder and the new ones into their places, under
a journal. A failure undoes that at once; a killed run is undone by the next one.
"""

from __future__ import annotations

import hashlib
import json
import os
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from vodotrasa.project.scratch import new_folder
from vodotrasa.refusal import RefusalError

_MANIFEST = ".vodotrasa-files.json"
_KEPT_FOLDER = "kept"
_DRAFT_PREFIX = ".vodotrasa-draft-"
_JOURNAL = "journal.json"
_ABANDONED_AFTER_S = 3600
_CAD_LOCKS = ".dwl", ".dwl2"
_OFFICE_LOCKS = "~${}", ".~lock.{}#"  # Word's and Excel's; LibreOffice's

_Move = tuple[Path, Path]  # from, to


@contextmanager
def drafting(folder: Path) -> Iterator[Path]:
    """An empty folder on the same disk."""
    for left in folder.glob(f"{_DRAFT_PREFIX}*"):
        if (left / _JOURNAL).exists() or time.time() - left.stat().st_mtime > _ABANDONED_AFTER_S:
            _close(left, folder)
    work = new_folder(folder, _DRAFT_PREFIX)
    try:
        (work / "new").mkdir()
        yield work / "new"
    finally:
        _close(work, folder)


def publish(
    draft: Path, folder: Path, keep_superseded: bool
) -> tuple[tuple[Path, ...], tuple[Path, ...]]:
    """Returns the files written, and those that were in the way, where they are now.

    It replaces or removes only files that we wrote and nobody has changed since. After a run
    with errors, the sheets that it could not redraw are kept too.
    """
    new = {
        path.relative_to(draft).as_posix(): _digest(path)
        for path in sorted(draft.rglob("*"))
        if path.is_file()
    }
    ours = _read_manifest(folder)
    (draft / _MANIFEST).write_text(json.dumps(new, indent=1), encoding="utf-8")
    moves, kept = _plan_moves(draft, folder, new=new, ours=ours, keep_superseded=keep_superseded)
    _move_under_journal(moves, draft.parent, folder)
    return tuple(folder / name for name in new), tuple(kept)


def _plan_moves(
    draft: Path, folder: Path, *, new: dict[str, str], ours: dict[str, str], keep_superseded: bool
) -> tuple[list[_Move], list[Path]]:
    """Returns the moves, and where the files that are in the way will be kept.

    `new` and `ours` hold digests by name: of the draft's files, and of those we wrote last time.
    """
    moves, kept = list[_Move](), list[Path]()
    for name in (*sorted({*new, *ours}), _MANIFEST):
        target = folder / name
        try:
            found = _digest(target) if target.is_file() else None
        except PermissionError:
            if name in new and new[name] == ours.get(name):
                continue  # we have nothing new for it
            raise RefusalError("held_open", path=target) from None
        if found and found == new.get(name):
            continue  # the same bytes, so a program that has it open need not let go
        if target.exists() or target.is_symlink():
            _refuse_if_open(target)
            is_ours = name == _MANIFEST or (found is not None and found == ours.get(name))
            if not is_ours or (keep_superseded and not (draft / name).exists()):
                place = _free_place(folder / _KEPT_FOLDER, target)
                kept.append(place)
            else:
                place = draft.parent / "previous" / name
            moves.append((target, place))
        if (draft / name).exists():
            with (draft / name).open("rb+") as file:
                os.fsync(file.fileno())
            moves.append((draft / name, target))
    return moves, kept


def _move_under_journal(moves: list[_Move], work: Path, folder: Path) -> None:
    journal = [[path.relative_to(folder).as_posix() for path in move] for move in moves]
    (work / "journal.part").write_text(json.dumps(journal), encoding="utf-8")
    (work / "journal.part").replace(work / _JOURNAL)
    for source, target in moves:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            source.replace(target)
        except PermissionError:
            users_file = target if source.is_relative_to(work) else source
            raise RefusalError("held_open", path=users_file) from None
    (work / _JOURNAL).unlink()


def _refuse_if_open(path: Path) -> None:
    """By the marks that programs put beside a file: not every system stops us from moving it."""
    if any(path.with_suffix(suffix).exists() for suffix in _CAD_LOCKS):
        raise RefusalError("open_in_cad", path=path)
    for pattern in _OFFICE_LOCKS:
        if (lock := path.with_name(pattern.format(path.name))).exists():
            raise RefusalError("open_in_office", path=path, lock=lock.name)


def _close(work: Path, folder: Path) -> None:
    """Undoes whatever its journal lists, and removes it."""
    if (work / _JOURNAL).exists():
        for source, target in json.loads((work / _JOURNAL).read_text(encoding="utf-8"))[::-1]:
            is_inside = not any(
                ".." in Path(name).parts or Path(name).is_absolute() for name in (source, target)
            )
            if is_inside and (folder / target).exists() and not (folder / source).exists():
                (folder / target).replace(folder / source)
        with suppress(OSError):
            (folder / _KEPT_FOLDER).rmdir()
    shutil.rmtree(work, ignore_errors=True)


def _read_manifest(folder: Path) -> dict[str, str]:
    try:
        listed = dict(json.loads((folder / _MANIFEST).read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        return {}
    present = {
        path.relative_to(folder).as_posix()
        for path in (*folder.glob("*"), *folder.glob("sheets/*"))
    }
    return {name: digest for name, digest in listed.items() if name in present}


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _free_place(shelf: Path, path: Path) -> Path:
    places = (shelf / f"{path.stem}.{number}{path.suffix}" for number in count(1))
    return next(place for place in places if not place.exists())
