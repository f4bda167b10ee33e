"""Boxes for numbers that take a decimal point or a comma, whatever the locale.

Qt's and QGIS's own drop the other mark as it is typed, and 120.5 becomes 1205.
"""

from __future__ import annotations

from typing import Any

from qgis.core import NULL, QgsApplication
from qgis.gui import QgsEditorConfigWidget, QgsEditorWidgetFactory, QgsEditorWidgetWrapper, QgsGui
from qgis.PyQt.QtCore import QLocale, QPoint
from qgis.PyQt.QtGui import QColor, QPalette, QValidator
from qgis.PyQt.QtWidgets import QDoubleSpinBox, QLineEdit, QToolTip, QWidget

from hydraulics.inputs.declared import Declaration, declarations
from qgis_plugin.language import interface_wording
from qgis_plugin.line_editor import LineEditor
from styles.wording import Wording
from vodotrasa.project.schema import LAYERS, BadValueError, parse_value
from vodotrasa.project.settings import as_text

NUMBER_WIDGET = "VodotrasaNumber"

_REFUSED, _QUESTIONED = "#ffd9d6", "#fff0b8"


class NumberSpinBox(QDoubleSpinBox):
    def validate(self, text: str, position: int) -> tuple[Any, str, int]:
        mark = self.locale().decimalPoint()
        state, text, position = super().validate(
            text.replace(".", mark).replace(",", mark), position
        )
        return state, text, position


class NumberLine(QLineEdit):
    """Keeps every key that is typed. It turns red for a wrong value, amber for an unusual one."""

    def __init__(self, field: Declaration, say: Wording, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._field, self._say = field, say
        self.remark = ""
        self._sign = self.addAction(
            QgsApplication.getThemeIcon("/mIconWarning.svg"),
            QLineEdit.ActionPosition.TrailingPosition,
        )
        self.setValidator(_Readable(field, self))
        if field.default is not None:
            self.setPlaceholderText(say.short_number(field.default, 5))
        self.textChanged.connect(self._judge)
        self._judge()

    def focusOutEvent(self, event: Any) -> None:
        super().focusOutEvent(event)
        self._show_remark()

    def keyPressEvent(self, event: Any) -> None:
        super().keyPressEvent(event)
        if event.text() == "\r":
            self._show_remark()

    def _show_remark(self) -> None:
        if self.remark and self.isVisible():
            QToolTip.showText(self.mapToGlobal(QPoint(0, self.height() // 2)), self.remark, self)

    def _judge(self) -> None:
        field, say = self._field, self._say
        self.remark, colour = "", ""
        try:
            value = parse_value(field, self.text())
        except BadValueError:
            self.remark, colour = expectation(field, say), _REFUSED
        else:
            if field.usual and field.is_unusual(value):
                low, high = field.usual
                self.remark, colour = say("ui.unusual", low=low, high=high), _QUESTIONED
        self._sign.setVisible(bool(self.remark))
        self._sign.setToolTip(self.remark)
        palette = QPalette()  # a form overwrites a style sheet
        if colour:
            palette.setColor(QPalette.ColorRole.Base, QColor(colour))
            palette.setColor(QPalette.ColorRole.Text, QColor("black"))
        self.setPalette(palette)
        self.setToolTip(self.remark or expectation(field, say))


def expectation(field: Declaration, say: Wording) -> str:
    assert field.limits is not None
    low, high = field.limits
    return say("ui.whole_limits" if field.kind is int else "ui.limits", low=low, high=high)


class _Readable(QValidator):
    """A table's cell stays open on Enter until its text can be read."""

    def __init__(self, field: Declaration, parent: QWidget) -> None:
        super().__init__(parent)
        self._field = field

    def validate(self, text: str, position: int) -> tuple[Any, str, int]:
        try:
            parse_value(self._field, text)
        except BadValueError:
            return QValidator.State.Intermediate, text, position
        return QValidator.State.Acceptable, text, position


class _FieldEditor(LineEditor):
    """A `NumberLine` in a feature's form or a cell of the attribute table."""

    _stored_text = ""

    def createWidget(self, parent: QWidget) -> QWidget:
        fields = declarations(LAYERS[self.config()["layer"]])
        self._field = next(field for field in fields if field.name == self.config()["field"])
        self._line = NumberLine(self._field, interface_wording(), parent)
        return self._line

    def setValue(self, value: object) -> None:
        self._stored, self._stored_text = value, _as_typed(value)
        self._line.setText(self._stored_text)

    def value(self) -> object:
        text = self._line.text().strip()
        if not text:
            return NULL
        if text == self._stored_text:
            return self._stored  # with all its digits
        try:
            return parse_value(self._field, text)
        except BadValueError:
            return f"? {text}"  # no number, so it fails the field's constraint and bars OK


def _as_typed(value: object) -> str:
    is_given = isinstance(value, str | int | float)
    return as_text(value).replace(".", QLocale().decimalPoint()) if is_given else ""


class _NoOptions(QgsEditorConfigWidget):
    def config(self) -> dict[str, str]:
        return self._config

    def setConfig(self, config: dict[str, str]) -> None:
        self._config = config


class _Factory(QgsEditorWidgetFactory):
    def __init__(self, widget: str, editor: type[QgsEditorWidgetWrapper]) -> None:
        super().__init__("Vodotrasa")
        self._widget, self._editor = widget, editor

    def create(self, layer: Any, index: int, editor: Any, parent: QWidget) -> Any:
        return self._editor(layer, index, editor, parent)

    def configWidget(self, layer: Any, index: int, parent: QWidget) -> _NoOptions:
        return _NoOptions(layer, index, parent)

    def fieldScore(self, layer: Any, index: int) -> int:
        """Offered for no field but those that we give it to."""
        return int(layer.editorWidgetSetup(index).type() == self._widget)


def register_widget(widget: str, editor: type[QgsEditorWidgetWrapper]) -> None:
    """QGIS cannot drop a kind of widget, so it serves until QGIS closes."""
    registry = QgsGui.editorWidgetRegistry()
    if widget not in registry.factories():
        registry.registerWidget(widget, _Factory(widget, editor))


def register_number_widget() -> None:
    register_widget(NUMBER_WIDGET, _FieldEditor)
