"""The project that is open, if any, and the things that the dock's pages ask of QGIS."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateTransform,
    QgsGeometry,
    QgsPointXY,
    QgsProject,
    QgsRectangle,
    QgsSettings,
)
from qgis.gui import QgsAttributeDialog
from qgis.PyQt.QtCore import QObject, Qt, QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import QAction, QMessageBox

from hydraulics.inputs.features import XY
from qgis_plugin import store
from qgis_plugin.forms import fit_form, show_hints
from qgis_plugin.message_bar import show_message
from qgis_plugin.results import Results
from qgis_plugin.saving import Saver
from qgis_plugin.tasks import explain
from qgis_plugin.tools.base import Tool
from qgis_plugin.tools.edits import Editor
from qgis_plugin.tools.qgis_tools import QgisTools
from qgis_plugin.tools.snapping import switch_snapping
from qgis_plugin.workspace import Workspace, saved_project_path
from styles.wording import Wording
from vodotrasa.project.crs import home_of
from vodotrasa.refusal import RefusalError
from vodotrasa.workbench.designed import form_hints

AUTOMATIC_KEY = "vodotrasa/calculate_after_edits"

_EMPTY_MAP_M = 2000.0
_AROUND_M = 150


@dataclass(frozen=True)
class OpenProject:
    workspace: Workspace
    editor: Editor
    results: Results
    saver: Saver
    qgis_tools: QgisTools


class Session(QObject):
    changed = pyqtSignal()

    def __init__(self, iface: Any, say: Wording) -> None:
        super().__init__()
        self.iface, self.say = iface, say
        self.current: OpenProject | None = None
        self._tool: Tool | None = None
        self._connections = (
            (QgsProject.instance().cleared, self._let_go),
            (iface.projectRead, self.adopt_saved_layers),
            (iface.mainWindow().findChild(QAction, "mActionUndo").triggered, self._after_qgis_undo),
        )
        for signal, slot in self._connections:
            signal.connect(slot)

    @property
    def project(self) -> OpenProject:
        """For controls that are enabled only while a project is open."""
        assert self.current is not None
        return self.current

    @property
    def tool_with_a_line(self) -> Tool | None:
        """Ours, if it has a line in hand, though another such as Pan may be in use."""
        return self._tool if self._tool is not None and self._tool.has_line_in_hand else None

    def open(self, path: Path) -> None:
        store.read_stored_settings(path)  # refuse a wrong file before closing the open one
        if self.current:
            if not self._settle_edits():
                return
            workspace = self.current.workspace
            self._let_go()
            workspace.remove_layers()
        self._take(path)
        self.zoom_to_all()

    def adopt_saved_layers(self) -> None:
        """Carries on with the layers of a QGIS project that was saved with ours in it."""
        if self.current is None and (path := saved_project_path()):
            with self.reporting():
                self._take(path)

    def reload_if_open(self, path: str) -> None:
        if self._is_open(path):
            self.project.workspace.reload()

    def save(self) -> bool:
        return self.project.saver.save()

    def save_if_open(self, path: str) -> None:
        if self._is_open(path):
            self.save()

    def undo(self) -> None:
        """The last point of a line in hand comes before the last edit."""
        (self._tool or self.project.editor.history).undo()

    def use(self, make: Callable[..., Tool], action: QAction, *arguments: Any) -> None:
        """The same tool carries on with its line; before another, the line is finished."""
        canvas = self.iface.mapCanvas()
        if self._tool is None or self._tool.action() is not action:
            if self._tool is not None:
                self._tool.finish()
            self.drop_tool()
            self._tool = make(canvas, self.project.editor, self.complain, *arguments)
            self._tool.setAction(action)
            self._tool.changed.connect(self.changed)
        canvas.setMapTool(self._tool)
        action.setChecked(True)
        canvas.setFocus()

    def drop_tool(self) -> None:
        tool, self._tool = self._tool, None
        if tool is not None:
            tool.dispose()

    def ask_about_new(self, name: str, fid: int) -> None:
        """The form of a feature just added. Cancel takes it away, and Redo brings it back."""
        self.open_form(name, fid).rejected.connect(self.project.editor.history.undo)

    def open_form(self, name: str, fid: int) -> QgsAttributeDialog:
        layer = self.project.workspace.layer(name)
        layer.startEditing()
        form = QgsAttributeDialog(layer, layer.getFeature(fid), False, self.iface.mainWindow())
        form.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        form.setWindowTitle(layer.name())
        self._keep_hinted(form, name, fid)
        fit_form(form)
        commands = layer.undoStack().index()

        def cancel() -> None:
            """A form stores what is half typed whenever QGIS asks if its layer is modified."""
            form.attributeForm().resetValues()
            layer.undoStack().setIndex(min(commands, layer.undoStack().index()))

        form.rejected.connect(cancel)
        form.open()
        return form

    def zoom_to_all(self) -> None:
        workspace = self.project.workspace
        if (extent := workspace.extent()) is not None:
            self.zoom_to(extent.buffered(0.03 * extent.width() + 10))
        elif not workspace.foreign_layers():  # or the first line would be traced at 1:1
            x, y = home_of(workspace.crs)
            self.zoom_to(QgsRectangle(x, y, x + _EMPTY_MAP_M, y + _EMPTY_MAP_M))

    def zoom_to(self, extent: QgsRectangle) -> None:
        canvas = self.iface.mapCanvas()
        crs = self.project.workspace.qgis_crs, canvas.mapSettings().destinationCrs()
        canvas.setExtent(
            QgsCoordinateTransform(*crs, QgsProject.instance()).transformBoundingBox(extent)
        )
        canvas.refresh()

    def point_out(self, place: XY) -> None:
        x, y = place
        self.zoom_to(QgsRectangle(x - _AROUND_M, y - _AROUND_M, x + _AROUND_M, y + _AROUND_M))
        point = QgsGeometry.fromPointXY(QgsPointXY(x, y))
        self.iface.mapCanvas().flashGeometries([point], self.project.workspace.qgis_crs)

    def complain(self, text: str) -> None:
        show_message(self.iface, text, is_warning=True)

    def inform(self, text: str) -> None:
        show_message(self.iface, text, is_warning=False)

    @contextmanager
    def reporting(self) -> Iterator[None]:
        try:
            yield
        except (RefusalError, OSError) as fault:
            self.complain(explain(fault, self.say))

    def close(self) -> None:
        for signal, slot in self._connections:
            signal.disconnect(slot)
        self._let_go()

    def _keep_hinted(self, form: QgsAttributeDialog, name: str, fid: int) -> None:
        """A new feature's form opens before its design is ready."""

        def hint() -> None:
            results = self.current.results if self.current else None
            if results and results.calculation and not results.is_stale:
                show_hints(form, form_hints(results.calculation.design, name, fid, results.say))

        soon = QTimer(form, singleShot=True, interval=0, timeout=hint)  # it goes with the form
        self.changed.connect(soon.start)
        hint()

    def _is_open(self, path: str) -> bool:
        return bool(self.current and Path(path).resolve() == self.current.workspace.path.resolve())

    def _after_qgis_undo(self) -> None:
        """In mid-line its button has taken back the last feature, where a point was meant."""
        if tool := self.tool_with_a_line:
            self.iface.activeLayer().undoStack().redo()
            tool.undo()

    def _take(self, path: Path) -> None:
        workspace = Workspace(path, self.say)
        results = Results(workspace, QgsSettings().value(AUTOMATIC_KEY, True, bool))
        editor = Editor(workspace)
        saver = Saver(self.iface, editor, self.complain)
        qgis_tools = QgisTools(self.iface, editor, self.reporting)
        self.current = OpenProject(workspace, editor, results, saver, qgis_tools)
        for signal in (results.changed, editor.history.changed):
            signal.connect(self.changed)
        if workspace.is_new_on_map:
            switch_snapping(True)
        self.changed.emit()
        with self.reporting():
            if saver.bring_back():
                self.complain(self.say("ui.brought_back"))

    def _let_go(self) -> None:
        project, self.current = self.current, None
        if project:
            self.drop_tool()
            project.saver.close()
            project.qgis_tools.close()
            project.results.close()
            project.editor.history.close()
            project.workspace.detach()
            self.changed.emit()

    def _settle_edits(self) -> bool:
        if not self.project.workspace.is_modified:
            return True
        buttons = QMessageBox.StandardButton
        choices = buttons.Save | buttons.Discard | buttons.Cancel
        answer = QMessageBox.question(
            self.iface.mainWindow(), "Vodotrasa", self.say("ui.save_first"), choices
        )
        if answer == buttons.Discard:
            self.project.saver.discard()
        return bool(answer == buttons.Discard or (answer == buttons.Save and self.save()))
