"""Features from a worksheet of an XLSX workbook, laid out as a text table is."""

from __future__ import annotations

from vodotrasa.importing.cells import Rows
from vodotrasa.importing.columns import find_columns
from vodotrasa.importing.features import FileFeatures
from vodotrasa.importing.gis import chosen_layer
from vodotrasa.importing.request import Request
from vodotrasa.importing.tables import read_rows


def read_workbook(request: Request) -> FileFeatures:
    return read_rows(worksheet_rows(request), request)


def worksheet_rows(request: Request) -> Rows:
    store, path = request.store, request.path
    names = store.list_layers(path)
    if request.hints.layers:
        return store.read_cells(path, chosen_layer(request, names))
    worksheets = {name: store.read_cells(path, name) for name in names}
    # With no columns known anywhere, the first one is read.
    names = [name for name in names if find_columns(worksheets[name], request.role)] or names[:1]
    return worksheets[chosen_layer(request, names)]
