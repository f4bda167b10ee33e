"""Fields as a reader wants them, in QGIS's forms and tables: in words, and with no NULL."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from qgis.core import NULL, QgsApplication, QgsFieldFormatter
from qgis.PyQt.QtCore import QLocale
from qgis.PyQt.QtWidgets import QLineEdit, QWidget

from qgis_plugin.line_editor import LineEditor
from qgis_plugin.number_boxes import NUMBER_WIDGET, register_widget
from vodotrasa.project.settings import as_text

TEXT_WIDGET = "VodotrasaText"  # its options: `words` for its values, or their `decimals`


def shown(value: object, options: Mapping[str, Any]) -> str:
    if isinstance(value, str):
        return str(options.get("words", {}).get(value, value))
    if not isinstance(value, int | float):
        return ""
    rounded = round(value, int(options["decimals"])) if "decimals" in options else value
    return as_text(rounded + 0.0).replace(".", QLocale().decimalPoint())


class _TextEditor(LineEditor):
    def createWidget(self, parent: QWidget) -> QWidget:
        self._line = QLineEdit(parent)
        return self._line

    def setValue(self, value: object) -> None:
        self._stored = value
        self._line.setText(shown(value, self.config()))

    def value(self) -> object:
        text = self._line.text()
        if not text:
            return NULL
        return self._stored if text == shown(self._stored, self.config()) else text


class _Formatter(QgsFieldFormatter):
    """QGIS finds it by the name of a field's kind of widget."""

    def __init__(self, widget: str) -> None:
        super().__init__()
        self._widget = widget

    def id(self) -> str:
        return self._widget

    def representValue(self, layer: Any, index: int, config: Any, cache: Any, value: object) -> str:
        return shown(value, config)


def register_text_widget() -> None:
    register_widget(TEXT_WIDGET, _TextEditor)
    registry = QgsApplication.fieldFormatterRegistry()
    for widget in (TEXT_WIDGET, NUMBER_WIDGET):
        if registry.fieldFormatter(widget).id() != widget:
            registry.addFieldFormatter(_Formatter(widget))
