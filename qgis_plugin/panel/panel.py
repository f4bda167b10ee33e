"""The panel and its tabs."""

from __future__ import annotations

from typing import Any

from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import QTabWidget, QToolButton, QWidget

from qgis_plugin.panel.charts import HeadsTab, PumpsTab
from qgis_plugin.panel.map_tip import MapTip
from qgis_plugin.panel.problems import ProblemsTab
from qgis_plugin.panel.profile import ProfileTab
from qgis_plugin.panel.tab import Tab
from qgis_plugin.panel.tables import TablesTab
from qgis_plugin.panel.variants import VariantsTab
from qgis_plugin.session import Session

_HEIGHT_PX = 320
_LEAST_WIDTH_PX = 400  # less than its tabs ask for, so that it never squeezes the other docks
_CORNER, _BOTTOM = Qt.Corner.BottomLeftCorner, Qt.DockWidgetArea.BottomDockWidgetArea

_TABS: tuple[type[Tab], ...] = (
    ProblemsTab,
    TablesTab,
    ProfileTab,
    HeadsTab,
    PumpsTab,
    VariantsTab,
)


class Panel(QgsDockWidget):
    def __init__(self, session: Session) -> None:
        super().__init__(session.say("ui.panel"))
        self.setObjectName("VodotrasaPanel")
        self.pages = {tab.NAME: tab(session) for tab in _TABS}
        self.tabs = QTabWidget(documentMode=True, minimumWidth=_LEAST_WIDTH_PX)
        for name, tab in self.pages.items():
            self.tabs.addTab(tab, session.say(f"tab.{name}"))
        close = QToolButton(text="✕", autoRaise=True, clicked=self.hide)
        close.setToolTip(session.say("ui.hide_panel"))
        self.tabs.setCornerWidget(close)
        self.setTitleBarWidget(QWidget())  # a laptop has no height to spare for a title
        self.setWidget(self.tabs)
        self._tip = MapTip(session)
        self._window = session.iface.mainWindow()
        self._corner_owner, self._is_sized = self._window.corner(_CORNER), False
        self._soon = QTimer(self, singleShot=True, interval=0, timeout=self._widen)
        self.opened.connect(self._soon.start)

    def turn_to(self, name: str) -> None:
        self.tabs.setCurrentWidget(self.pages[name])
        self.setUserVisible(True)

    def refresh(self) -> None:
        for tab in self.pages.values():
            tab.follow()

    def shut(self) -> None:
        self._tip.close()
        self._soon.stop()
        self._window.setCorner(_CORNER, self._corner_owner)
        for tab in self.pages.values():
            tab.shut()

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._soon.start()

    def _widen(self) -> None:
        """It runs on under the list of layers, or on a laptop no table would fit it.

        QGIS takes that corner back whenever a dock is added.
        """
        window = self._window
        is_docked = self.isVisible() and window.dockWidgetArea(self) == _BOTTOM
        if is_docked and not (self._is_sized and window.corner(_CORNER) == _BOTTOM):
            window.setCorner(_CORNER, _BOTTOM)
            height_px = self.height() if self._is_sized else _HEIGHT_PX
            window.resizeDocks([self], [height_px], Qt.Orientation.Vertical)
            self._is_sized = True
