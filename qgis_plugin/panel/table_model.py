"""A listing as Qt's tables want it: searched, sorted, and with its locks and breaches marked."""

from __future__ import annotations

import re
from collections.abc import Sequence
from html import escape
from typing import Any

from qgis.PyQt.QtCore import QAbstractTableModel, QMimeData, QModelIndex, Qt
from qgis.PyQt.QtGui import QColor, QFont

from styles.wording import Wording
from vodotrasa.results.messages import problem_message
from vodotrasa.workbench.designed import explained
from vodotrasa.workbench.listings import Column, Listing

LOCKED_COLOUR, BROKEN_COLOUR = "#ffe9a8", "#d7191c"

_Role = Qt.ItemDataRole
_FORMULA_SIGNS = "=", "+", "-", "@"
# For Excel and for LibreOffice, which would take the section 4-5 for a date.
_AS_TEXT = r""" style='mso-number-format:"\@"' sdnum="1033;0;@" """.rstrip()


class ListingModel(QAbstractTableModel):
    def __init__(self, say: Wording) -> None:
        super().__init__()
        self.say = say
        self.listing: Listing | None = None
        self.columns: Sequence[Column] = ()
        self.rows: list[int] = []  # of the listing, as they are shown
        self._search, self._sorted_by, self._is_descending = "", -1, False

    def show(self, listing: Listing | None) -> None:
        """Where only the figures have changed, the rows stay in their places."""
        before, self.listing = self.listing, listing
        self.columns = listing.columns if listing else ()
        if before and listing and _names(before) == _names(listing):
            self.dataChanged.emit(
                self.index(0, 0), self.index(len(self.rows) - 1, len(self.columns) - 1)
            )
        else:
            self._arrange()

    def search(self, text: str) -> None:
        self._search = text
        self._arrange()

    def sort(self, column: int, order: Any = Qt.SortOrder.AscendingOrder) -> None:
        self._sorted_by, self._is_descending = column, order == Qt.SortOrder.DescendingOrder
        self._arrange()

    def for_a_spreadsheet(self, rows: Sequence[int]) -> QMimeData:
        lines = [[self._heading(column).replace("\n", " ") for column in self.columns]]
        lines += [[column.text(row, self.say) for column in self.columns] for row in rows]
        plain, marked = [], []
        for line in lines:
            cells = list(zip((one.decimals is None for one in self.columns), line, strict=True))
            plain.append("\t".join(_harmless(text) if is_text else text for is_text, text in cells))
            tags = (
                f"<td{_AS_TEXT if is_text else ''}>{escape(text)}</td>" for is_text, text in cells
            )
            marked.append(f"<tr>{''.join(tags)}</tr>")
        data = QMimeData()
        data.setText("\n".join(plain) + "\n")
        data.setHtml(f"<meta charset='utf-8'><table>{''.join(marked)}</table>")
        return data

    def explanation(self, index: QModelIndex) -> str:
        """The row's broken rules, and why the cell has its value."""
        if self.listing is None or not index.isValid():
            return ""
        row, key = self.rows[index.row()], self.columns[index.column()].key
        breaches = self.listing.breaches.get(self.listing.items[row].name, ())
        lines = [problem_message(problem, self.say) for problem in breaches]
        if taken := self.listing.taken(row).get(key):
            lines.insert(0, explained(key, [taken], self.say))
        return "\n".join(lines)

    def rowCount(self, parent: QModelIndex | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: QModelIndex | None = None) -> int:
        return len(self.columns)

    def flags(self, index: QModelIndex) -> Any:
        flags = super().flags(index)
        is_typed = index.isValid() and self.columns[index.column()].is_typed
        return flags | Qt.ItemFlag.ItemIsEditable if is_typed else flags

    def headerData(self, section: int, orientation: Any, role: int = _Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.columns):
            return None
        column = self.columns[section]
        if role == _Role.DisplayRole:
            return self._heading(column)
        if role == _Role.ForegroundRole and column.is_typed:
            return QColor("#1660c4")
        if role == _Role.ToolTipRole:
            return self.say.known(column.key, "result", "field")
        return None

    def data(self, index: QModelIndex, role: int = _Role.DisplayRole) -> Any:
        if self.listing is None or not index.isValid():
            return None
        row, column = self.rows[index.row()], self.columns[index.column()]
        if role == _Role.DisplayRole:
            return column.text(row, self.say)
        if role == _Role.TextAlignmentRole:
            side = (
                Qt.AlignmentFlag.AlignLeft
                if column.decimals is None
                else Qt.AlignmentFlag.AlignRight
            )
            return int(side | Qt.AlignmentFlag.AlignVCenter)
        if role == _Role.ToolTipRole:
            text = self.explanation(index)
            return f"<p style='white-space: pre-wrap'>{escape(text)}</p>" if text else None
        if role == _Role.ForegroundRole and self.listing.items[row].name in self.listing.breaches:
            return QColor(BROKEN_COLOUR)
        if role in (_Role.BackgroundRole, _Role.ForegroundRole, _Role.FontRole):
            is_locked = column.is_typed and self.listing.is_locked(row, column.key)
            return _locked_look(role) if is_locked else None
        return None

    def _heading(self, column: Column) -> str:
        return self.say(f"column.{column.key}")

    def _arrange(self) -> None:
        self.beginResetModel()
        self.rows = list(range(len(self.listing.items))) if self.listing else []
        for word in self._search.lower().replace(",", ".").split():
            self.rows = [row for row in self.rows if word in self._line(row)]
        if 0 <= self._sorted_by < len(self.columns):
            column = self.columns[self._sorted_by]
            self.rows.sort(key=lambda row: self._rank(column, row), reverse=self._is_descending)
        self.endResetModel()

    def _line(self, row: int) -> str:
        """With a point for either decimal mark."""
        return " ".join(one.text(row, self.say) for one in self.columns).lower().replace(",", ".")

    def _rank(self, column: Column, row: int) -> Any:
        if column.decimals is not None:
            value = column.value(row)
            return (0, 0) if value is None else (1, value)
        parts = re.split(r"(\d+)", column.text(row, self.say))  # so that 9 comes before 10
        return [int(part) if place % 2 else part for place, part in enumerate(parts)]


def _locked_look(role: int) -> Any:
    if role != _Role.FontRole:
        return QColor(LOCKED_COLOUR if role == _Role.BackgroundRole else "black")
    font = QFont()
    font.setBold(True)
    return font


def _names(listing: Listing) -> list[str]:
    return [listing.layer, *(item.name for item in listing.items)]


def _harmless(text: str) -> str:
    """A user's name stays one cell, and no formula."""
    text = " ".join(text.split())
    return f"'{text}" if text.startswith(_FORMULA_SIGNS) else text
