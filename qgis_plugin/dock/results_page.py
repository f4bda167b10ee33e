"""The step that calculates, switches what the map shows, and gives the main figures."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsSettings
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QProgressBar,
    QSizePolicy,
    QSlider,
)

from hydraulics.inputs.notation import HOURS
from hydraulics.problems import has_errors
from hydraulics.water.day import DAY
from qgis_plugin.dock.page import Page
from qgis_plugin.panel.tab import narrow_menu
from qgis_plugin.session import AUTOMATIC_KEY, OpenProject
from styles.qgis_styles import THEMES
from vodotrasa.results.messages import hour_message, summary


class ResultsPage(Page):
    NAME = "calculate"

    def build(self) -> None:
        session = self.session
        self._shown: Any = None
        self._watched: Any = None
        self.add_button("calculate", "mActionStart", lambda: session.project.results.calculate())
        self._cancel = self.add_button(
            "cancel", "mTaskCancel", lambda: session.project.results.cancel()
        )
        self.automatic = QCheckBox(
            self.say("ui.after_edits"), checked=QgsSettings().value(AUTOMATIC_KEY, True, bool)
        )
        self.automatic.toggled.connect(self._switch_automatic)
        self.progress = QProgressBar(textVisible=False, maximumHeight=5)
        self.theme, self.regime = narrow_menu(8), narrow_menu(12)
        for theme in THEMES:
            self.theme.addItem(self.say(f"theme.{theme}"), theme)
        self.theme.activated.connect(
            lambda: session.project.results.show_theme(self.theme.currentData())
        )
        self.regime.activated.connect(self._switch_regime)
        self.hour = QSlider(Qt.Orientation.Horizontal, maximum=HOURS - 1, pageStep=1, visible=False)
        self.hour.valueChanged.connect(self._switch_hour)
        self.hour_figures = QLabel(wordWrap=True, visible=False)
        switches = QHBoxLayout()
        switches.addWidget(self.theme, 2)
        switches.addWidget(self.regime, 3)
        self.figures = QListWidget(
            wordWrap=True, alternatingRowColors=True, minimumHeight=40, spacing=1
        )
        self.figures.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.figures.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.figures.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.figures.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.column.addWidget(self.automatic)
        self.column.addWidget(self.progress)
        self.column.addLayout(switches)
        self.column.addWidget(self.hour)
        self.column.addWidget(self.hour_figures)
        self.column.addWidget(self.figures, 1)

    def is_done(self, project: OpenProject) -> bool:
        results = project.results
        return not (
            results.calculation is None
            or results.is_stale
            or has_errors(results.calculation.design.problems)
        )

    def refresh(self) -> None:
        results = self.session.current and self.session.current.results
        if results and results is not self._watched:
            self._watched = results
            results.progressed.connect(self._show_progress)
            self.theme.setCurrentIndex(THEMES.index(results.theme))
        is_running = bool(results and results.is_running)
        self._cancel.setEnabled(is_running)
        if not is_running:
            self.progress.reset()
        calculation = results.calculation if results else None
        if calculation is not self._shown:
            self._shown = calculation
            self._list_figures()
            self.regime.clear()
            for name in results.regimes if results else ():
                self.regime.addItem(self.say(f"regime.{name}").capitalize(), name)
            self.regime.setCurrentIndex(self.regime.findData(results and results.regime))
            self._tell_hour()

    def _switch_regime(self) -> None:
        results = self.session.project.results
        results.hour = self.hour.value()
        results.show_regime(self.regime.currentData())
        self._tell_hour()

    def _switch_hour(self, hour: int) -> None:
        self.session.project.results.show_hour(hour)
        self._tell_hour()

    def _tell_hour(self) -> None:
        """The slider and its figures are there only for the day."""
        is_day = self.regime.currentData() == DAY
        self.hour.setVisible(is_day)
        self.hour_figures.setVisible(is_day)
        if is_day and (pumped := self.session.project.results.pumped_day):
            self.hour_figures.setText(hour_message(pumped, self.hour.value(), self.say))

    def _show_progress(self, percent: float) -> None:
        self.progress.setValue(round(percent))

    def _switch_automatic(self, is_on: bool) -> None:
        QgsSettings().setValue(AUTOMATIC_KEY, is_on)
        results = self.session.project.results
        results.is_automatic = is_on
        if is_on and results.is_stale:
            results.calculate()

    def _list_figures(self) -> None:
        self.figures.clear()
        self.figures.addItems(summary(self._shown.design, self.say) if self._shown else [])
