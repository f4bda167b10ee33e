"""The project that is open, if any, and the things that the dock's pages ask of QGIS."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

from qgis.core import Qgis, QgsCoordinateTransform, QgsProject, QgsRectangle, QgsSettings
from qgis.gui import QgsAttributeDialog
from qgis.PyQt.QtCore import QObject, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QMessageBox

from qgis_plugin import store
from qgis_plugin.results import Results
from qgis_plugin.tasks import explain
from qgis_plugin.tools.base import Tool
from qgis_plugin.tools.edits import Editor
from qgis_plugin.workspace import Workspace, saved_project_path
from styles.wording import Wording
from vodotrasa._refusal import RefusalError

AUTOMATIC_KEY = "vodotrasa/calculate_after_edits"


@dataclass(frozen=True)
class OpenProject:
    workspace: Workspace
    editor: Editor
    results: Results


class Session(QObject):
    changed = pyqtSignal()

    def __init__(self, iface: Any, say: Wording) -> None:
        super().__init__()
        self.iface, self.say = iface, say
        self.current: OpenProject | None = None
        self._tool: Tool | None = None
        QgsProject.instance().cleared.connect(self._let_go)
        iface.projectRead.connect(self.adopt_saved_layers)

    @property
    def project(self) -> OpenProject:
        """For controls that are enabled only while a project is open."""
        assert self.current is not None
        return self.current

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
        if self.current and Path(path).resolve() == self.current.workspace.path.resolve():
            self.current.workspace.reload()

    def save(self) -> bool:
        complaints = self.project.workspace.save()
        if complaints:
            self.complain("\n".join([self.say("ui.not_saved"), *complaints]))
        return not complaints

    def use(self, make: Callable[..., Tool], action: Any, *arguments: Any) -> None:
        self.drop_tool()
        canvas = self.iface.mapCanvas()
        self._tool = make(canvas, self.project.editor, self.complain, *arguments)
        self._tool.setAction(action)
        canvas.setMapTool(self._tool)
        canvas.setFocus()

    def drop_tool(self) -> None:
        tool, self._tool = self._tool, None
        if tool is not None:
            self.iface.mapCanvas().unsetMapTool(tool)
            tool.deleteLater()

    def open_form(self, name: str, fid: int) -> None:
        layer = self.project.workspace.layer(name)
        layer.startEditing()
        form = QgsAttributeDialog(layer, layer.getFeature(fid), False, self.iface.mainWindow())
        form.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        form.setWindowTitle(layer.name())
        form.resize(form.sizeHint().expandedTo(form.minimumSizeHint() * 1.5))
        form.open()

    def zoom_to_all(self) -> None:
        if (extent := self.project.workspace.extent()) is not None:
            self.zoom_to(extent.buffered(0.03 * extent.width() + 10))

    def zoom_to(self, extent: QgsRectangle) -> None:
        canvas = self.iface.mapCanvas()
        crs = self.project.workspace.qgis_crs, canvas.mapSettings().destinationCrs()
        canvas.setExtent(
            QgsCoordinateTransform(*crs, QgsProject.instance()).transformBoundingBox(extent)
        )
        canvas.refresh()

    def complain(self, text: str) -> None:
        self.iface.messageBar().pushMessage("Vodotrasa", escape(text), Qgis.MessageLevel.Warning, 0)

    def inform(self, text: str) -> None:
        self.iface.messageBar().pushMessage("Vodotrasa", escape(text), Qgis.MessageLevel.Info, 6)

    @contextmanager
    def reporting(self) -> Iterator[None]:
        try:
            yield
        except (RefusalError, OSError) as fault:
            self.complain(explain(fault, self.say))

    def close(self) -> None:
        QgsProject.instance().cleared.disconnect(self._let_go)
        self.iface.projectRead.disconnect(self.adopt_saved_layers)
        self._let_go()

    def _take(self, path: Path) -> None:
        workspace = Workspace(path, self.say)
        results = Results(workspace, QgsSettings().value(AUTOMATIC_KEY, True, bool))
        self.current = OpenProject(workspace, Editor(workspace), results)
        for signal in (results.changed, self.current.editor.history.changed):
            signal.connect(self.changed)
        self.changed.emit()

    def _let_go(self) -> None:
        project, self.current = self.current, None
        if project:
            self.drop_tool()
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
        return bool(answer == buttons.Discard or (answer == buttons.Save and self.save()))
