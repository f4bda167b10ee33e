"""A folder to write in beside the user's files, from which finished ones are moved into place.

`tempfile` will not do there. On Windows it takes a denied folder for a name that is in use and
tries for ever, and from Python 3.12.4 its folders are the owner's alone, as are the files moved
out of them.
"""

from __future__ import annotations

import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from vodotrasa.refusal import RefusalError

_RANDOM_BYTES = 6  # no two runs meet, and the path stays short for Windows


def new_folder(parent: Path, prefix: str) -> Path:
    """It has the permissions of any other folder there."""
    folder = parent / f"{prefix}{secrets.token_hex(_RANDOM_BYTES)}"
    try:
        folder.mkdir(parents=True)
    except OSError as fault:
        raise RefusalError("folder_denied", path=parent, reason=fault.strerror or fault) from None
    return folder


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """Removed afterwards, with whatever is left in it."""
    folder = new_folder(parent, ".draft-")
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
