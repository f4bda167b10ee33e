"""The steps that fill the project: the file, the genplan, the ground, the town, the networks."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from qgis.PyQt.QtWidgets import (
    QComboBox,
    QFileDialog,
    QFormLayout,
    QProgressBar,
    QPushButton,
    QWidget,
)

from hydraulics.inputs.declared import declarations
from hydraulics.inputs.features import WaterFitting
from hydraulics.inputs.network import Network
from hydraulics.networks import FOUL, PIPE_LAYERS, STORM, WATER
from qgis_plugin import store
from qgis_plugin.dialogs.album import open_folder
from qgis_plugin.dialogs.common import paragraph
from qgis_plugin.dialogs.new_project import NewProjectDialog
from qgis_plugin.dialogs.placing import PlacingDialog
from qgis_plugin.dialogs.settings import SettingsDialog
from qgis_plugin.dock.importer import Importer, ask_for_file
from qgis_plugin.dock.page import Page
from qgis_plugin.dock.reading import add_reader, add_traced
from qgis_plugin.number_boxes import NumberSpinBox
from qgis_plugin.session import OpenProject
from qgis_plugin.tasks import JobRunner, explain
from qgis_plugin.tools.changing import FeatureTool
from qgis_plugin.tools.reading import BlockTool, FollowTool, LevelsTool, StreetTool, bitmap_of
from vodotrasa.commands import open_catalogues
from vodotrasa.importing.readers import file_patterns
from vodotrasa.project.packing import pack_project
from vodotrasa.project.rasters import link_to, open_placed
from vodotrasa.refusal import RefusalError
from vodotrasa.routing import Routes, propose_routes
from vodotrasa.tracing.proposals import Traced, all_blocks, new_streets


def _has(project: OpenProject, layer: str, field: str = "", *values: str) -> bool:
    """Whether the layer has a feature; or one with the field filled, or set to one of `values`."""
    found = (
        record.values.get(field) if field else True for record in project.workspace.records(layer)
    )
    return any(value in values if values else value for value in found)


class ProjectPage(Page):
    NAME = "project"

    def build(self) -> None:
        self._jobs, self._importer = JobRunner(), Importer(self)
        self.add_button(
            "new", "mActionFileNew", lambda: NewProjectDialog(self, self.session).open()
        )
        self.add_button("open", "mActionFileOpen", self._open)
        self._needs_project = [
            self.add_button("settings", "mActionOptions", self._settings),
            self.add_button("import", "mActionAddOgrLayer", self._importer.ask_for_any_file),
            self.add_button("catalogues", "mActionOpenTable", self._catalogues),
            self.add_button("pack", "mActionSharingExport", self._pack),
        ]
        self._name = paragraph(colour="gray")
        self.column.addWidget(self._name)

    def is_done(self, project: OpenProject) -> bool:
        return True

    def refresh(self) -> None:
        project = self.session.current
        for action in self._needs_project:
            action.setEnabled(project is not None)
        self._name.setText(
            f"{project.workspace.path.name}, {project.workspace.qgis_crs.description()}"
            if project
            else ""
        )

    def shut(self) -> None:
        self._jobs.close()

    def _open(self) -> None:
        if path := ask_for_file(self, "open", "*.gpkg"):
            self.session.open(path)

    def _settings(self) -> None:
        SettingsDialog(self, self.session.project.workspace).open()

    def _catalogues(self) -> None:
        workspace = self.session.project.workspace
        folder = open_catalogues(store, workspace.path)
        workspace.change_settings({"files.catalogues": link_to(folder, workspace.path)})
        open_folder(folder)

    def _pack(self) -> None:
        project = self.session.project.workspace.path
        name, _ = QFileDialog.getSaveFileName(
            self, self.say("action.pack"), str(project.with_suffix(".zip")), "ZIP (*.zip)"
        )
        if not name or not self.session.save():
            return
        target = Path(name if name.lower().endswith(".zip") else f"{name}.zip")

        def ended(missing: list[str] | None, fault: Exception | None) -> None:
            if fault:
                self.session.complain(explain(fault, self.say))
            elif missing:
                self.session.complain(
                    self.say("ui.packed_without", path=target, names=", ".join(missing))
                )
            elif missing is not None:
                self.session.inform(self.say("ui.packed", path=target))

        self._jobs.start(
            self.say("action.pack"), lambda _: pack_project(store, project, target), ended
        )


class GenplanPage(Page):
    NAME = "genplan"

    def build(self) -> None:
        self.add_button("place_scan", "mActionAddImage", self._place_scan)
        self.add_button("add_genplan", "mActionAddRasterLayer", self._add_placed)

    def is_done(self, project: OpenProject) -> bool:
        files = project.workspace.settings.files
        traced = any(_has(project, layer) for layer in ("streets", "blocks", *PIPE_LAYERS))
        return bool(files.genplan or files.drawing or traced or project.workspace.foreign_layers())

    def _place_scan(self, path: Path | None = None) -> None:
        if path := path or ask_for_file(
            self, "place_scan", "*.png *.jpg *.jpeg *.tif *.tiff *.pdf"
        ):
            dialog = PlacingDialog(self, self.session.project.workspace, path)
            dialog.accepted.connect(self.session.zoom_to_all)
            dialog.open()

    def _add_placed(self) -> None:
        path = ask_for_file(self, "add_genplan", file_patterns("genplan"))
        if path is None:
            return
        workspace = self.session.project.workspace
        if path.suffix.lower() in (".dxf", ".dwg"):
            Importer(self).add_drawing(path)
            return
        try:
            open_placed(store.open_raster, path)
        except RefusalError as refusal:
            if refusal.code != "raster_not_placed":
                raise
            self._place_scan(path)
            return
        link = link_to(path, workspace.path)
        workspace.change_settings({"files.genplan": link, "files.genplan_crs": ""})
        self.session.zoom_to_all()


class TerrainPage(Page):
    NAME = "terrain"

    def build(self) -> None:
        metres = f" {self.say('unit.m')}"
        self.level = NumberSpinBox(minimum=-450, maximum=6000, value=100, suffix=metres)
        self.interval = NumberSpinBox(minimum=-100, maximum=100, value=1, suffix=metres)
        add_reader(self, "follow_contour", FollowTool, "contours", self._values, self._step_on)
        self.add_tracer("contour", "contours", self._values, self._step_on)
        add_reader(self, "level_contours", LevelsTool, "contours", self._steps, self._levelled)
        self.add_tracer("spot_height", "spot_heights", self._values)
        self.add_button("add_dem", "mActionAddRasterLayer", Importer(self).add_dem)
        form = QFormLayout()
        form.addRow(self.say("ui.next_level"), self.level)
        form.addRow(self.say("ui.interval"), self.interval)
        self.column.addLayout(form)

    def is_done(self, project: OpenProject) -> bool:
        contours, spots = (
            len(project.workspace.records(name)) for name in ("contours", "spot_heights")
        )
        return bool(project.workspace.settings.files.terrain) or 2 * contours + spots >= 3

    def _values(self) -> dict[str, object]:
        return {"elevation_m": self.level.value()}

    def _steps(self) -> dict[str, object]:
        return {**self._values(), "interval_m": self.interval.value()}

    def _levelled(self, count: int) -> None:
        first_m = self.level.value()
        last_m = first_m + (count - 1) * self.interval.value()
        self.session.inform(self.say("trace.levelled", count=count, first=first_m, last=last_m))

    def _step_on(self, fid: int) -> None:
        traced_m = self.level.value()
        back = partial(self.level.setValue, traced_m)
        forth = partial(self.level.setValue, traced_m + self.interval.value())
        self.session.project.editor.history.follow_last_step(back, forth)
        forth()


class TownPage(Page):
    NAME = "town"

    def build(self) -> None:
        self._jobs = JobRunner()
        self.add_tracer(
            "district", "districts", added=partial(self.session.ask_about_new, "districts")
        )
        self.add_button("find_blocks", "mActionSelectAll", self._find_blocks)
        add_reader(self, "read_block", BlockTool, "blocks")
        self.add_tracer("block", "blocks")
        self.add_button("find_streets", "mIconSnappingSegment", self._find_streets)
        self.add_tracer("street", "streets")
        ask = partial(self.session.ask_about_new, "utilities")
        add_reader(self, "follow_utility", FollowTool, "utilities", added=ask)
        self.add_tracer("utility", "utilities", added=ask)
        self.add_tracer(
            "consumer", "consumers", added=partial(self.session.ask_about_new, "consumers")
        )
        self.add_tracer(
            "lone_station", "stations", added=partial(self.session.ask_about_new, "stations")
        )

    def is_done(self, project: OpenProject) -> bool:
        sources = (
            ("districts", "population"),
            ("districts", "density_per_ha"),
            ("consumers", "population"),
        )
        return any(_has(project, *source) for source in (*sources, ("water_nodes", "demand_ls")))

    def shut(self) -> None:
        self._jobs.close()

    def _find_blocks(self) -> None:
        project = self.session.project
        source, bitmap = project.workspace.source(), bitmap_of(project.workspace)

        def ended(traced: Traced | None, fault: Exception | None) -> None:
            if fault:
                self.session.complain(explain(fault, self.say))
            elif traced and self.session.current is project:
                with self.session.reporting():
                    add_traced(self.session, traced)

        self.session.inform(self.say("trace.seeking"))
        self._jobs.start(
            self.say("action.find_blocks"), partial(all_blocks, source, bitmap, self.say), ended
        )

    def _find_streets(self) -> None:
        add_traced(self.session, new_streets(self.session.project.workspace.source()))


class _NetworkPage(Page):
    NETWORK: Network
    NODES: tuple[str, ...] = ()  # the last is a plain node, which is put there for its data

    def build(self) -> None:
        self._jobs = JobRunner()
        nodes = self.NETWORK.node.LAYER
        add_reader(self, f"{self.NAME}_along", StreetTool, self.NETWORK.pipe.LAYER)
        self.add_tracer(f"{self.NAME}_pipe", self.NETWORK.pipe.LAYER)
        for kind in self.NODES[:-1]:
            self.add_tracer(f"{self.NAME}_{kind}", nodes, partial(dict, kind=kind))
        ask = partial(self.session.ask_about_new, nodes)
        self.add_tracer(f"{self.NAME}_node", nodes, partial(dict, kind=self.NODES[-1]), ask)
        self.add_button(f"{self.NAME}_route", "mIconSnappingSegment", self._propose)
        self.progress, self.stop = QProgressBar(), QPushButton(self.say("action.cancel"))
        self.stop.clicked.connect(self._jobs.cancel)
        self._routing = QWidget(visible=False)
        row = QFormLayout(self._routing)
        row.setContentsMargins(0, 0, 0, 0)
        row.addRow(self.stop, self.progress)
        self.column.addWidget(self._routing)

    def is_done(self, project: OpenProject) -> bool:
        return _has(project, self.NETWORK.pipe.LAYER) and _has(
            project, self.NETWORK.node.LAYER, "kind", *self.NETWORK.end_kinds
        )

    def shut(self) -> None:
        self._jobs.close()

    def _propose(self) -> None:
        project = self.session.project
        source = project.workspace.source()

        def ended(proposed: Routes | None, fault: Exception | None) -> None:
            self._routing.hide()
            if fault:
                self.session.complain(explain(fault, self.say))
            elif proposed and self.session.current is project:
                with self.session.reporting():
                    project.editor.add_all(proposed.tables)
                    count = len(proposed.tables[self.NETWORK.pipe.LAYER])
                    told = self.say("ui.routed", count=count), *proposed.remarks
                    self.session.inform(" ".join(told))

        job = self._jobs.start(
            self.say(f"action.{self.NAME}_route"),
            lambda progress: propose_routes(source, self.NAME, self.say, progress),
            ended,
        )
        job.progressChanged.connect(self._show_progress)
        self.progress.setValue(0)
        self._routing.show()

    def _show_progress(self, percent: float) -> None:
        self.progress.setValue(round(percent))


class WaterPage(_NetworkPage):
    NETWORK, NAME = WATER, WATER.key
    NODES = "station", "tower", "junction"

    def build(self) -> None:
        super().build()
        for device in ("booster", "reducer"):
            self._add_device_button(device)
        self.fitting = QComboBox()
        for kind in next(f for f in declarations(WaterFitting) if f.name == "kind").choices:
            self.fitting.addItem(self.say(f"choice.{kind}"), kind)
        for action in ("add", "remove"):
            self.add_tracer(f"{action}_fitting", WaterFitting.LAYER, partial(self._fitting, action))
        form = QFormLayout()
        form.addRow(self.say("ui.fitting"), self.fitting)
        self.column.addLayout(form)

    def _fitting(self, action: str) -> dict[str, object]:
        return {"kind": self.fitting.currentData(), "action": action}

    def _add_device_button(self, device: str) -> None:
        def put(layer: str, fid: int) -> None:
            if layer == "water_pipes":
                self.session.project.editor.change(layer, fid, {"device": device})

        def start() -> None:
            self.session.use(FeatureTool, action, put)

        action = self.add_button(f"water_{device}", "mActionCapturePoint", start, checkable=True)


class SewerPage(_NetworkPage):
    NETWORK, NAME = FOUL, FOUL.key
    NODES = "outfall", "station", "manhole"


class StormPage(_NetworkPage):
    NETWORK, NAME = STORM, STORM.key
    IS_OPTIONAL = True
    NODES = "outfall", "station", "manhole"

    def build(self) -> None:
        self.add_button("storm_rain", "mActionOptions", self._type_rain)
        super().build()

    def _type_rain(self) -> None:
        SettingsDialog(self, self.session.project.workspace, STORM.key).open()
