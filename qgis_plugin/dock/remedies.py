"""Applies a problem's remedy to the open project."""

from __future__ import annotations

import shapely
from qgis.PyQt.QtWidgets import QAction, QWidget

from qgis_plugin.session import Session
from vodotrasa.results.remedies import Remedy


def apply_remedy(session: Session, dock: QWidget, remedy: Remedy) -> None:
    editor, layer, fid = session.project.editor, remedy.layer, remedy.fid
    if button := {"place_station": "water_station", "open_settings": "settings"}.get(remedy.action):
        dock.findChild(QAction, button).trigger()
    elif fid is None:
        fid = editor.add(layer, shapely.Point(remedy.at), remedy.values)
    elif remedy.action == "delete":
        editor.delete(layer, fid)
    elif remedy.at and remedy.to:
        editor.move(layer, remedy.at, remedy.to, [(layer, fid)] if remedy.action == "move" else ())
    elif remedy.values:
        editor.change(layer, fid, remedy.values)
    if remedy.action in ("open_form", "type_ground") and fid is not None:
        ask = session.ask_about_new if remedy.fid is None else session.open_form
        ask(layer, fid)
