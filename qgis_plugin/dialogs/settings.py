"""Every setting and the title block, on tabs made from their declarations."""

from __future__ import annotations

from qgis.gui import QgsCheckableComboBox
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QFrame,
    QLineEdit,
    QScrollArea,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from hydraulics.inputs.declared import Declaration
from hydraulics.inputs.materials import with_materials
from qgis_plugin.dialogs.common import Dialog, paragraph
from qgis_plugin.forms import caption, has_materials, set_up_form
from qgis_plugin.number_boxes import NumberLine
from qgis_plugin.tasks import explain
from qgis_plugin.workspace import Workspace
from styles.wording import Wording
from vodotrasa.project.catalogues import readable_norms
from vodotrasa.project.materials import naming_materials
from vodotrasa.project.schema import LAYERS, BadValueError, parse_value
from vodotrasa.project.settings import SETTINGS, as_text
from vodotrasa.refusal import RefusalError


class SettingsDialog(Dialog):
    def __init__(self, parent: QWidget, workspace: Workspace, first_group: str = "sheets") -> None:
        stored = workspace.stored_settings
        norms = readable_norms(workspace.path, stored)
        say = self._say = Wording(naming_materials(workspace.say.language, norms))
        super().__init__(parent, say("ui.settings_title"))
        self._workspace = workspace
        self._fields = {key: with_materials(field, norms) for key, field in SETTINGS.items()}
        self.tabs = QTabWidget()
        self.editors: dict[str, QWidget] = {}
        self._forms: dict[str, QFormLayout] = {}
        for key in sorted(SETTINGS, key=lambda key: not key.startswith("sheets.")):
            field, group = self._fields[key], key.split(".")[0]
            if group not in self._forms:
                page = QWidget()
                self._forms[group] = QFormLayout(page)
                scrolled = QScrollArea(widgetResizable=True, frameShape=QFrame.Shape.NoFrame)
                scrolled.setWidget(page)
                self.tabs.addTab(scrolled, say(f"settings.{group}"))
            self.editors[key] = self._editor(field, stored.get(key, ""))
            self._forms[group].addRow(caption(f"setting.{key}", field, say), self.editors[key])
        if first_group in self._forms:  # a stored key may be of no group that we know
            self.tabs.setCurrentIndex(list(self._forms).index(first_group))
        layout = QVBoxLayout(self)
        for widget in (
            self.tabs,
            paragraph(say("ui.settings_help"), "gray"),
            self.complaint,
            self.buttons,
        ):
            layout.addWidget(widget)
        self.resize_within_screen(980, 660)

    def accept(self) -> None:
        changes = {}
        for key, editor in self.editors.items():
            field = self._fields[key]
            if field.materials_in and _text_of(editor) == self._workspace.stored_settings.get(key):
                continue  # kept even while its catalogue cannot be read
            try:
                value = parse_value(field, _text_of(editor))
            except BadValueError as fault:
                self.complaint.setText(self._say(f"problem.{fault.code}", **fault.values))
                self.tabs.setCurrentIndex(list(self._forms).index(key.split(".")[0]))
                self.tabs.currentWidget().ensureWidgetVisible(editor)
                editor.setFocus()
                return
            text = "" if value == field.default else as_text(value)
            if text != self._workspace.stored_settings.get(key, ""):
                changes[key] = text
        try:
            self._workspace.change_settings(changes)
        except RefusalError as refusal:
            self.complaint.setText(explain(refusal, self._say))
        else:
            self._offer_materials()
            super().accept()

    def _offer_materials(self) -> None:
        """The catalogues may have changed since the pipes' forms were made."""
        for name in filter(has_materials, LAYERS):
            if (layer := self._workspace.find(name)) is not None:
                set_up_form(layer, name, self._workspace.say)

    def _editor(self, field: Declaration, text: str) -> QWidget:
        say = self._say
        if field.kind is bool:
            box = QCheckBox()
            box.setChecked((text or as_text(field.default)) == "true")
            return box
        if field.choices:
            menu = QComboBox()
            if field.default is None:
                menu.addItem(say("ui.automatic"), "")
            for choice in field.choices:
                menu.addItem(say(f"choice.{choice}"), choice)
            if field.materials_in and text and text not in field.choices:
                menu.addItem(text, text)
            menu.setCurrentIndex(max(0, menu.findData(text or field.default)))
            return menu
        if field.notation and field.notation.words:
            words = QgsCheckableComboBox()
            words.setDefaultText(say("choice.all"))
            for word in field.notation.words:
                is_on = word in text.lower().replace(",", " ").replace(";", " ").split()
                state = Qt.CheckState.Checked if is_on else Qt.CheckState.Unchecked
                words.addItemWithCheckState(say(f"word.{word}"), state, word)
            return words
        line = NumberLine(field, say) if field.limits else QLineEdit()
        line.setText(text)
        if field.notation:
            line.setToolTip(field.notation.example)
        return line


def _text_of(editor: QWidget) -> str:
    if isinstance(editor, QCheckBox):
        return as_text(editor.isChecked())
    if isinstance(editor, QgsCheckableComboBox):
        return " ".join(editor.checkedItemsData())
    return str(editor.currentData() if isinstance(editor, QComboBox) else editor.text())
