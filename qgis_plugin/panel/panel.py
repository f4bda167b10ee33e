"""The panel and its tabs."""

from __future__ import annotations

from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtWidgets import QTabWidget, QToolButton, QWidget

from qgis_plugin.panel.problems import ProblemsTab
from qgis_plugin.panel.tab import Tab
from qgis_plugin.panel.variants import VariantsTab
from qgis_plugin.session import Session

HEIGHT_PX = 300

_TABS: tuple[type[Tab], ...] = (
    ProblemsTab,
    VariantsTab,
)  # fmt: skip


class _Tabs(QTabWidget):
    def sizeHint(self) -> QSize:
        return QSize(super().sizeHint().width(), HEIGHT_PX)


class Panel(QgsDockWidget):
    def __init__(self, session: Session) -> None:
        super().__init__(session.say("ui.panel"))
        self.setObjectName("VodotrasaPanel")
        self.pages = {tab.NAME: tab(session) for tab in _TABS}
        self.tabs = _Tabs(documentMode=True)
        for name, tab in self.pages.items():
            self.tabs.addTab(tab, session.say(f"tab.{name}"))
        close = QToolButton(text="✕", autoRaise=True, clicked=self.hide)
        close.setToolTip(session.say("ui.hide_panel"))
        self.tabs.setCornerWidget(close)
        self.setTitleBarWidget(QWidget())  # a laptop has no height to spare for a title
        self.setWidget(self.tabs)

    def turn_to(self, name: str) -> None:
        self.tabs.setCurrentWidget(self.pages[name])
        self.setUserVisible(True)

    def refresh(self) -> None:
        for tab in self.pages.values():
            tab.follow()

    def shut(self) -> None:
        for tab in self.pages.values():
            tab.shut()
