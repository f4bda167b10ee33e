"""A user at the real QGIS window, with a mouse and a keyboard."""

import sys
import time
import traceback
from pathlib import Path

import pyplugin_installer
import qgis.utils
from carried import get_coordinates
from qgis.core import Qgis, QgsApplication, QgsCoordinateTransform, QgsPointXY, QgsProject
from qgis.PyQt.QtCore import QEvent, QObject, QPoint, QPointF, Qt, QTimer, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QDesktopServices, QMouseEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import (
    QAction,
    QApplication,
    QDialog,
    QDockWidget,
    QFileDialog,
    QLineEdit,
    QToolButton,
)

PLUGIN = "vodotrasa_plugin"
LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
PLAIN = Qt.KeyboardModifier.NoModifier


class User(QObject):
    def __init__(self, plugin_zip):
        super().__init__()
        self.iface, self.home, self.zip = qgis.utils.iface, Path.home(), plugin_zip
        self.canvas, self.window = self.iface.mapCanvas(), self.iface.mainWindow()
        self.origin = 0, 0
        self.faults, self.opened = [], []
        sys.excepthook = lambda *fault: self.faults.append(
            "".join(traceback.format_exception(*fault))
        )
        QDesktopServices.setUrlHandler("file", self, "on_url")
        QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
        self.window.setGeometry(0, 0, 1366, 768)
        self.window.findChild(QDockWidget, "Browser").hide()
        self.iface.newProject()
        self.iface.messageBar().clearWidgets()

    @pyqtSlot(QUrl)
    def on_url(self, url):
        self.opened.append(url.toLocalFile())

    def install(self):
        pyplugin_installer.instance().installFromZipFile(self.zip)
        assert PLUGIN in qgis.utils.active_plugins

    @property
    def dock(self):
        return qgis.utils.plugins[PLUGIN].dock

    @property
    def project(self):
        return self.dock.session.project

    def wait(self, is_done=lambda: True, seconds=150):
        """Sleeps between events, since Qt's own wait would keep Python's other threads out."""
        deadline = time.monotonic() + seconds
        while True:
            QApplication.processEvents()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            if is_done():
                return
            assert time.monotonic() < deadline, "waited in vain"
            assert not self.faults
            time.sleep(0.02)

    def pause(self, seconds):
        end = time.monotonic() + seconds
        self.wait(lambda: time.monotonic() > end)

    def see_step(self, name, state):
        """The dock follows a moment later."""
        self.wait(lambda: self.dock.states[name] == state, 20)

    def design(self):
        results = self.project.results
        self.wait(lambda: results.failure or not (results.is_stale or results.is_running))
        assert not results.failure
        self.pause(0.05)
        return results.calculation.design

    def codes(self, *severities):
        return {p.code for p in self.design().problems if p.severity in severities}

    def action(self, name):
        return self.dock.findChild(QAction, name) or self.dock.panel.findChild(QAction, name)

    def turn_to(self, step):
        self.dock.steps.setCurrentWidget(self.dock.pages[step])
        self.wait()
        return self.dock.pages[step]

    def tab(self, name):
        panel = self.dock.panel
        if not panel.isVisible():
            self.press("panel")
        bar = panel.tabs.tabBar()
        place = bar.tabRect(panel.tabs.indexOf(panel.pages[name])).center()
        QTest.mouseClick(bar, LEFT, PLAIN, place)
        self.pause(0.05)
        return panel.pages[name]

    def choose_problem(self, code):
        """Clicks its row, or that of its group."""
        self.design()
        tab = self.tab("problems")
        for row in map(tab.tree.topLevelItem, range(tab.tree.topLevelItemCount())):
            if tab.design.problems[row.data(0, Qt.ItemDataRole.UserRole)].code == code:
                tab.tree.scrollToItem(row)
                place = tab.tree.visualItemRect(row).center()
                QTest.mouseClick(tab.tree.viewport(), LEFT, PLAIN, place)
                return tab
        raise AssertionError(f"no {code} is listed")

    def press(self, name):
        self.pause(0.03)
        action = self.action(name)
        if step := getattr(action.parent(), "NAME", None):
            self.turn_to(step)
        self.wait(action.isEnabled, 20)  # the dock follows a moment later
        buttons = self.dock.findChildren(QToolButton)
        QTest.mouseClick(next(b for b in buttons if b.defaultAction() is action), LEFT)
        self.wait()

    def press_and_choose(self, name, path):
        def answer():
            dialog = QApplication.activeModalWidget()
            if dialog is None:  # a busy machine has not opened it yet
                QTimer.singleShot(100, answer)
                return
            assert isinstance(dialog, QFileDialog)
            box = dialog.findChild(QLineEdit, "fileNameEdit")
            box.setText(str(path))
            QTest.keyClick(box, Qt.Key.Key_Return)

        QTimer.singleShot(400, answer)
        self.press(name)

    def dialog(self, kind):
        def found():
            shown = (w for w in QApplication.topLevelWidgets() if isinstance(w, QDialog))
            return next((w for w in shown if w.isVisible() and type(w).__name__ == kind), None)

        self.wait(found)
        return found()

    def fill_form(self, **values):
        dialog = self.dialog("QgsAttributeDialog")
        for field, value in values.items():
            QTest.keyClicks(dialog.findChild(QLineEdit, field), str(value))
        return dialog

    def pixel(self, xy):
        """Of a point in metres from `origin`."""
        crs = self.project.workspace.qgis_crs, self.canvas.mapSettings().destinationCrs()
        place = QgsPointXY(xy[0] + self.origin[0], xy[1] + self.origin[1])
        place = QgsCoordinateTransform(*crs, QgsProject.instance()).transform(place)
        on_screen = self.canvas.getCoordinateTransform().transform(place)
        return QPoint(round(on_screen.x()), round(on_screen.y()))

    def hover(self, xy, held=Qt.MouseButton.NoButton):
        self.move_in(self.canvas.viewport(), self.pixel(xy), held)

    def click(self, *points, button=LEFT):
        for xy in points:
            self.hover(xy)
            QTest.mouseClick(self.canvas.viewport(), button, PLAIN, self.pixel(xy))
        self.wait()

    def trace(self, *points):
        self.click(*points)
        self.click(points[-1], button=RIGHT)

    def drag(self, start, end):
        self.hover(start)
        QTest.mousePress(self.canvas.viewport(), LEFT, PLAIN, self.pixel(start))
        self.hover(end, LEFT)
        QTest.mouseRelease(self.canvas.viewport(), LEFT, PLAIN, self.pixel(end))
        self.wait()

    def drag_in(self, widget, start, end):
        """From pixel to pixel."""
        QTest.mousePress(widget, LEFT, PLAIN, start)
        self.move_in(widget, end, LEFT)
        QTest.mouseRelease(widget, LEFT, PLAIN, end)

    def move_in(self, widget, pixel, held=Qt.MouseButton.NoButton):
        none = Qt.MouseButton.NoButton
        event = QMouseEvent(QEvent.Type.MouseMove, QPointF(pixel), none, held, PLAIN)
        QApplication.sendEvent(widget, event)

    def click_picture(self, viewer, x, y):
        QTest.mouseClick(viewer, LEFT, PLAIN, viewer.to_widget().map(QPointF(x, y)).toPoint())

    def records(self, layer):
        return self.project.workspace.records(layer)

    def lines(self, layer):
        """Each line's vertices, in metres from `origin`."""
        return [
            [(x - self.origin[0], y - self.origin[1]) for x, y in get_coordinates(record.geometry)]
            for record in self.records(layer)
        ]

    def messages(self):
        return [i.text() for i in self.iface.messageBar().items() if i.title() == "Vodotrasa"]

    def complaints_of_qgis(self):
        items = (item for item in self.iface.messageBar().items() if item.title() != "Vodotrasa")
        return [item.text() for item in items if item.level() == Qgis.MessageLevel.Critical]

    def export(self):
        self.press("export")
        album = self.dialog("AlbumDialog")
        self.wait(lambda: album.viewer.has_content)
        return album

    def shoot(self, name, widget=None):
        self.pause(0.3)
        self.canvas.waitWhileRendering()
        self.wait(lambda: not QgsApplication.taskManager().countActiveTasks())
        (self.home / "shots").mkdir(exist_ok=True)
        (widget or self.window).grab().save(str(self.home / "shots" / f"{name}.png"))
