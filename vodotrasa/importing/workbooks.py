"""Features from a worksheet of an XLSX workbook, laid out as a text table is."""

from __future__ import annotations

from vodotrasa.importing.features import FileFeatures
from vodotrasa.importing.gis import chosen_layer
from vodotrasa.importing.request import Request
from vodotrasa.importing.tables import has_header, read_rows


def read_workbook(request: Request) -> FileFeatures:
    store, path = request.store, request.path
    names = store.list_layers(path)
    worksheets = {name: store.read_cells(path, name) for name in names}
    if not request.hints.layers:
        # With no header anywhere, the first one is read, and refused for that.
        names = [name for name in names if has_header(worksheets[name])] or names[:1]
    return read_rows(worksheets[chosen_layer(request, names)], request.role, path)
