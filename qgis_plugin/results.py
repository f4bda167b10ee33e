"""Keeps the calculation and its layers up to date with the workspace."""

from __future__ import annotations

from contextlib import suppress

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from hydraulics.problems import Progress
from hydraulics.recall import Recall
from hydraulics.station.day import PumpedDay, pumped_day
from hydraulics.water.day import DAY
from hydraulics.water.regimes import PEAK
from qgis_plugin import store
from qgis_plugin.adapter import features_for
from qgis_plugin.forms import set_up_results
from qgis_plugin.styling import dress
from qgis_plugin.tasks import JobRunner, explain
from qgis_plugin.workspace import Workspace
from styles.qgis_styles import THEMES
from styles.wording import Wording
from vodotrasa.pipeline import Calculation, calculate
from vodotrasa.project.materials import naming_materials
from vodotrasa.project.schema import Record
from vodotrasa.project.store import Tables
from vodotrasa.refusal import RefusalError
from vodotrasa.results.document import results_of
from vodotrasa.results.layers import RESULT_SHAPES, hour_tables, result_tables
from vodotrasa.workbench.listings import Listing, listings

_FADE_MS = 600  # fading redraws the whole map, which a quick recalculation is spared
_STALE_OPACITY = 0.3
_FIELD_TYPES = {str: "string(0)", int: "integer", float: "double"}  # a text of any length


