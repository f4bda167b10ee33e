"""The one result that every sheet, layer and report is made from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from hydraulics.crossings.keeping_off import Barriers
from hydraulics.crossings.wells_on_lines import report_clashes
from hydraulics.detailing.design import Detailing, detail_network
from hydraulics.detailing.wells import WellKit
from hydraulics.gravity.design import SewerDesign, design_sewers
from hydraulics.inputs.features import Layers, LoneStation, SewerPipe, WaterNode, WaterPipe
from hydraulics.inputs.kept_numbers import HYDRANT, RING, WATER_NODE, WELL
from hydraulics.inputs.norms import Norms
from hydraulics.inputs.settings import Settings
from hydraulics.picks import Picked, resolve_picks
from hydraulics.problems import ERROR, NOTE, WARNING, Place, Problem, Report
from hydraulics.recall import AFRESH, Recall
from hydraulics.site.doubts.town import question_town
from hydraulics.site.terrain import Dem
from hydraulics.site.town import Town, survey_town
from hydraulics.station.brief import Brief, lone_briefs, sewage_briefs, water_briefs
from hydraulics.station.design import Station, design_station, pumping_of
from hydraulics.water.check_mode import checked
from hydraulics.water.design import WaterDesign, design_water, reporting_failure
from hydraulics.water.review import WaterReview, review_water

_WATER_LAYERS = "water_pipes", "water_nodes", "districts", "consumers", "kept_numbers"
_DETAILING_LAYERS = "water_fittings", "districts", "streets", "utilities", "kept_numbers"


@dataclass(frozen=True)
class Design:
    """A network is None where the project has none, or where it has errors."""

    town: Town
    water: WaterDesign | None
    review: WaterReview | None
    detailing: Detailing | None
    stations: tuple[Station, ...]
    sewer: SewerDesign | None
    picks: tuple[Picked, ...]
    problems: tuple[Problem, ...]

    def stations_in(self, layer: str) -> list[Station]:
        return [station for station in self.stations if station.brief.layer == layer]


def design_town(
    layers: Layers,
    settings: Settings,
    norms: Norms,
    dem: Dem | None,
    crs: str,
    common: Report,
    recall: Recall = AFRESH,
) -> Design:
    """`common` holds the problems found in reading the layers and settings."""
    town = survey_town(layers, settings, norms, dem, crs, common, recall)
    question_town(town, common, recall)
    if not (layers.water_pipes or layers.sewer_pipes or layers.stations or common.has_errors):
        common.error("no_pipes", WaterPipe.LAYER, Place(""))

    # Each network starts from the errors that touch it. They stop it, but only after its own
    # tracing has been checked, so that one run tells of everything.
    water_report = _report_for(common, but="sewer")
    sewer_report = _report_for(common, but="water")
    inherited = len(water_report.problems), len(sewer_report.problems)
    for pipes, nodes, report, layer in (
        (layers.water_pipes, layers.water_nodes, water_report, WaterPipe.LAYER),
        (layers.sewer_pipes, layers.sewer_nodes, sewer_report, SewerPipe.LAYER),
    ):
        if nodes and not pipes:
            report.warn("nodes_without_pipes", nodes[0].LAYER, nodes[0], pipes=layer)

    def station(brief: Brief, report: Report) -> Station:
        slot = brief.layer, brief.node, brief.name
        return recall.told(slot, report, design_station, town.basis, brief)

    common.progress(0.2)
    watered = town.with_numbers_of(WATER_NODE, WELL, RING).seen_in(*_WATER_LAYERS)
    water = recall.told((), water_report, design_water, watered)
    common.progress(0.6)
    stations = [station(brief, water_report) for brief in water_briefs(water)] if water else []
    if water and settings.water.mode == "check":
        water = recall.told((), water_report, _in_check_mode, watered, water, tuple(stations))
    review, detailing = None, None
    if water:
        review = recall.told((), water_report, review_water, watered, water)
        detailed = town.with_numbers_of(WATER_NODE, WELL, HYDRANT).seen_in(*_DETAILING_LAYERS)
        barred = tuple(Barriers(town, layers.sewer_pipes).spans_on(water.graph.pipes))
        kit = recall.of((), WellKit, town.norms)
        detailing = recall.told((), water_report, detail_network, detailed, water, barred, kit)
    common.progress(0.7)
    sewer = design_sewers(town, water, detailing.lays if detailing else (), sewer_report, recall)
    stations = stations if water else []
    briefs = list(sewage_briefs(town, sewer)) if sewer else []
    for number, brief in enumerate(briefs):
        common.progress(0.9 + 0.1 * number / len(briefs))
        stations.append(station(brief, sewer_report))
    if not any(
        p.severity == ERROR and p.layer in (LoneStation.LAYER, "settings") for p in common.problems
    ):
        stations += [station(brief, common) for brief in lone_briefs(town, common)]
    report_clashes(town, water, detailing, sewer, common)
    picks = resolve_picks(layers.picks, water, sewer, common)
    common.progress(1.0)

    problems = [
        *common.problems,
        *water_report.problems[inherited[0] :],
        *sewer_report.problems[inherited[1] :],
    ]
    problems.sort(key=lambda problem: (ERROR, WARNING, NOTE).index(problem.severity))
    return Design(town, water, review, detailing, tuple(stations), sewer, picks, tuple(problems))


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


def _report_for(common: Report, but: str) -> Report:
    """The problems so far, less those in the layers and settings of the other network."""
    return Report(
        [
            problem
            for problem in common.problems
            if not (problem.feature if problem.layer == "settings" else problem.layer).startswith(
                (but, LoneStation.LAYER)
            )
        ],
        common.progress,
    )
