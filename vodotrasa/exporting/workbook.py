"""Writes every table of the note into a workbook, whole, with numbers as numbers."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any

import xlsxwriter

from dxf_export.tables.table import Figure, Table
from styles.wording import Wording

_LONGEST_TAB = 31
_MM_A_CHARACTER = 1.6


def write_workbook(tables: Sequence[Table], say: Wording, path: Path) -> None:
    """Tables are numbered as in the note. Text is always written as text, never as a formula."""
    with path.open("wb") as file, xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})

        @cache
        def look(number_format: str = "General", **others: object) -> Any:
            return book.add_format(
                {"border": 1, "valign": "vcenter", "num_format": number_format, **others}
            )

        bold = book.add_format({"bold": True})
        contents = book.add_worksheet(say("note.contents"))
        contents.set_column(0, 0, 100)
        for number, table in enumerate(tables, 1):
            tab = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", f"{number} {table.title}")[
                :_LONGEST_TAB
            ].strip()
            title, sheet = (
                say("note.table", number=number, title=table.title),
                book.add_worksheet(tab),
            )
            contents.write_url(number - 1, 0, f"internal:'{tab}'!A1", string=title)
            sheet.write_string(0, 0, title, bold)
            sheet.freeze_panes(2, 1)
            for column, (caption, width) in enumerate(
                zip(table.captions, table.widths, strict=True)
            ):
                sheet.set_column(column, column, max(width / _MM_A_CHARACTER, 11))
                sheet.write_string(
                    1, column, caption, look(bold=True, text_wrap=True, align="center")
                )
            for line, row in enumerate(table.rows, 2):
                for column, cell in enumerate(row):
                    if isinstance(cell, Figure) and math.isfinite(cell.value):
                        digits = (
                            '"≈"' * cell.is_approximate
                            + "0"
                            + ("." + "0" * cell.decimals) * bool(cell.decimals)
                        )
                        sheet.write_number(line, column, cell.value, look(digits))
                    else:
                        text = cell if isinstance(cell, str) else cell.text(say)
                        sheet.write_string(
                            line, column, text, bold if len(row) == 1 else look(text_wrap=True)
                        )
