"""Attribute forms from the schema: labels with units, value lists and limits."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsEditorWidgetSetup, QgsFieldConstraints, QgsVectorLayer

from hydraulics.inputs.declared import Declaration, declarations
from hydraulics.inputs.norms import Norms, built_in_norms
from qgis_plugin import store
from qgis_plugin.number_boxes import NUMBER_WIDGET, expectation, register_number_widget
from styles.wording import Wording
from vodotrasa.project.catalogues import readable_norms
from vodotrasa.project.materials import naming_materials
from vodotrasa.project.schema import LAYERS, layer_fields
from vodotrasa.refusal import RefusalError

_REQUIRED = ("elevation_m",)


def caption(key: str, field: Declaration, say: Wording) -> str:
    return say(key) + (f", {say(f'unit.{field.unit}')}" if field.unit else "")


def has_materials(name: str) -> bool:
    return any(field.materials_in for field in declarations(LAYERS[name]))


def _norms_of(layer: QgsVectorLayer) -> Norms:
    project = Path(layer.source().split("|")[0])
    try:
        return readable_norms(project, store.read_stored_settings(project))
    except RefusalError:
        return built_in_norms()


def set_up_form(layer: QgsVectorLayer, name: str, say: Wording) -> None:
    register_number_widget()
    norms = _norms_of(layer) if has_materials(name) else built_in_norms()
    say = Wording(naming_materials(say.language, norms))
    fields = layer.fields()
    layer.setEditorWidgetSetup(fields.indexOf("fid"), QgsEditorWidgetSetup("Hidden", {}))
    for field in layer_fields(name, norms):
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