class Results(QObject):
    """The layers on the map live in memory, since they may come from unsaved edits.

    The project file gets them only when they match what is saved in it.
    """

    changed = pyqtSignal()
    progressed = pyqtSignal(float)

    def __init__(self, workspace: Workspace, is_automatic: bool) -> None:
        super().__init__()
        self.calculation: Calculation | None = None
        self.failure = ""
        self.is_stale = True
        self.is_automatic = is_automatic
        self.regime, self.theme = PEAK, THEMES[0]
        self.hour = 0  # shown while the regime is the day
        self._workspace, self._jobs = workspace, JobRunner()
        self._tables: Tables = {}
        self._filled: dict[str, list[Record]] = {}  # by the layer's id
        self._listings: dict[str, Listing] | None = None
        # One edit sends many signals, and in the middle of it the layers must not be read.
        self._timer = QTimer(self, singleShot=True, interval=0, timeout=self._follow)
        self._fading = QTimer(self, singleShot=True, interval=_FADE_MS, timeout=self._fade)
        workspace.changed.connect(self._on_edit)
        self._on_edit()

    @property
    def is_running(self) -> bool:
        return self._jobs.job is not None

    @property
    def regimes(self) -> list[str]:
        water = self.calculation and self.calculation.design.water
        regimes = list(water.regimes) if water else []
        return [*regimes, DAY] if self.pumped_day else regimes

    @property
    def pumped_day(self) -> PumpedDay | None:
        design = self.calculation.design if self.calculation else None
        return pumped_day(design.water, design.stations) if design and design.water else None

    @property
    def say(self) -> Wording:
        """With the names of the project's own materials."""
        say = self._workspace.say
        if self.calculation is None:
            return say
        return Wording(naming_materials(say.language, self.calculation.design.town.norms))

    @property
    def listings(self) -> dict[str, Listing]:
        """The panel's tables, in the regime that the map shows."""
        if self._listings is None and self.calculation:
            design = self.calculation.design
            regime = design.water.regimes.get(self.regime) if design.water else None
            if self.regime == DAY and design.water and design.water.day:
                regime = design.water.day.regimes[self.hour]
            self._listings = listings(design, regime)
        return self._listings or {}

    def calculate(self) -> None:
        """Everything anew."""
        self._workspace.recall = Recall()
        self._follow()

    def _follow(self) -> None:
        self._timer.stop()
        source, say, recall = self._workspace.source(), self._workspace.say, self._workspace.recall

        def work(progress: Progress) -> tuple[Calculation, Tables]:
            done = calculate(source, progress, recall)
            return done, result_tables(done.design, results_of(done.design, done.crs_name, say))

        self._jobs.start(say("ui.calculating"), work, self._on_end).progressChanged.connect(
            self.progressed
        )
        self.changed.emit()

    def cancel(self) -> None:
        self._jobs.cancel()

    def show_regime(self, regime: str) -> None:
        self.regime = regime
        self._fill_layers()
        self.changed.emit()

    def show_hour(self, hour: int) -> None:
        self.hour = hour
        self._fill(self._hour_tables())
        self.changed.emit()

    def show_theme(self, theme: str) -> None:
        self.theme = theme
        for name in self._tables:
            dress(self._layer(name), name, self._workspace.say, theme)

    def close(self) -> None:
        self._workspace.changed.disconnect(self._on_edit)
        self._timer.stop()
        self._fading.stop()
        self._jobs.close()

    def _on_edit(self) -> None:
        self._jobs.abandon()
        if self.is_automatic:
            self._timer.start()
        self._mark_stale(True)
        self.changed.emit()

    def _on_end(self, outcome: tuple[Calculation, Tables] | None, fault: Exception | None) -> None:
        workspace = self._workspace
        self.failure = explain(fault, workspace.say) if fault else ""
        if outcome:
            self.calculation, self._tables = outcome
            self.regime = self.regime if self.regime in self.regimes else PEAK
            self._fill_layers()
            self._mark_stale(False)
            if not workspace.is_modified:
                with suppress(RefusalError):  # a read-only project can still be calculated
                    store.store_results(workspace.path, self._tables, workspace.crs)
        self.changed.emit()

    def _mark_stale(self, is_stale: bool) -> None:
        self.is_stale = is_stale
        if not (is_stale and self.is_automatic):
            self._fade()
        elif not self._fading.isActive():
            self._fading.start()
        if self._shown_layers():
            name = self._workspace.say("group.stale_results" if is_stale else "group.results")
            self._workspace.group("results").setName(name)

    def _fade(self) -> None:
        self._fading.stop()
        opacity = _STALE_OPACITY if self.is_stale else 1.0
        for layer in self._shown_layers():
            if layer.opacity() != opacity:
                layer.setOpacity(opacity)
                layer.triggerRepaint()

    def _shown_layers(self) -> list[QgsVectorLayer]:
        return [layer for layer in map(self._workspace.find, RESULT_SHAPES) if layer is not None]

    def _hour_tables(self) -> Tables:
        water = self.calculation and self.calculation.design.water
        if self.regime != DAY or not water or not water.day:
            return {}
        return hour_tables(water, water.day, self.hour)

    def _fill_layers(self) -> None:
        self._fill({**self._tables, **self._hour_tables()})

    def _fill(self, tables: Tables) -> None:
        self._listings, say = None, self.say
        for name, records in tables.items():
            layer = self._layer(name)
            shown = [r for r in records if r.values.get("regime", self.regime) == self.regime]
            if self._filled.get(layer.id()) == shown:  # most edits leave most layers as they were
                continue
            self._filled[layer.id()] = shown
            set_up_results(layer, name, shown, say)
            layer.dataProvider().truncate()
            layer.dataProvider().addFeatures(features_for(layer, shown))
            layer.updateExtents()
            layer.triggerRepaint()

    def _layer(self, name: str) -> QgsVectorLayer:
        workspace, shape = self._workspace, RESULT_SHAPES[name]
        layer = workspace.find(name)
        if layer is None:
            fields = "&".join(f"field={n}:{_FIELD_TYPES[kind]}" for n, kind in shape.fields.items())
            uri = f"{shape.geometry_type}?crs=wkt:{workspace.crs}&{fields}"
            layer = QgsVectorLayer(uri, workspace.say(f"layer.{name}"), "memory")
            layer.setCustomProperty("skipMemoryLayersCheck", 1)
            layer.setReadOnly(True)
            dress(layer, name, workspace.say, self.theme)
            workspace.add(layer, name, "results")
        return layer
