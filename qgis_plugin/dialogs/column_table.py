"""The top of a table, with a list over each column to say what it holds."""

from __future__ import annotations

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QAbstractItemView, QComboBox, QTableWidget, QTableWidgetItem

from styles.wording import Wording
from vodotrasa.importing.cells import Rows
from vodotrasa.importing.columns import (
    COORDINATE_COLUMNS,
    LEFT_OUT,
    find_columns,
    meaning_of,
    meanings_for,
)

_ROWS_SHOWN, _MOST_COLUMNS = 60, 100
_COLUMN_PX, _LIST_PX = 150, 360


class ColumnTable(QTableWidget):
    changed = pyqtSignal()

    def __init__(self, say: Wording) -> None:
        super().__init__()
        self._say = say
        self.choices: list[QComboBox] = []
        self._found: list[str] = []
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.horizontalHeader().hide()
        self.horizontalHeader().setDefaultSectionSize(_COLUMN_PX)

    @property
    def assigned(self) -> list[str]:
        """Empty while the columns are as they were recognised."""
        chosen = [box.currentData() for box in self.choices]
        return [] if chosen == self._found else chosen

    def show_rows(self, rows: Rows, layer: str) -> None:
        columns, shown = find_columns(rows, layer), rows[:_ROWS_SHOWN]
        width = min(max(map(len, shown), default=0), _MOST_COLUMNS)
        self.clear()
        self.setColumnCount(width)
        self.setRowCount(1 + len(shown))
        self.setVerticalHeaderLabels(["", *(str(number + 1) for number in range(len(shown)))])
        for number, row in enumerate(shown):
            for column, cell in enumerate(row[:width]):
                item = QTableWidgetItem(cell)
                if columns and number < columns.first_row:
                    item.setForeground(QColor("gray"))
                self.setItem(number + 1, column, item)
        headers = [*(columns.headers if columns else ()), *[""] * width][:width]
        self.choices = [self._choice(layer, meaning_of(header, layer)) for header in headers]
        self._found = [box.currentData() for box in self.choices]
        for column, box in enumerate(self.choices):
            self.setCellWidget(0, column, box)

    def _choice(self, layer: str, meaning: str | None) -> QComboBox:
        box = QComboBox()
        box.addItem(self._say("column.left_out"), LEFT_OUT)
        for name in meanings_for(layer):
            is_coordinate = any(name in axes for axes in COORDINATE_COLUMNS)
            box.addItem(self._say(f"column.{name}" if is_coordinate else f"field.{name}"), name)
        box.setCurrentIndex(max(box.findData(meaning), 0))
        box.view().setMinimumWidth(_LIST_PX)
        box.currentIndexChanged.connect(self.changed)
        return box
