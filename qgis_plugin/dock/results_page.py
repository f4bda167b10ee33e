"""The step that calculates, switches what the map shows, and lists the problems."""

from __future__ import annotations

from typing import Any

import shapely
from qgis.core import QgsApplication, QgsGeometry, QgsRectangle, QgsSettings
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QProgressBar,
    QPushButton,
    QSlider,
)

from hydraulics.inputs.notation import HOURS
from hydraulics.problems import ERROR, WARNING, Problem, has_errors
from hydraulics.water.day import DAY
from qgis_plugin.dock.page import Page
from qgis_plugin.dock.remedies import apply_remedy
from qgis_plugin.session import AUTOMATIC_KEY, OpenProject
from styles.qgis_styles import THEMES
from vodotrasa.results.messages import hour_message, problem_message, summary
from vodotrasa.results.remedies import Remedy, remedy_for

_ICONS = {ERROR: "mIconCritical", WARNING: "mIconWarning"}
_ZOOM_M = 150
_MOST_ROWS = 500


class ResultsPage(Page):
    NAME = "calculate"

    def build(self) -> None:
        session = self.session
        self._shown: Any = None
        self._watched: Any = None
        self._problems: tuple[Problem, ...] = ()
        self.add_button("calculate", "mActionStart", lambda: session.project.results.calculate())
        self._cancel = self.add_button(
            "cancel", "mTaskCancel", lambda: session.project.results.cancel()
        )
        self.automatic = QCheckBox(
            self.say("ui.after_edits"), checked=QgsSettings().value(AUTOMATIC_KEY, True, bool)
        )
        self.automatic.toggled.connect(self._switch_automatic)
        self.progress = QProgressBar(textVisible=False, maximumHeight=5)
        self.theme, self.regime = QComboBox(), QComboBox()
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
        self.list = QListWidget(
            wordWrap=True, alternatingRowColors=True, minimumHeight=90, spacing=1
        )
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.list.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.list.currentRowChanged.connect(self._offer_remedy)
        self.list.itemClicked.connect(self._zoom)
        self.mend = QPushButton(clicked=self._mend)
        self.column.addWidget(self.automatic)
        self.column.addWidget(self.progress)
        self.column.addLayout(switches)
        self.column.addWidget(self.hour)
        self.column.addWidget(self.hour_figures)
        self.column.addWidget(self.list, 1)
        self.column.addWidget(self.mend)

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
            self._list_problems()
            self.regime.clear()
            for name in results.regimes if results else ():
                self.regime.addItem(self.say(f"regime.{name}").capitalize(), name)
            self.regime.setCurrentIndex(self.regime.findData(results and results.regime))
            self._tell_hour()
        self._offer_remedy()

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

    def _list_problems(self) -> None:
        """The problems, and after them the main figures."""
        self._problems = self._shown.design.problems[:_MOST_ROWS] if self._shown else ()
        self.list.clear()
        for problem in self._problems:
            icon = QgsApplication.getThemeIcon(f"/{_ICONS.get(problem.severity, 'mIconInfo')}.svg")
            QListWidgetItem(icon, problem_message(problem, self.say), self.list)
        for line in summary(self._shown.design, self.say) if self._shown else ():
            QListWidgetItem(QgsApplication.getThemeIcon("/mActionSum.svg"), line, self.list)
        self.list.setCurrentRow(0 if self._problems else -1)

    def _chosen(self) -> Problem | None:
        row = self.list.currentRow()
        return self._problems[row] if 0 <= row < len(self._problems) else None

    def _remedy(self) -> Remedy | None:
        """None while the results are stale, since the feature may have changed."""
        problem, project = self._chosen(), self.session.current
        if problem is None or project is None or project.results.is_stale:
            return None
        return remedy_for(problem, self._shown.design.town.layers)

    def _offer_remedy(self) -> None:
        remedy = self._remedy()
        self.mend.setEnabled(remedy is not None)
        self.mend.setText(self.say(f"remedy.{remedy.action if remedy else 'none'}"))

    def _zoom(self) -> None:
        if (problem := self._chosen()) and problem.position:
            x, y = problem.position
            self.session.zoom_to(QgsRectangle(x - _ZOOM_M, y - _ZOOM_M, x + _ZOOM_M, y + _ZOOM_M))
            place = QgsGeometry.fromWkt(shapely.Point(x, y).wkt)
            self.session.iface.mapCanvas().flashGeometries(
                [place], self.session.project.workspace.qgis_crs
            )

    def _mend(self) -> None:
        if remedy := self._remedy():
            self._zoom()
            with self.session.reporting():
                apply_remedy(self.session, self.window(), remedy)
