"""Dresses a layer in its style from `styles`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsPalLayerSettings,
    QgsProperty,
    QgsRuleBasedRenderer,
    QgsSymbol,
    QgsSymbolLayer,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
    QgsWkbTypes,
)
from qgis.PyQt.QtGui import QColor

from styles.qgis_styles import style_of
from styles.wording import Wording

_BY_EXPRESSION = {"width_by": "PropertyStrokeWidth", "angle_by": "PropertyAngle"}
_EXISTING_WIDTH_MM = 0.2


def dress(layer: QgsVectorLayer, name: str, say: Wording, theme: str = "") -> None:
    style = style_of(name, theme)
    is_pipes = layer.fields().indexOf("status") >= 0
    root = QgsRuleBasedRenderer.Rule(None)
    for rule in style["rules"]:
        symbol = QgsSymbol.defaultSymbol(layer.geometryType())
        for part in rule["parts"]:
            symbol.appendSymbolLayer(_symbol_layer(_thin_if_existing(part) if is_pipes else part))
        symbol.deleteSymbolLayer(0)
        root.appendChild(
            QgsRuleBasedRenderer.Rule(symbol, 0, 0, rule.get("when", ""), _legend(rule, say))
        )
    layer.setRenderer(QgsRuleBasedRenderer(root))
    if "label" in style:
        layer.setLabeling(_labelling(layer, style["label"]))
    layer.setLabelsEnabled("label" in style)
    layer.triggerRepaint()
    layer.emitStyleChanged()


def _thin_if_existing(part: Mapping[str, Any]) -> Mapping[str, Any]:
    if part["type"] != "SimpleLine":
        return part
    usual = part.get("width_by", part["line_width"])
    return {**part, "width_by": f"if(status = 'existing', {_EXISTING_WIDTH_MM}, {usual})"}


def _symbol_layer(part: Mapping[str, Any]) -> QgsSymbolLayer:
    properties = {key: str(value) for key, value in part.items()}
    made = QgsApplication.symbolLayerRegistry().createSymbolLayer(part["type"], properties)
    if "marker" in part:
        made.subSymbol().changeSymbolLayer(0, _symbol_layer(part["marker"]))
    for key, name in _BY_EXPRESSION.items():
        if key in part:
            target = getattr(QgsSymbolLayer.Property, name)
            made.setDataDefinedProperty(target, QgsProperty.fromExpression(part[key]))
    return made


def _legend(rule: Mapping[str, Any], say: Wording) -> str:
    if "range" not in rule:
        return say(rule["legend"]) if "legend" in rule else ""
    low, high = (edge and say.short_number(edge) for edge in rule["range"])
    return f"{low} – {high}" if low and high else f"> {low}" if low else f"≤ {high}"


def _labelling(layer: QgsVectorLayer, label: Mapping[str, Any]) -> QgsVectorLayerSimpleLabeling:
    text = QgsTextFormat()
    text.setSize(label["size"])
    text.setColor(QColor(label["color"]))
    text.buffer().setEnabled(True)
    text.buffer().setSize(0.7)
    settings = QgsPalLayerSettings()
    settings.fieldName, settings.isExpression = label["text"], True
    settings.setFormat(text)
    if layer.geometryType() == QgsWkbTypes.GeometryType.LineGeometry:
        settings.placement = QgsPalLayerSettings.Placement.Line
    settings.dist = 0 if label.get("on_line") else 1.6
    settings.priority = 2 if label.get("on_line") else 6
    return QgsVectorLayerSimpleLabeling(settings)
