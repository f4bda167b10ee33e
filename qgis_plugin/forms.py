"""Attribute forms from the schema: labels with units, value lists and limits."""

from __future__ import annotations

from qgis.core import QgsEditorWidgetSetup, QgsFieldConstraints, QgsVectorLayer

from hydraulics.inputs.declared import Declaration, declarations
from qgis_plugin.number_boxes import NUMBER_WIDGET, expectation, register_number_widget
from styles.wording import Wording
from vodotrasa.project.schema import LAYERS

_REQUIRED = ("elevation_m",)


def caption(key: str, field: Declaration, say: Wording) -> str:
    return say(key) + (f", {say(f'unit.{field.unit}')}" if field.unit else "")


def set_up_form(layer: QgsVectorLayer, name: str, say: Wording) -> None:
    register_number_widget()
    fields = layer.fields()
    layer.setEditorWidgetSetup(fields.indexOf("fid"), QgsEditorWidgetSetup("Hidden", {}))
    for field in declarations(LAYERS[name]):
        index = fields.indexOf(field.name)
        layer.setFieldAlias(index, caption(f"field.{field.name}", field, say))
        if field.choices:
            entries = [{say(f"choice.{choice}"): choice} for choice in field.choices]
            if field.default is None:
                entries.insert(
                    0, {say("ui.automatic"): "{2839923C-8B7D-419E-B84B-CA2FE9B80EC7}"}
                )  # QGIS's NULL
            layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("ValueMap", {"map": entries}))
        elif not field.limits:
            layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("TextEdit", {}))
        else:
            whose = {"layer": name, "field": field.name}
            layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup(NUMBER_WIDGET, whose))
            low, high = field.limits
            rule = f'to_real("{field.name}") >= {low} AND to_real("{field.name}") <= {high}'
            if field.name not in _REQUIRED:
                rule = f'"{field.name}" IS NULL OR ({rule})'
            layer.setConstraintExpression(index, rule, expectation(field, say))
            layer.setFieldConstraint(
                index,
                QgsFieldConstraints.Constraint.ConstraintExpression,
                QgsFieldConstraints.ConstraintStrength.ConstraintStrengthHard,
            )
    layer.setDisplayExpression("coalesce(\"name\", '#' || $id)")
