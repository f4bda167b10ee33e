"""Runs each stage of a design on the input that it needs, and under the errors that touch it.

A stage sees only its own layers, so that after an edit elsewhere its last result serves again.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from hydraulics.crossings.clearances import check_crossings, dips_needed, with_mains_at
from hydraulics.crossings.giving_way import Dip
from hydraulics.crossings.keeping_off import KeepOff
from hydraulics.crossings.other_sewers import Laid
from hydraulics.demand.unpiped import Unpiped, design_unpiped
from hydraulics.detailing.design import Detailing, detail_network
from hydraulics.detailing.wells import WellKit
from hydraulics.gravity.design import SewerDesign, design_sewers
from hydraulics.inputs.features import (
    Layers,
    LoneStation,
    PipeFeature,
    SewerPipe,
    WaterNode,
)
from hydraulics.inputs.kept_numbers import HYDRANT, RING, WATER_NODE, WELL
from hydraulics.inputs.network import Network
from hydraulics.inputs.norms import Norms
from hydraulics.inputs.settings import Settings
from hydraulics.networks import (
    FOUL,
    GRAVITY_NETWORKS,
    NETWORKS,
    STORM,
    WATER,
    network_of,
    pipe_layers_but,
)
from hydraulics.problems import ERROR, NOTE, WARNING, Place, Problem, Report
from hydraulics.recall import Recall
from hydraulics.site.doubts.town import question_town
from hydraulics.site.terrain import Dem
from hydraulics.site.town import Town, survey_town
from hydraulics.station.brief import Brief, lone_briefs, sewage_briefs, water_briefs
from hydraulics.station.design import Station, design_station, pumping_of
from hydraulics.storm.catchments import check_surfaces
from hydraulics.storm.design import Storm, finish_storm
from hydraulics.storm.rain import check_rain
from hydraulics.water.check_mode import checked
from hydraulics.water.design import WaterDesign, design_water, reporting_failure
from hydraulics.water.review import WaterReview, review_water

_WATER_LAYERS = "water_pipes", "water_nodes", "districts", "consumers", "kept_numbers"
_DETAILING_LAYERS = "water_fittings", "districts", "streets", "utilities", "kept_numbers"
_MOST_GIVING_ROUNDS = 6
_SETTINGS = "settings"  # a setting's problem has this for its layer, and the key for its feature


class Stages:
    """Errors stop a network, but only once its tracing is checked: one run tells of everything."""

    def __init__(self, report: Report, recall: Recall) -> None:
        self._common, self._recall = report, recall
        self._reports: dict[Network, Report] = {}
        self._inherited: dict[Network, int] = {}
        self._detailing_problems: list[Problem] = []

    def survey_town(
        self, layers: Layers, settings: Settings, norms: Norms, dem: Dem | None, crs: str
    ) -> Town:
        common = self._common
        town = survey_town(layers, settings, norms, dem, crs, common, self._recall)
        question_town(town, common, self._recall)
        for network in NETWORKS:
            touching = [problem for problem in common.problems if _touches(problem, network)]
            self._inherited[network] = len(touching)
            self._reports[network] = report = Report(touching, common.progress)
            if (nodes := network.nodes_in(layers)) and not network.pipes_in(layers):
                report.warn(
                    "nodes_without_pipes", nodes[0].LAYER, nodes[0], pipes=network.pipe.LAYER
                )
        if layers.storm_pipes:
            check_rain(settings.storm, self._reports[STORM])
            check_surfaces(town, self._reports[STORM])
        common.progress(0.2)
        return town

    def design_unpiped(self, town: Town) -> Unpiped | None:
        layers, report = town.layers, self._reports[WATER]
        if any(network.pipes_in(layers) for network in NETWORKS) or report.has_errors:
            return None
        unpiped = design_unpiped(town, report)
        if not (unpiped or layers.stations or report.has_errors or self._common.has_errors):
            self._common.error("no_pipes", WATER.pipe.LAYER, Place(""))
        return unpiped

    def design_water(self, town: Town) -> WaterDesign | None:
        water = self._recall.reported((), self._reports[WATER], design_water, _for_water(town))
        self._common.progress(0.6)
        return water

    def design_water_stations(self, town: Town, water: WaterDesign | None) -> tuple[Station, ...]:
        briefs = water_briefs(water) if water else ()
        return tuple(self._station(town, brief, self._reports[WATER]) for brief in briefs)

    def check_on_real_pumps(
        self, town: Town, water: WaterDesign | None, stations: Sequence[Station]
    ) -> WaterDesign | None:
        if water is None or town.settings.water.mode != "check":
            return water
        report = self._reports[WATER]
        return self._recall.reported((), report, _in_check_mode, _for_water(town), water, stations)

    def review_water(self, town: Town, water: WaterDesign | None) -> WaterReview | None:
        if water is None:
            return None
        return self._recall.reported(
            (), self._reports[WATER], review_water, _for_water(town), water
        )

    def detail_water(self, town: Town, water: WaterDesign | None) -> Detailing | None:
        """As it would be with no sewer in its way."""
        return self._detailed(town, water, {}, round_number=0) if water else None

    def let_mains_give_way(
        self,
        town: Town,
        water: WaterDesign | None,
        detailing: Detailing | None,
        sewers: Sequence[SewerDesign],
    ) -> tuple[Detailing | None, tuple[SewerDesign, ...]]:
        """A main that dips beside a well lowers the well, and may so come down on another sewer."""
        dips: dict[int, tuple[Dip, ...]] = {}
        for number in range(1, _MOST_GIVING_ROUNDS):
            needed = [dip for one in sewers for dip in dips_needed(town, one.grades, one.obstacles)]
            if not (water and needed):
                break
            for main, dip in needed:
                dips[main] = (*dips.get(main, ()), dip)
            detailing = self._detailed(town, water, dict(dips), number)
            sewers = [
                replace(s, obstacles=with_mains_at(s.obstacles, detailing.lays)) for s in sewers
            ]
        self._reports[WATER].problems += self._detailing_problems
        return detailing, tuple(self._with_crossings(town, sewer) for sewer in sewers)

    def design_sewers(
        self, town: Town, water: WaterDesign | None, detailing: Detailing | None
    ) -> tuple[SewerDesign, ...]:
        """The storm sewers first: they must stay above the river, so the foul ones give way."""
        self._common.progress(0.7)
        lays, sewers = detailing.lays if detailing else (), list[SewerDesign]()
        for network in reversed(GRAVITY_NETWORKS):
            report, recall = self._reports[network], self._recall.apart(network.key)
            others, laid = _lines_but(network, town), [one for s in sewers for one in s.laid]
            if network is STORM:
                laid = self._levelled_foul_sewers(town)
            if sewer := design_sewers(town, network, others, water, lays, report, recall, laid):
                sewers = [sewer, *(earlier.beside(sewer.laid) for earlier in sewers)]
        return tuple(sewers)

    def _levelled_foul_sewers(self, town: Town) -> list[Laid]:
        """Those whose levels are typed cannot give way, so the storm sewers must."""
        if not (town.layers.storm_pipes and any(map(_is_levelled, town.layers.sewer_pipes))):
            return []
        report, recall = Report(list(self._reports[FOUL].problems)), self._recall.apart("levelled")
        foul = design_sewers(town, FOUL, _lines_but(FOUL, town), None, (), report, recall)
        return [one for one in foul.laid if _is_levelled(one.pipe.feature)] if foul else []

    def finish_storm(self, town: Town, sewers: Sequence[SewerDesign]) -> Storm | None:
        sewer = next((one for one in sewers if one.network is STORM), None)
        if sewer is None:
            return None
        alone = replace(sewer, obstacles=(), crossings=())
        return self._recall.reported((), self._reports[STORM], finish_storm, town.basis, alone)

    def design_sewage_stations(
        self, town: Town, sewers: Sequence[SewerDesign]
    ) -> tuple[Station, ...]:
        briefs = [(sewer.network, one) for sewer in sewers for one in sewage_briefs(town, sewer)]
        stations = []
        for number, (network, brief) in enumerate(briefs):
            self._common.progress(0.9 + 0.1 * number / len(briefs))
            stations.append(self._station(town, brief, self._reports[network]))
        return tuple(stations)

    def design_lone_stations(self, town: Town) -> tuple[Station, ...]:
        errors = (problem for problem in self._common.problems if problem.severity == ERROR)
        if any(error.layer in (LoneStation.LAYER, _SETTINGS) for error in errors):
            return ()
        return tuple(
            self._station(town, one, self._common) for one in lone_briefs(town, self._common)
        )

    def problems(self) -> tuple[Problem, ...]:
        """Of all the stages, the gravest first."""
        found = list(self._common.problems)
        for network, report in self._reports.items():
            found += report.problems[self._inherited[network] :]
        self._common.progress(1.0)
        return tuple(sorted(found, key=lambda one: (ERROR, WARNING, NOTE).index(one.severity)))

    def _detailed(
        self, town: Town, water: WaterDesign, dips: Mapping[int, Sequence[Dip]], round_number: int
    ) -> Detailing:
        """Only the last round's problems are told."""
        seen = town.with_numbers_of(WATER_NODE, WELL, HYDRANT).seen_in(*_DETAILING_LAYERS)
        barred = tuple(KeepOff(town, _lines_but(WATER, town)).spans_on(water.graph.pipes))
        kit, own = self._recall.result((), WellKit, town.norms), Report()
        detailing = self._recall.reported(
            round_number, own, detail_network, seen, water, barred, dips, kit
        )
        self._detailing_problems = own.problems
        return detailing

    def _with_crossings(self, town: Town, sewer: SewerDesign) -> SewerDesign:
        report = self._reports[sewer.network]
        crossings = check_crossings(town, sewer.graph, sewer.grades, sewer.obstacles, report)
        return replace(sewer, crossings=tuple(crossings))

    def _station(self, town: Town, brief: Brief, report: Report) -> Station:
        slot = brief.layer, brief.node, brief.name
        return self._recall.reported(slot, report, design_station, town.basis, brief)


