"""The steps that give drawings: picked routes with their preview, and the export."""

from __future__ import annotations

from collections import Counter
from functools import partial
from pathlib import Path
from typing import Any

from qgis.gui import QgsFileWidget
from qgis.PyQt.QtWidgets import QCheckBox, QFormLayout, QProgressBar

from hydraulics.inputs.features import KeptNumber
from hydraulics.networks import NETWORKS
from hydraulics.problems import Progress, has_errors
from qgis_plugin import store
from qgis_plugin.dialogs.album import AlbumDialog, open_folder
from qgis_plugin.dock.page import Page
from qgis_plugin.panel.tab import narrow_menu
from qgis_plugin.session import OpenProject
from qgis_plugin.tasks import JobRunner, explain
from qgis_plugin.viewer import Viewer
from vodotrasa.exporting.export import Export, export
from vodotrasa.pipeline import Calculation, Source, calculate
from vodotrasa.results.numbers import numbers_to_keep
from vodotrasa.variants.comparison import listed_comparison

_PICKED_NODE_BY_NODE = "water_path", "water_main"


class PicksPage(Page):
    NAME = "picks"
    IS_OPTIONAL = True

    def build(self) -> None:
        self._jobs = JobRunner()
        self._calculation: Calculation | None = None
        for kind in (kind for network in NETWORKS[::-1] for kind in network.pick_kinds):
            self.add_tracer(
                f"pick_{kind}",
                "picks",
                partial(dict, kind=kind),
                self._on_pick,
                is_single_click=kind not in _PICKED_NODE_BY_NODE,
            )
        self._remove = self.add_button("remove_pick", "mActionDeleteSelected", self._remove_pick)
        self.menu = narrow_menu(20)
        self.menu.activated.connect(self.draw)
        self.viewer = Viewer()  # which the dock puts in the panel
        self.viewer.setToolTip(self.say("ui.viewer_help"))
        self.column.addWidget(self.menu)
        self._wanted: int | None = None

    def is_done(self, project: OpenProject) -> bool:
        return bool(project.workspace.records("picks"))

    def refresh(self) -> None:
        results = self.session.current and self.session.current.results
        calculation = results.calculation if results and not results.is_stale else None
        self._remove.setEnabled(bool(calculation and calculation.design.picks))
        if calculation is self._calculation and calculation is not None:
            return
        self._calculation = calculation
        if calculation is not None:
            design, row = calculation.design, self.menu.currentIndex()
            self.menu.clear()
            for picked in design.picks:
                owner = next(one for one in NETWORKS if picked.pick.kind in one.pick_kinds)
                network = design.sewer_of(owner) or design.water
                names = (
                    [network.graph.nodes[node].name for node in picked.route.nodes]
                    if network
                    else []
                )
                names = names if len(names) <= 7 else [*names[:3], "…", *names[-2:]]
                self.menu.addItem(
                    f"{self.say(f'choice.{picked.pick.kind}')}: {'–'.join(names)}", picked.pick.fid
                )
            if self._wanted is not None:
                row, self._wanted = self.menu.findData(self._wanted), None
            self.menu.setCurrentIndex(
                row if 0 <= row < self.menu.count() else self.menu.count() - 1
            )
        self.draw()

    def shut(self) -> None:
        self._jobs.close()

    def showEvent(self, event: Any) -> None:
        self.draw()

    def _on_pick(self, fid: int) -> None:
        self._wanted = fid
        self.session.project.results.calculate()

    def _remove_pick(self) -> None:
        self.session.project.editor.delete("picks", self.menu.currentData())

    def draw(self) -> None:
        calculation, row = self._calculation, self.menu.currentIndex()
        self._jobs.abandon()
        if calculation is None or row < 0 or not (self.isVisible() or self.viewer.isVisible()):
            self.viewer.show_message(self.say("ui.nothing_picked" if calculation else "ui.stale"))
            return
        picked = calculation.design.picks[row]

        def work(progress: Progress) -> Any:
            from dxf_export.album import route_sheets
            from qgis_plugin.sheet_picture import SheetPicture

            settings = calculation.settings.sheets
            return SheetPicture(
                route_sheets(calculation.design, picked.pick.kind, picked.route, settings)[0].doc
            )

        self.viewer.show_message(self.say("ui.drawing"))
        self._jobs.start(self.say("ui.drawing"), work, self._on_drawn)

    def _on_drawn(self, picture: Any, fault: Exception | None) -> None:
        if picture is None:
            self.viewer.show_message(explain(fault, self.say) if fault else "")
        else:
            self.viewer.show_content(picture.drawing, picture.paint)


