"""Saves every layer whichever way the user saves, and keeps a spare copy of unsaved edits.

The copy lies in the project file, apart from the layers: saving them would end their undo.
"""

from __future__ import annotations

import json
from collections.abc import Callable
from typing import Any

from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QTimer

from qgis_plugin import store
from qgis_plugin.adapter import has_edits
from qgis_plugin.tasks import explain
from qgis_plugin.tools.edits import Editor
from qgis_plugin.unsaved import Edits, apply_edits, edits_of
from qgis_plugin.workspace import ROLE
from vodotrasa.project.schema import LAYERS
from vodotrasa.refusal import RefusalError

_SPARE_COPY_AFTER_MS = 5000
_GATHER_AGAIN_AFTER_MS = 500


class Saver(QObject):
    def __init__(self, iface: Any, editor: Editor, complain: Callable[[str], None]) -> None:
        super().__init__()
        self._editor, self._workspace, self._complain = editor, editor.workspace, complain
        self._spare: dict[str, Edits] = {}
        self._is_saving = self._has_complained = False
        self._copying = QTimer(
            self, singleShot=True, interval=_SPARE_COPY_AFTER_MS, timeout=self._copy_edits
        )
        self._gathering = QTimer(
            self, singleShot=True, interval=_GATHER_AGAIN_AFTER_MS, timeout=self._gather
        )
        self._connections = [
            # The button counts even if the user then declines to name a QGIS project.
            (iface.actionSaveProject().triggered, self.save),
            (QgsProject.instance().projectSaved, self.save),
            (QgsProject.instance().layersWillBeRemoved, self._copy_edits),
            (self._workspace.changed, self._on_edit),
            (self._workspace.layer_added, self._watch),
        ]
        for signal, slot in self._connections:
            signal.connect(slot)
        for layer in self._workspace.open_layers:
            self._watch(layer)

    def save(self, *_: object) -> bool:
        """A layer that fails keeps its edits."""
        if self._is_saving:
            return True
        self._is_saving = True
        try:
            modified = [layer for layer in self._workspace.open_layers if has_edits(layer)]
            failed = [layer for layer in modified if not layer.commitChanges(False)]
        finally:
            self._is_saving = False
        self._copy_edits()
        self._gather()
        if failed:
            reasons = (text for layer in failed for text in layer.commitErrors())
            self._complain("\n".join([self._workspace.say("ui.not_saved"), *reasons]))
        return not failed

    def discard(self) -> None:
        for layer in self._workspace.open_layers:
            layer.rollBack()

    def bring_back(self) -> bool:
        """Makes the spare copy's edits again, as one step of undo. False if there are none."""
        try:
            self._spare = dict(json.loads(store.read_unsaved_edits(self._workspace.path) or "{}"))
        except (ValueError, TypeError):
            return False
        layers = {name: self._workspace.layer(name) for name in self._spare if name in LAYERS}
        # A layer that still holds its edits has outlived the plugin, not QGIS.
        lost = {name: layer for name, layer in layers.items() if not has_edits(layer)}
        if lost:
            title = self._workspace.say("edit.bring_back")
            with self._editor.history.step(title, list(lost.values())):
                for name, layer in lost.items():
                    apply_edits(layer, self._spare[name])
        return bool(lost)

    def close(self) -> None:
        self._copy_edits()
        self._gathering.stop()
        for signal, slot in self._connections:
            signal.disconnect(slot)
        for layer in self._workspace.open_layers:
            layer.afterCommitChanges.disconnect(self.save)
            layer.afterRollBack.disconnect(self._copy_edits)

    def _watch(self, layer: QgsVectorLayer) -> None:
        # One edit may span layers, so to save one of them alone would tear it.
        layer.afterCommitChanges.connect(self.save)
        layer.afterRollBack.connect(self._copy_edits)

    def _on_edit(self) -> None:
        if self._workspace.is_modified:
            QgsProject.instance().setDirty(True)
        if not self._copying.isActive():
            self._copying.start()

    def _copy_edits(self, *_: object) -> None:
        """A layer that has left the map keeps the copy that it had."""
        self._copying.stop()
        spare = dict(self._spare)
        for layer in self._workspace.open_layers:
            spare.pop(layer.customProperty(ROLE), None)
            if has_edits(layer):
                spare[layer.customProperty(ROLE)] = edits_of(layer)
        if spare == self._spare:
            return
        try:
            store.store_unsaved_edits(self._workspace.path, json.dumps(spare) if spare else "")
        except RefusalError as refusal:
            say = self._workspace.say
            if not self._has_complained:
                self._complain(say("ui.no_spare_copy", reason=explain(refusal, say)))
            self._has_complained = True
            self._copying.start()
        else:
            self._spare, self._has_complained = spare, False

    def _gather(self) -> None:
        """While the map is being drawn from the file, some of it has to wait."""
        if not store.gather_into_one_file(self._workspace.path):
            self._gathering.start()