def _is_levelled(pipe: SewerPipe) -> bool:
    return pipe.invert_start_m is not None and pipe.invert_end_m is not None


def _for_water(town: Town) -> Town:
    return town.with_numbers_of(WATER_NODE, WELL, RING).seen_in(*_WATER_LAYERS)


def _lines_but(network: Network, town: Town) -> tuple[PipeFeature, ...]:
    return tuple(line for layer in pipe_layers_but(network) for line in getattr(town.layers, layer))


def _touches(problem: Problem, network: Network) -> bool:
    """All do, but those of another network's layers or settings and of a station alone."""
    if problem.layer == _SETTINGS:
        group = problem.feature.partition(".")[0]
        return group == network.key or all(group != other.key for other in NETWORKS)
    return problem.layer != LoneStation.LAYER and network_of(problem.layer) in (None, network)


def _in_check_mode(
    town: Town, water: WaterDesign, stations: Sequence[Station], report: Report
) -> WaterDesign | None:
    for station in stations:
        if station.plant is None:
            report.error("check_needs_pump", WaterNode.LAYER, station.brief.place)
    with reporting_failure(water.graph, report):
        by_node = {
            one.brief.node or 0: pumping_of(one.plant, water) for one in stations if one.plant
        }
        pumping = {
            name: {node: own[name] for node, own in by_node.items() if name in own}
            for name in water.regimes
        }
        return None if report.has_errors else checked(town, water, pumping)
    return None
