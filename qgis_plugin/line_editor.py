"""What our one-line editors share, in a feature's form or a cell of the attribute table."""

from __future__ import annotations

from qgis.gui import QgsEditorWidgetWrapper
from qgis.PyQt.QtWidgets import QLineEdit, QWidget


class LineEditor(QgsEditorWidgetWrapper):
    _line: QLineEdit  # made by `createWidget`
    _stored: object = None

    def initWidget(self, editor: QWidget) -> None:
        self._line.textChanged.connect(self.emitValueChanged)

    def valid(self) -> bool:
        return True

    def showIndeterminateState(self) -> None:
        self._line.blockSignals(True)
        self._line.clear()
        self._line.blockSignals(False)
