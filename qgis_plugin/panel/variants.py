"""Saves the design as a variant, switches between variants, and shows them side by side."""

from __future__ import annotations

import html
from collections.abc import Callable
from pathlib import Path

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QHBoxLayout,
    QHeaderView,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
)

from dxf_export.tables.table import Table
from hydraulics.problems import Progress
from hydraulics.recall import Recall
from qgis_plugin import store
from qgis_plugin.dialogs.album import open_folder
from qgis_plugin.panel.tab import Tab, narrow_menu
from qgis_plugin.tasks import JobRunner, explain
from vodotrasa.commands import open_catalogues
from vodotrasa.variants.comparison import Comparison, compare, variant_of
from vodotrasa.variants.files import forget_variant, listed_variants, save_variant, share_prices
from vodotrasa.variants.table import comparison_remarks, comparison_table

_ROW_PX = 20
_FIGURES_PX = 320  # shared by the variants' columns, when they are many
_WIDEST_COLUMN_PX = 95


class VariantsTab(Tab):
    NAME = "variants"

    def build(self) -> None:
        self.comparison: Comparison | None = None
        self._jobs, self._is_due = JobRunner(), False
        self._listed: list[Path] = []
        self._recall = Recall()  # so that an edit here does not calculate the others again
        self.name = QLineEdit(placeholderText=self.say("variants.name"))
        self.name.returnPressed.connect(self._save)
        self.save = self._button("save", self._save)
        self.others = narrow_menu(12)
        self.switch = self._button("switch", self._switch)
        self.forget = self._button("forget", self._forget)
        self.prices = self._button("prices", self._open_prices)
        self.share = self._button("share", self._share_prices)
        self.table = QTableWidget(alternatingRowColors=True, wordWrap=False)
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setMinimumSectionSize(_ROW_PX)
        self.table.verticalHeader().setDefaultSectionSize(_ROW_PX)
        self.table.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.remarks = QPlainTextEdit(readOnly=True)
        self._lay_out()

    def show_design(self) -> None:
        self._is_due = True

    def refresh(self) -> None:
        project = self.session.current
        workspace = project.workspace if project else None
        listed = listed_variants(workspace.path, workspace.stored_settings) if workspace else []
        if listed != self._listed:
            self._listed, self._is_due = listed, True
            self.others.clear()
            self.others.addItems([path.stem for path in listed])
        for control in (self.name, self.save, self.prices):
            control.setEnabled(project is not None)
        for control in (self.others, self.switch, self.forget):
            control.setEnabled(bool(listed))
        self.share.setEnabled(bool(self.comparison and not self.comparison.has_same_prices))
        if self._is_due:
            self._compare()
        self.table.setEnabled(self.is_fresh and self._jobs.job is None)

    def shut(self) -> None:
        self._jobs.close()

    def _button(self, name: str, act: Callable[[], None]) -> QPushButton:
        button = QPushButton(self.say(f"variants.{name}"), clicked=lambda: act())
        button.setToolTip(self.say(f"variants.{name}_tip"))
        return button

    def _lay_out(self) -> None:
        top, both, side, prices = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(), QHBoxLayout()
        for control in (self.name, self.save, self.others, self.switch, self.forget):
            top.addWidget(control, 1 if control in (self.name, self.others) else 0)
        prices.addWidget(self.prices)
        prices.addWidget(self.share)
        side.addWidget(self.remarks)
        side.addLayout(prices)
        both.addWidget(self.table, 5)
        both.addLayout(side, 2)
        self.column.addLayout(top)
        self.column.addLayout(both)

    def _compare(self) -> None:
        """The open project as it stands, unsaved edits and all; the others as they are saved."""
        self._is_due, design, others = False, self.design, self._listed
        if design is None:
            self._jobs.abandon()
            self._show(None, None)
            return
        path = self.session.project.workspace.path

        def work(progress: Progress) -> Comparison:
            return compare(store, variant_of(path, design), others, progress, self._recall)

        self._jobs.start(self.say("variants.title"), work, self._show)

    def _show(self, comparison: Comparison | None, fault: Exception | None) -> None:
        self.comparison = comparison
        self.table.clearSpans()
        self.table.setRowCount(0)
        remarks = [explain(fault, self.say)] if fault else []
        if comparison:
            self._fill(comparison_table(comparison, self.say))
            if not self._listed:
                remarks.append(self.say("variants.none_yet"))
            remarks += comparison_remarks(comparison, self.say)
        self.remarks.setPlainText("\n\n".join(remarks))
        self.refresh()

    def _fill(self, table: Table) -> None:
        grid, header, columns = self.table, self.table.horizontalHeader(), len(table.captions)
        grid.setColumnCount(columns)
        grid.setRowCount(len(table.rows))
        grid.setHorizontalHeaderLabels(table.captions)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for column in range(1, columns):
            header.resizeSection(column, min(_WIDEST_COLUMN_PX, _FIGURES_PX // (columns - 1)))
        bold = grid.font()
        bold.setBold(True)
        grid.horizontalHeaderItem(1).setFont(bold)  # the one that is open
        for row, texts in enumerate(table.texts(self.say)):
            for column, text in enumerate(texts):
                cell = QTableWidgetItem(text)
                cell.setToolTip(html.escape(text))
                if column:
                    cell.setTextAlignment(
                        Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
                    )
                grid.setItem(row, column, cell)
            if len(texts) == 1:
                grid.item(row, 0).setFont(bold)
                grid.setSpan(row, 0, 1, columns)

    def _save(self) -> None:
        workspace = self.session.project.workspace
        with self.session.reporting():
            if self.session.save():
                saved = save_variant(store, workspace.path, self.name.text())
                self.name.clear()
                workspace.reload()
                self.session.inform(self.say("variants.saved", name=saved.stem))

    def _switch(self) -> None:
        """The edits are saved first, so that none is lost. The map stays where it is."""
        canvas = self.session.iface.mapCanvas()
        chosen, extent = self._listed[self.others.currentIndex()], canvas.extent()
        if tool := self.session.tool_with_a_line:
            tool.finish()
        with self.session.reporting():
            if self.session.save():
                self.session.open(chosen)
                canvas.setExtent(extent)
                canvas.refresh()

    def _forget(self) -> None:
        workspace = self.session.project.workspace
        with self.session.reporting():
            forget_variant(store, workspace.path, self._listed[self.others.currentIndex()])
            workspace.reload()

    def _open_prices(self) -> None:
        workspace = self.session.project.workspace
        with self.session.reporting():
            folder = open_catalogues(store, workspace.path)
            workspace.reload()
            open_folder(folder)

    def _share_prices(self) -> None:
        with self.session.reporting():
            share_prices(store, self.session.project.workspace.path)
        self._is_due = True
        self.refresh()