class ExportPage(Page):
    NAME = "export"

    def build(self) -> None:
        self._jobs = JobRunner()
        self._project: OpenProject | None = None
        self._exported: Source | None = None
        self._start = self.add_button("export", "mActionFileSaveAs", self._export)
        self._cancel = self.add_button("cancel_export", "mTaskCancel", self._jobs.cancel)
        self._keep = self.add_button("keep_numbers", "locked", self._keep_numbers)
        self._free = self.add_button("free_numbers", "unlocked", self._free_numbers)
        self._keep.setToolTip(self.say("ui.keep_numbers_help"))
        self.folder = QgsFileWidget()
        self.folder.setStorageMode(QgsFileWidget.StorageMode.GetDirectory)
        self.with_pdf = QCheckBox(self.say("ui.with_pdf"), checked=True)
        self.progress = QProgressBar(textVisible=False, maximumHeight=5)
        form = QFormLayout()
        form.addRow(self.say("ui.folder"), self.folder)
        form.addRow(self.with_pdf)
        form.addRow(self.progress)
        self.column.addLayout(form)

    def is_done(self, project: OpenProject) -> bool:
        return self._exported is not None and _contents(self._exported) == _contents(
            project.workspace.source()
        )

    def refresh(self) -> None:
        project = self.session.current
        if project is not self._project:
            self._project, self._exported = project, None
            self.folder.setFilePath(str(_usual_folder(project)) if project else "")
        self._start.setEnabled(self._jobs.job is None)
        self._cancel.setEnabled(self._jobs.job is not None)
        self._keep.setEnabled(
            bool(project and project.results.calculation and not project.results.is_stale)
        )
        self._free.setEnabled(bool(project and project.workspace.records(KeptNumber.LAYER)))

    def shut(self) -> None:
        self._jobs.close()

    def _keep_numbers(self) -> None:
        project = self.session.project
        if calculation := project.results.calculation:
            was_exported = self.is_done(project)
            project.editor.replace_all(KeptNumber.LAYER, numbers_to_keep(calculation.design))
            if was_exported:  # the same numbers, so the album still stands
                self._exported = project.workspace.source()
            self.session.inform(self.say("ui.numbers_kept"))

    def _free_numbers(self) -> None:
        self.session.project.editor.replace_all(KeptNumber.LAYER, [])

    def _export(self) -> None:
        """From the layers as they stand now, never from results that may be stale."""
        project, with_pdf = self.session.project, self.with_pdf.isChecked()
        source = project.workspace.source()
        folder = project.workspace.path.parent / (self.folder.filePath() or _usual_folder(project))

        def work(progress: Progress) -> tuple[Export, bool]:
            calculation = calculate(source, lambda share: progress(0.15 * share))
            comparison = listed_comparison(store, source.path, calculation.design)
            done = export(
                calculation,
                folder,
                with_pdf,
                lambda share: progress(0.15 + 0.85 * share),
                comparison,
            )
            return done, has_errors(calculation.design.problems)

        job = self._jobs.start(
            self.say("action.export"), work, partial(self._on_end, source, folder)
        )
        job.progressChanged.connect(self._show_progress)
        self.refresh()

    def _show_progress(self, percent: float) -> None:
        self.progress.setValue(round(percent))

    def _on_end(
        self,
        source: Source,
        folder: Path,
        outcome: tuple[Export, bool] | None,
        fault: Exception | None,
    ) -> None:
        session = self.session
        self.progress.reset()
        if fault:
            session.complain(explain(fault, self.say))
        elif outcome:
            done, had_errors = outcome
            self._exported = None if had_errors else source
            if had_errors:
                session.complain(self.say("ui.exported_with_errors"))
            if done.lacks_note:
                session.inform(self.say("cli.no_lxml"))
            for path in done.kept[:1]:
                session.inform(self.say("cli.kept", path=path))
            if sheets := [path for path in done.written if path.match("sheets/*.dxf")]:
                AlbumDialog(self, sheets, folder, self.say).show()
                open_folder(folder)
        session.changed.emit()


def _contents(source: Source) -> object:
    """Saving gives new features their ids and another order, and changes nothing else."""
    rows = {
        name: Counter(
            (
                record.geometry and record.geometry.wkb,
                *(v for k, v in record.values.items() if k != "fid"),
            )
            for record in records
        )
        for name, records in source.tables.items()
    }
    return source.path, source.settings, rows


def _usual_folder(project: OpenProject) -> Path:
    path = project.workspace.path
    return path.with_name(f"{path.stem}-album")
