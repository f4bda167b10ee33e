"""Undo across layers. QGIS keeps a stack for each; one step of ours may span several."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import count

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import QObject, pyqtSignal

from qgis_plugin.workspace import ROLE, Workspace
from vodotrasa.refusal import RefusalError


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
        self._followers: dict[str, tuple[Callable[[], None], Callable[[], None]]] = {}
        self._last_title = ""
        self.is_recording = False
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

    def follow_last_step(self, undone: Callable[[], None], redone: Callable[[], None]) -> None:
        """For what lies outside the layers and must go back and forth with a step on one."""
        self._followers[self._last_title] = undone, redone

    @contextmanager
    def step(
        self, title: str, layers: Sequence[QgsVectorLayer], continues: QgsVectorLayer | None = None
    ) -> Iterator[None]:
        """Its commands share a numbered title, by which they are undone and redone together.

        The last command on the layer that it `continues` becomes one of them.
        """
        for layer in layers:
            if not (layer.isEditable() or layer.startEditing()):
                raise RefusalError("layer_locked", layer=layer.name())
        text = self._last_title = f"{title} ({next(self._serials)})"
        self.is_recording = True
        if continues is not None:
            stack = continues.undoStack()
            stack.command(stack.index() - 1).setText(text)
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
            if len(layers) > 1 or continues is not None:
                self._shared.add(text)
            self._undone.clear()
        finally:
            self.is_recording = False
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
        if not self.is_recording:
            for position in reversed(range(index, before)):
                self._finish_undoing(stack.text(position))
            for position in range(before, index):
                self._finish_redoing(stack.text(position))
        self.changed.emit()

    def _finish_undoing(self, title: str) -> None:
        for layer in self._workspace.open_layers if title in self._shared else ():
            if layer.undoStack().undoText() == title:
                layer.undoStack().undo()
                layer.triggerRepaint()
        if title in self._followers:
            self._followers[title][0]()

    def _finish_redoing(self, title: str) -> None:
        for layer in self._workspace.open_layers if title in self._shared else ():
            if layer.undoStack().redoText() == title:
                layer.undoStack().redo()
                layer.triggerRepaint()
        if title in self._followers:
            self._followers[title][1]()


def _drop_last(names: list[str], name: str) -> None:
    if name in names:
        del names[len(names) - 1 - names[::-1].index(name)]
