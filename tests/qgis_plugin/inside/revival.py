"""The next start of QGIS, in English, after the one of `slips.py` was killed."""

import keyboard
import processing
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QApplication, QMessageBox
from qgis.utils import loadPlugin, startPlugin, unloadPlugin
from user import PLUGIN


def _see_the_lost_edits(user):
    assert repr(sorted(user.lines("water_pipes"))) == (user.home / "pipes.txt").read_text()
    assert len(user.records("blocks")) == 4
    assert keyboard.district(user, "name") == "Лівий 'берег'"


def unsaved_edits_come_back(user):
    user.install()
    user.iface.messageBar().clearWidgets()
    user.dock.session.open(user.home / "town.gpkg")
    user.origin = 312_000, 5_468_000
    _see_the_lost_edits(user)
    (message,) = user.messages()
    assert "left unsaved" in message
    user.see_step("project", "unsaved")
    user.shoot("revived")
    user.press("undo")
    assert not user.project.workspace.is_modified
    assert len(user.records("blocks")) == 5
    user.press("redo")
    user.iface.messageBar().clearWidgets()


def restarting_the_plugin_does_not_double_them(user):
    assert unloadPlugin(PLUGIN)
    user.pause(0.1)
    assert loadPlugin(PLUGIN)
    assert startPlugin(PLUGIN)
    _see_the_lost_edits(user)
    assert not user.messages()


def an_algorithm_sees_them(user):
    processing.run("vodotrasa:calculate", {"PROJECT": str(user.home / "town.gpkg")})
    assert not user.project.workspace.is_modified
    _see_the_lost_edits(user)


def both_marks_work_in_an_english_form(user):
    keyboard.type_in_a_form(user, ".")


def both_marks_work_in_an_english_attribute_table(user):
    keyboard.type_in_the_attribute_table(user)


def both_marks_work_in_the_english_dock_and_dialogs(user):
    keyboard.type_in_the_dock_and_the_dialogs(user)


def discarded_edits_stay_discarded(user):
    def discard():
        QApplication.activeModalWidget().button(QMessageBox.StandardButton.Discard).click()

    user.project.editor.delete("blocks", user.records("blocks")[0].fid)
    QTimer.singleShot(400, discard)
    user.dock.session.open(user.home / "town.gpkg")
    assert len(user.records("blocks")) == 4
    assert not user.project.workspace.is_modified
