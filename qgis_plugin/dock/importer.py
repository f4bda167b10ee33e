"""The dock's actions that bring a file into the project."""

from __future__ import annotations

from pathlib import Path

from qgis.PyQt.QtWidgets import QFileDialog

from qgis_plugin import store
from qgis_plugin.dock.page import Page
from vodotrasa.importing.readers import file_patterns
from vodotrasa.project.crs import short_name
from vodotrasa.project.rasters import link_to, open_placed


def ask_for_file(page: Page, title: str, patterns: str) -> Path | None:
    folder = page.session.current.workspace.path.parent if page.session.current else Path.home()
    name, _ = QFileDialog.getOpenFileName(
        page, page.say(f"action.{title}"), str(folder), f"{patterns};;*"
    )
    return Path(name) if name else None


class Importer:
    def __init__(self, page: Page) -> None:
        self._page, self._session, self._say = page, page.session, page.say

    def ask_for_any_file(self) -> None:
        import processing  # QGIS's own plugin, which starts after ours may

        if self._session.save():
            processing.execAlgorithmDialog(
                "vodotrasa:import", {"PROJECT": str(self._session.project.workspace.path)}
            )

    def add_dem(self) -> None:
        if path := ask_for_file(self._page, "add_dem", file_patterns("terrain")):
            workspace = self._session.project.workspace
            if not open_placed(store.open_raster, path).crs:
                self._session.inform(self._say("ui.crs_assumed", crs=short_name(workspace.crs)))
            workspace.change_settings(
                {"files.terrain": link_to(path, workspace.path), "files.terrain_crs": ""}
            )
            self._session.zoom_to_all()

    def add_drawing(self, path: Path) -> None:
        workspace = self._session.project.workspace
        store.list_layers(path)  # refuses what cannot be read
        workspace.change_settings({"files.drawing": link_to(path, workspace.path)})
        self._session.zoom_to_all()
