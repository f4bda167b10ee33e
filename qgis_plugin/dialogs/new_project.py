"""Asks where a new project goes, and suggests its CRS."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsProject,
)
from qgis.gui import QgsFileWidget, QgsMapCanvas, QgsProjectionSelectionWidget
from qgis.PyQt.QtWidgets import QFormLayout, QWidget

from qgis_plugin import store
from qgis_plugin.adapter import crs_text
from qgis_plugin.dialogs.common import Dialog, paragraph
from qgis_plugin.session import Session
from qgis_plugin.tasks import explain
from vodotrasa.project.crs import check_metric, suggested_crs
from vodotrasa.refusal import RefusalError


class NewProjectDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        say = session.say
        super().__init__(parent, say("ui.new_project_title"))
        self._session = session
        self.file = QgsFileWidget()
        self.file.setStorageMode(QgsFileWidget.StorageMode.SaveFile)
        self.file.setFilter("GeoPackage (*.gpkg)")
        self.file.setFilePath(str(Path.home() / "town.gpkg"))
        self.crs = QgsProjectionSelectionWidget()
        self.crs.setCrs(QgsCoordinateReferenceSystem(_suggestion(session.iface.mapCanvas())))
        form = QFormLayout(self)
        form.addRow(say("ui.project"), self.file)
        form.addRow(say("ui.crs"), self.crs)
        for row in (paragraph(say("ui.crs_help")), self.complaint, self.buttons):
            form.addRow(row)
        self.resize(600, self.sizeHint().height())

    def accept(self) -> None:
        path = Path(self.file.filePath())
        path = path if path.suffix.lower() == ".gpkg" else Path(f"{path}.gpkg")
        session = self._session
        try:
            store.create_project(path, crs_text(self.crs.crs()))
            store.store_settings(
                path,
                {
                    "sheets.language": ""
                    if session.say.language in ("en", "uk")
                    else session.say.language
                },
            )
            session.open(path)
        except (RefusalError, OSError) as fault:
            self.complaint.setText(explain(fault, session.say))
        else:
            super().accept()


def _suggestion(canvas: QgsMapCanvas) -> str:
    """The map's own CRS if it measures true metres, else the zone of what the map shows."""
    crs = canvas.mapSettings().destinationCrs()
    if not canvas.layers() or not crs.isValid():
        return suggested_crs(None)
    try:
        check_metric(crs_text(crs))
    except RefusalError:
        to_degrees = QgsCoordinateTransform(
            crs, QgsCoordinateReferenceSystem("EPSG:4326"), QgsProject.instance()
        )
        try:
            centre = to_degrees.transform(canvas.center())
        except QgsCsException:
            return suggested_crs(None)
        return suggested_crs((centre.x(), centre.y()))
    return crs_text(crs)
