"""The problems, like ones together, with the chosen one's whole text and its remedy beside them."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QHBoxLayout,
    QPlainTextEdit,
    QPushButton,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
)

from hydraulics.problems import ERROR, NOTE, WARNING, Problem
from qgis_plugin.dock.remedies import apply_remedy
from qgis_plugin.panel.tab import Tab
from vodotrasa.results.messages import group_title, problem_message
from vodotrasa.results.remedies import Remedy, remedy_for

_ICONS = {ERROR: "mIconCritical", WARNING: "mIconWarning", NOTE: "mIconInfo"}  # gravest first
_MOST_IN_A_GROUP = 500
_INDEX = Qt.ItemDataRole.UserRole  # of a row's problem; a group stands for its first


class ProblemsTab(Tab):
    NAME = "problems"

    def build(self) -> None:
        self._problems: Sequence[Problem] = ()
        self.tree = QTreeWidget(headerHidden=True, alternatingRowColors=True)
        self.tree.setUniformRowHeights(True)
        self.tree.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.tree.currentItemChanged.connect(self.refresh)
        self.tree.itemClicked.connect(self._zoom)
        self.tree.itemActivated.connect(self._zoom)
        self.text = QPlainTextEdit(readOnly=True)
        self.mend = QPushButton(clicked=self._mend)
        side, both = QVBoxLayout(), QHBoxLayout()
        side.addWidget(self.text)
        side.addWidget(self.mend)
        both.addWidget(self.tree, 2)
        both.addLayout(side, 1)
        self.column.addLayout(both)

    def show_design(self) -> None:
        rows = (self.tree.topLevelItem(row) for row in range(self.tree.topLevelItemCount()))
        opened = {self._problems[row.data(0, _INDEX)].code for row in rows if row.isExpanded()}
        self.tree.clear()
        self._problems = self.design.problems if self.design else ()
        groups: dict[tuple[str, str], list[int]] = {}
        for index, problem in enumerate(self._problems):
            groups.setdefault((problem.severity, problem.code), []).append(index)
        for severity, code in sorted(groups, key=lambda key: list(_ICONS).index(key[0])):
            row = self._group_row(groups[severity, code])
            row.setIcon(0, QgsApplication.getThemeIcon(f"/{_ICONS[severity]}.svg"))
            self.tree.addTopLevelItem(row)
            row.setExpanded(code in opened)
        self.tree.setCurrentItem(self.tree.topLevelItem(0))

    def refresh(self) -> None:
        problem, remedy = self.chosen, self._remedy()
        if problem:
            self.text.setPlainText(problem_message(problem, self.say))
        else:
            self.text.setPlainText(self.say("ui.no_problems") if self.design else "")
        self.mend.setEnabled(remedy is not None)
        self.mend.setText(self.say(f"remedy.{remedy.action if remedy else 'none'}"))

    @property
    def chosen(self) -> Problem | None:
        row = self.tree.currentItem()
        return None if row is None else self._problems[row.data(0, _INDEX)]

    def _group_row(self, indexes: Sequence[int]) -> QTreeWidgetItem:
        rows = [
            _row(problem_message(self._problems[index], self.say), index)
            for index in indexes[:_MOST_IN_A_GROUP]
        ]
        if len(rows) == 1:
            return rows[0]
        group = _row(group_title(self._problems[indexes[0]], len(indexes), self.say), indexes[0])
        group.addChildren(rows)
        return group

    def _remedy(self) -> Remedy | None:
        """None while the results are stale, since the feature may have changed."""
        if self.chosen and self.design and self.is_fresh:
            return remedy_for(self.chosen, self.design.town.layers)
        return None

    def _zoom(self) -> None:
        if (problem := self.chosen) and problem.position:
            self.session.point_out(problem.position)

    def _mend(self) -> None:
        if remedy := self._remedy():
            self._zoom()
            with self.session.reporting():
                apply_remedy(self.session, self.session.iface.mainWindow(), remedy)


def _row(text: str, index: int) -> QTreeWidgetItem:
    row = QTreeWidgetItem([text])
    row.setData(0, _INDEX, index)
    return row
