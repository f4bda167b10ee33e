"""Attribute forms from the schema: labels with units, value lists and limits."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

from qgis.core import QgsEditorWidgetSetup, QgsExpression, QgsFieldConstraints, QgsVectorLayer
from qgis.PyQt.QtWidgets import QComboBox, QDialog, QLineEdit, QScrollArea, QWidget

from hydraulics.inputs.declared import Declaration, declarations
from hydraulics.inputs.norms import Norms, built_in_norms
from qgis_plugin import store
from qgis_plugin.number_boxes import NUMBER_WIDGET, expectation, register_number_widget
from qgis_plugin.text_boxes import TEXT_WIDGET, register_text_widget
from styles.wording import Wording
from vodotrasa.project.catalogues import readable_norms
from vodotrasa.project.materials import naming_materials
from vodotrasa.project.schema import LAYERS, Record, layer_fields
from vodotrasa.refusal import RefusalError
from vodotrasa.results.captions import HIDDEN, decimals_of, result_caption, result_words

_REQUIRED = ("elevation_m",)
_FORM_WIDTH_PX = 900  # for a caption, and a designed value with its reason
_FORM_MARGIN_PX = 60
_MENU_LETTERS = 12
_NULL_ENTRY = "{2839923C-8B7D-419E-B84B-CA2FE9B80EC7}"  # as QGIS lists an empty value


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
    register_text_widget()
    norms = _norms_of(layer) if has_materials(name) else built_in_norms()
    say = Wording(naming_materials(say.language, norms))
    fields = layer.fields()
    layer.setEditorWidgetSetup(fields.indexOf("fid"), QgsEditorWidgetSetup("Hidden", {}))
    for field in layer_fields(name, norms):
        index = fields.indexOf(field.name)
        layer.setFieldAlias(index, caption(f"field.{field.name}", field, say))
        if field.choices:
            entries = [{say(f"choice.{choice}"): choice} for choice in field.choices]
            empty = f"({say(f'choice.{field.default}')})" if field.default else say("ui.automatic")
            entries.insert(0, {empty: _NULL_ENTRY})
            layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("ValueMap", {"map": entries}))
        elif not field.limits:
            layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup(TEXT_WIDGET, {}))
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
    unnamed = QgsExpression.quotedString(say("ui.unnamed"))
    layer.setDisplayExpression(f'coalesce("name", {unnamed})')


def set_up_results(layer: QgsVectorLayer, name: str, rows: Sequence[Record], say: Wording) -> None:
    """The layer keeps its keys, by which it is styled, and shows captions and words for them."""
    register_text_widget()
    for index, field in enumerate(layer.fields().names()):
        before = layer.editorWidgetSetup(index)
        words = {**before.config().get("words", {}), **result_words(name, field, rows, say)}
        options = {"words": words} if words else {"decimals": decimals_of(field)}
        setup = QgsEditorWidgetSetup("Hidden" if field in HIDDEN else TEXT_WIDGET, options)
        if (before.type(), before.config()) != (setup.type(), options):
            layer.setEditorWidgetSetup(index, setup)
        if layer.attributeAlias(index) != (alias := result_caption(field, say)):
            layer.setFieldAlias(index, alias)


def show_hints(form: QWidget, hints: Mapping[str, str]) -> None:
    """Each field shows, while it is empty, what is taken for it."""
    for name, hint in hints.items():
        if line := form.findChild(QLineEdit, name):
            line.setPlaceholderText(hint)
        elif (menu := form.findChild(QComboBox, name)) and menu.itemData(0) == _NULL_ENTRY:
            menu.setItemText(0, f"({hint})")


def fit_form(form: QDialog) -> None:
    """Wide enough not to scroll sideways, and as tall as its fields or the screen."""
    for menu in form.findChildren(QComboBox):
        menu.setMinimumContentsLength(_MENU_LETTERS)
        menu.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    room = form.screen().availableGeometry().size()
    fields = [area.widget() for area in form.findChildren(QScrollArea) if area.widget()]
    width = max(
        [_FORM_WIDTH_PX, *(one.minimumSizeHint().width() + _FORM_MARGIN_PX for one in fields)]
    )
    height = max([0, *(one.sizeHint().height() for one in fields)]) + 2 * _FORM_MARGIN_PX
    form.resize(min(width, room.width()), min(height, room.height() - _FORM_MARGIN_PX))
