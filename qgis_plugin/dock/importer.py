"""The dock's actions that bring a file into the project."""

from __future__ import annotations

from pathlib import Path

from qgis.PyQt.QtWidgets import QFileDialog

from qgis_plugin import store
from qgis_plugin.adapter import crs_text
from qgis_plugin.dialogs.importing import ImportDialog
from qgis_plugin.dock.page import Page
from vodotrasa.importing.readers import IMPORT_ROLES, file_patterns, import_file, refuse_dwg
from vodotrasa.importing.request import Hints
from vodotrasa.project.crs import short_name
from vodotrasa.project.rasters import open_placed
from vodotrasa.refusal import WrongCallError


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
        if path := ask_for_file(self._page, "import", f"{file_patterns(*IMPORT_ROLES)} *.dwg"):
            self._open_dialog(path)

    def add_dem(self) -> None:
        """Several tiles may be chosen at once."""
        workspace, told = self._session.project.workspace, []
        names, _ = QFileDialog.getOpenFileNames(
            self._page,
            self._say("action.add_dem"),
            str(workspace.path.parent),
            f"{file_patterns('terrain')};;*",
        )
        for path in map(Path, names):
            crs = None if open_placed(store.open_raster, path).crs else crs_text(workspace.qgis_crs)
            if not self._session.save():
                return
            try:
                told = import_file(store, workspace.path, path, "terrain", Hints(crs), self._say)
            except WrongCallError:  # a question, which the dialog can answer
                self._open_dialog(path, "terrain")
                return
            if crs:
                told.append(self._say("ui.crs_assumed", crs=short_name(crs)))
            workspace.reload()
        if told:
            self._session.inform(" ".join(told[1:] or told))
            self._session.zoom_to_all()

    def add_drawing(self, path: Path) -> None:
        self._open_dialog(path, "genplan")

    def _open_dialog(self, path: Path, role: str = "") -> None:
        refuse_dwg(path)
        ImportDialog(self._page, self._session, path, role).open()
