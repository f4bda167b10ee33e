"""Attribute forms from the schema: labels with units, value lists and limits."""

from __future__ import annotations

from qgis.core import QgsEditorWidgetSetup, QgsFieldConstraints, QgsVectorLayer

from hydraulics.declared import Declaration, declarations
from styles.wording import Wording
from vodotrasa._schema import LAYERS

_REQUIRED = ("elevation_m",)


def caption(key: str, field: Declaration, say: Wording) -> str:
    return say(key) + (f", {say(f'unit.{field.unit}')}" if field.unit else "")


def set_up_form(layer: QgsVectorLayer, name: str, say: Wording) -> None:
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
        else:
            # A text box, unlike a spin box, can be left empty and never rounds what was typed.
            layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("TextEdit", {}))
        if field.limits:
            low, high = field.limits
            rule = f'"{field.name}" >= {low} AND "{field.name}" <= {high}'
            if field.name not in _REQUIRED:
                rule = f'"{field.name}" IS NULL OR ({rule})'
            layer.setConstraintExpression(index, rule, say("ui.limits", low=low, high=high))
            layer.setFieldConstraint(
                index,
                QgsFieldConstraints.Constraint.ConstraintExpression,
                QgsFieldConstraints.ConstraintStrength.ConstraintStrengthHard,
            )
    layer.setDisplayExpression("coalesce(\"name\", '#' || $id)")
