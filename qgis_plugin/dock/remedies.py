"""Applies a problem's remedy to the open project."""

from __future__ import annotations

import shapely
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QAction, QApplication, QWidget

from hydraulics.inputs.features import WaterPipe
from hydraulics.water.fires import regimes_without_fire
from qgis_plugin.dialogs.settings import SettingsDialog
from qgis_plugin.session import Session
from vodotrasa.results.moving_apart import moves_apart
from vodotrasa.results.remedies import Remedy
from vodotrasa.zoning import propose_zones, records_in_place


def apply_remedy(session: Session, dock: QWidget, remedy: Remedy) -> None:
    editor, layer, fid = session.project.editor, remedy.layer, remedy.fid
    if remedy.action == "place_station":
        dock.findChild(QAction, "water_station").trigger()
    elif remedy.action == "open_settings":
        SettingsDialog(dock, session.project.workspace, str(remedy.values["group"])).open()
    elif remedy.action == "apply_zoning":
        _apply_zoning(session)
    elif remedy.action == "move_apart" and fid is not None:
        _move_apart(session, layer, fid)
    elif remedy.action == "leave_out_fire":
        workspace = session.project.workspace
        regimes = regimes_without_fire(workspace.settings.design.water.regimes)
        workspace.change_settings({"water.regimes": regimes})
    elif fid is None:
        fid = editor.add(layer, shapely.Point(remedy.at), remedy.values)
    elif remedy.pieces:
        traced = session.project.workspace.records(layer)
        editor.replace(layer, [fid], records_in_place(traced, {fid: remedy.pieces}))
    elif remedy.action == "delete":
        editor.delete(layer, fid)
    elif remedy.at and remedy.to:
        editor.move(layer, remedy.at, remedy.to, [(layer, fid)] if remedy.action == "move" else ())
    elif remedy.values:
        editor.change(layer, fid, remedy.values)
    if remedy.action in ("open_form", "type_ground") and fid is not None:
        ask = session.ask_about_new if remedy.fid is None else session.open_form
        ask(layer, fid)


def _move_apart(session: Session, layer: str, fid: int) -> None:
    project = session.project
    if (calculation := project.results.calculation) is None:
        return
    if moves := moves_apart(calculation.design.town, project.editor.record(layer, fid).geometry):
        project.editor.move_each(layer, moves)
    else:
        session.complain(session.say("trace.cannot_move_apart"))


def _apply_zoning(session: Session) -> None:
    project, layer = session.project, WaterPipe.LAYER
    if (calculation := project.results.calculation) is None:
        return
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        zones = propose_zones(calculation.design, project.workspace.records(layer))
    finally:
        QApplication.restoreOverrideCursor()
    project.editor.replace(layer, zones.old_fids, zones.records)
    session.inform(zones.outcome(session.say))
