"""Features from a shapefile, whose text is often in an encoding that it does not state."""

from __future__ import annotations

from pathlib import Path

from vodotrasa.importing.cells import legacy_encoding
from vodotrasa.importing.features import FileFeatures
from vodotrasa.importing.gis import chosen_layer
from vodotrasa.importing.request import Request
from vodotrasa.project.limits import check_count
from vodotrasa.refusal import RefusalError

# A DBF table has a header, then a descriptor for each field, which starts with its name, then rows.
_HEADER_BYTES = 32
_DESCRIPTOR_BYTES = 32
_FIELD_NAME_BYTES = 11
_ROWS_START_AT = slice(8, 10)
_CODE_PAGE_AT = 29
_NO_CODE_PAGE = 0x00
_CODE_PAGES_OF_ANY_WINDOWS = 0x03, 0x57


def read_shapefile(request: Request) -> FileFeatures:
    store, path = request.store, request.path
    name = chosen_layer(request, store.list_layers(path))
    check_count(store.count_features(path, name), path)
    crs, records = store.read_layer(path, name, request.hints.encoding or _guessed_encoding(path))
    return FileFeatures(records, crs=crs)


def _guessed_encoding(path: Path) -> str | None:
    """None where the files state it."""
    beside = {
        other.suffix.lower(): other for other in path.parent.iterdir() if other.stem == path.stem
    }
    if ".cpg" in beside or ".dbf" not in beside:
        return None
    table = beside[".dbf"].read_bytes()
    if len(table) < _HEADER_BYTES:
        return None
    code_page = table[_CODE_PAGE_AT]
    if code_page not in (_NO_CODE_PAGE, *_CODE_PAGES_OF_ANY_WINDOWS):
        return None
    if encoding := legacy_encoding(_text_of(table)):
        return encoding.upper()
    if code_page == _NO_CODE_PAGE:
        raise RefusalError("which_encoding", path=beside[".dbf"], line=1)
    return None


def _text_of(table: bytes) -> bytes:
    """The field names and the rows, without the binary parts."""
    rows_start = int.from_bytes(table[_ROWS_START_AT], "little")
    descriptors = range(_HEADER_BYTES, rows_start - 1, _DESCRIPTOR_BYTES)
    names = (table[start : start + _FIELD_NAME_BYTES].split(b"\0")[0] for start in descriptors)
    return b" ".join([*names, table[rows_start:]])
