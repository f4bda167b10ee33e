"""Undo across layers. QGIS keeps a stack for each; one step of ours may span several."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import count

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import QObject, pyqtSignal

from qgis_plugin.workspace import ROLE, Workspace
from vodotrasa._refusal import RefusalError


class History(QObject):
    changed = pyqtSignal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._serials = count(1)
        self._positions: dict[str, int] = {}
        self._done: list[str] = []  # the layer of each command, in the order they were made
        self._undone: list[str] = []
        self._shared: set[str] = set()
        self._is_recording = False
        workspace.layer_added.connect(self._watch)
        for layer in workspace.open_layers:
            self._watch(layer)

    @property
    def can_undo(self) -> bool:
        return bool(self._done)

    @property
    def can_redo(self) -> bool:
        return any(self._workspace.layer(name).undoStack().canRedo() for name in self._undone[-1:])

    def undo(self) -> None:
        if self.can_undo:
            self._workspace.layer(self._done[-1]).undoStack().undo()

    def redo(self) -> None:
        if self.can_redo:
            self._workspace.layer(self._undone[-1]).undoStack().redo()

    @contextmanager
    def step(self, title: str, layers: Sequence[QgsVectorLayer]) -> Iterator[None]:
        """Its commands share a numbered title, by which they are undone and redone together."""
        for layer in layers:
            if not (layer.isEditable() or layer.startEditing()):
                raise RefusalError("layer_locked", layer=layer.name())
        text = f"{title} ({next(self._serials)})"
        self._is_recording = True
        for layer in layers:
            layer.beginEditCommand(text)
        try:
            yield
        except BaseException:
            for layer in layers:
                layer.destroyEditCommand()
            raise
        else:
            for layer in layers:
                layer.endEditCommand()
                layer.triggerRepaint()
            if len(layers) > 1:
                self._shared.add(text)
            self._undone.clear()
        finally:
            self._is_recording = False
            self.changed.emit()

    def close(self) -> None:
        for layer in self._workspace.open_layers:
            layer.undoStack().indexChanged.disconnect(self._on_move)

    def _watch(self, layer: QgsVectorLayer) -> None:
        self._positions[layer.customProperty(ROLE)] = layer.undoStack().index()
        layer.undoStack().indexChanged.connect(self._on_move)

    def _on_move(self, index: int) -> None:
        stack, layers = self.sender(), self._workspace.open_layers
        name = next(
            (layer.customProperty(ROLE) for layer in layers if layer.undoStack() is stack), None
        )
        if name is None:
            return
        before, self._positions[name] = self._positions[name], index
        for _ in range(before, index):
            _drop_last(self._undone, name)
            self._done.append(name)
        for _ in range(index, before):
            _drop_last(self._done, name)
            self._undone.append(name)
        passed = [stack.text(i) for i in range(min(before, index), max(before, index))]
        for other in (layer.undoStack() for layer in layers if layer.undoStack() is not stack):
            shared = () if self._is_recording else self._shared.intersection(passed)
            while index < before and other.canUndo() and other.undoText() in shared:
                other.undo()
            while index > before and other.canRedo() and other.redoText() in shared:
                other.redo()
        self.changed.emit()


def _drop_last(names: list[str], name: str) -> None:
    if name in names:
        del names[len(names) - 1 - names[::-1].index(name)]
