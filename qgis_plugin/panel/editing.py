"""Makes the panel's edits."""

from __future__ import annotations

from collections.abc import Sequence

from qgis_plugin.adapter import features_for
from qgis_plugin.session import Session
from vodotrasa.workbench.locks import Edit


def apply_edits(session: Session, edits: Sequence[Edit]) -> None:
    """As one step of undo."""
    project = session.project
    edits = [edit for edit in edits if edit]
    layers = [project.workspace.layer(edit.layer) for edit in edits]
    if not edits:
        return
    session.iface.setActiveLayer(layers[0])  # QGIS's own Undo, and so Ctrl+Z, acts on it
    with session.reporting(), project.editor.history.step(session.say("edit.change"), layers):
        for layer, edit in zip(layers, edits, strict=True):
            for fid, values in edit.changed.items():
                for name, value in values.items():
                    layer.changeAttributeValue(fid, layer.fields().indexOf(name), value)
            for fid in edit.removed:
                layer.deleteFeature(fid)
            if edit.added:
                layer.addFeatures(features_for(layer, edit.added))
