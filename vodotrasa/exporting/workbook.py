"""Writes every table of the note into a workbook, whole, with numbers as numbers."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any

import xlsxwriter

from dxf_export.tables.table import Cell, Figure, Table
from styles.wording import Wording

_LONGEST_TAB = 31  # characters; Excel's limit
_BARRED_IN_A_TAB = re.compile(r"[\[\]:*?/\\'\x00-\x1f]")
_MM_A_CHARACTER = 1.6
_LEAST_COLUMN_CHARACTERS = 11
_CONTENTS_CHARACTERS = 100
_TITLE_ROW, _CAPTION_ROW, _FIRST_ROW = 0, 1, 2
_CREATED = datetime(2000, 1, 1)  # fixed, so that the same design gives the same bytes


class _Formats:
    """Each cell format is added to the workbook once."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self.heading = book.add_format({"bold": True})
        self.boxed: Callable[..., Any] = cache(self._boxed)

    def _boxed(self, number_format: str = "General", **others: object) -> Any:
        return self._book.add_format(
            {"border": 1, "valign": "vcenter", "num_format": number_format, **others}
        )


def write_workbook(tables: Mapping[str, Table], say: Wording, path: Path) -> None:
    """Tables come by their numbers in the note. Text is written as text, never as a formula."""
    made = io.BytesIO()  # a full disk would leave the library's own ZIP half closed
    with xlsxwriter.Workbook(made, {"in_memory": True}) as book:
        book.set_properties({"created": _CREATED})
        formats = _Formats(book)
        contents = book.add_worksheet(say("heading.contents"))
        contents.set_column(0, 0, _CONTENTS_CHARACTERS)
        for place, (number, table) in enumerate(tables.items()):
            tab = _BARRED_IN_A_TAB.sub(" ", f"{number} {table.title}")[:_LONGEST_TAB].strip()
            title = say("note.table", number=number, title=table.title)
            sheet = book.add_worksheet(tab)
            contents.write_url(place, 0, f"internal:'{tab}'!A1", string=title)
            _write_header(sheet, title, table, formats)
            for line, row in enumerate(table.rows, _FIRST_ROW):
                _write_row(sheet, line, row, formats, say)
    path.write_bytes(made.getvalue())


def _write_header(sheet: Any, title: str, table: Table, formats: _Formats) -> None:
    sheet.write_string(_TITLE_ROW, 0, title, formats.heading)
    sheet.freeze_panes(_FIRST_ROW, 1)
    look = formats.boxed(bold=True, text_wrap=True, align="center")
    for column, (caption, width_mm) in enumerate(zip(table.captions, table.widths, strict=True)):
        sheet.set_column(column, column, max(width_mm / _MM_A_CHARACTER, _LEAST_COLUMN_CHARACTERS))
        sheet.write_string(_CAPTION_ROW, column, caption, look)


def _write_row(sheet: Any, line: int, row: Sequence[Cell], formats: _Formats, say: Wording) -> None:
    for column, cell in enumerate(row):
        if isinstance(cell, Figure) and math.isfinite(cell.value):
            sheet.write_number(line, column, cell.value, formats.boxed(_number_format(cell)))
        else:
            text = cell if isinstance(cell, str) else cell.text(say)
            look = formats.heading if len(row) == 1 else formats.boxed(text_wrap=True)
            sheet.write_string(line, column, text, look)


def _number_format(figure: Figure) -> str:
    digits = "0." + "0" * figure.decimals if figure.decimals else "0"
    return f'"≈"{digits}' if figure.is_approximate else digits
