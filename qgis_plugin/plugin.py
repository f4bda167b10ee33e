"""What QGIS loads: one button, the dock of steps, the panel, and a Processing provider."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QIcon

from qgis_plugin.algorithms import Provider
from qgis_plugin.language import interface_wording
from qgis_plugin.loading.libraries import Libraries
from styles.qgis_styles import ICON


class Plugin:
    def __init__(self, iface: Any, libraries: Libraries) -> None:
        self._iface, self._libraries = iface, libraries
        self._provider: Any = None
        self.dock: Any = None

    def initProcessing(self) -> None:
        if self._provider is None:
            self._provider = Provider()
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        from qgis_plugin.dock.dock import Dock  # qgis_process has no widgets

        self.initProcessing()
        self.dock = Dock(self._iface, interface_wording())
        self._provider.project_wanted.connect(self.dock.session.save_if_open)
        self._provider.project_written.connect(self.dock.session.reload_if_open)
        self._iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.dock)
        # The interface's own call would show it for a moment, and upset the map's scale.
        self.dock.panel.hide()
        bottom = Qt.DockWidgetArea.BottomDockWidgetArea
        self._iface.mainWindow().addDockWidget(bottom, self.dock.panel)
        toggle = self.dock.toggleViewAction()
        toggle.setIcon(QIcon(str(ICON)))
        self._iface.addToolBarIcon(toggle)
        self._iface.pluginMenu().addAction(toggle)

    def unload(self) -> None:
        """The user's layers stay, with any unsaved edits."""
        if self.dock is not None:
            self._iface.removeToolBarIcon(self.dock.toggleViewAction())
            self._iface.pluginMenu().removeAction(self.dock.toggleViewAction())
            self.dock.shut()
            for dock in (self.dock.panel, self.dock):
                self._iface.removeDockWidget(dock)
                dock.setParent(None)
                dock.deleteLater()
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(self._provider)
        self.dock = self._provider = None
        self._libraries.release()
