"""The stages of a design, in order, and the one result that every sheet and report is made from."""

from __future__ import annotations

from dataclasses import dataclass

from hydraulics.crossings.wells_on_lines import report_wells_on_lines
from hydraulics.demand.unpiped import Unpiped
from hydraulics.detailing.design import Detailing
from hydraulics.gravity.design import SewerDesign
from hydraulics.inputs.features import Layers
from hydraulics.inputs.network import Network
from hydraulics.inputs.norms import Norms
from hydraulics.inputs.settings import Settings
from hydraulics.picks import Picked, resolve_picks
from hydraulics.problems import Problem, Report
from hydraulics.recall import AFRESH, Recall
from hydraulics.reconstruction.existing import check_existing
from hydraulics.reconstruction.review import review_existing
from hydraulics.site.terrain import Dem
from hydraulics.site.town import Town
from hydraulics.stages import Stages
from hydraulics.station.design import Station
from hydraulics.storm.design import Storm
from hydraulics.storm.inlets import InletPair
from hydraulics.water.design import WaterDesign
from hydraulics.water.review import WaterReview


@dataclass(frozen=True)
class Design:
    """A network is missing where the project has none, or where it has errors."""

    town: Town
    water: WaterDesign | None
    unpiped: Unpiped | None  # in place of the networks, where no pipes are traced
    review: WaterReview | None
    detailing: Detailing | None
    stations: tuple[Station, ...]
    sewers: tuple[SewerDesign, ...]
    picks: tuple[Picked, ...]
    problems: tuple[Problem, ...]
    storm: Storm | None = None  # what the storm sewers, among `sewers`, have besides

    def sewer_of(self, network: Network | None) -> SewerDesign | None:
        return next((sewer for sewer in self.sewers if sewer.network is network), None)

    def storm_of(self, sewer: SewerDesign) -> Storm | None:
        return None if sewer.network.is_foul else self.storm

    def new_inlets_of(self, sewer: SewerDesign) -> list[InletPair]:
        """Those on existing storm sewers are taken to be there."""
        storm, pipes = self.storm_of(sewer), sewer.graph.pipes
        inlets = storm.inlets if storm else ()
        return [pair for pair in inlets if not pipes[pair.section].feature.is_existing]

    def stations_in(self, layer: str) -> list[Station]:
        return [station for station in self.stations if station.brief.layer == layer]


def design_town(
    layers: Layers,
    settings: Settings,
    norms: Norms,
    dem: Dem | None,
    crs: str,
    report: Report,
    recall: Recall = AFRESH,
) -> Design:
    """`report` holds the problems found in reading the layers and settings."""
    check_existing(layers, report)
    stages = Stages(report, recall)
    town = stages.survey_town(layers, settings, norms, dem, crs)

    unpiped = stages.design_unpiped(town)
    water = stages.design_water(town)
    water_stations = stages.design_water_stations(town, water)
    water = stages.check_on_real_pumps(town, water, water_stations)
    review = stages.review_water(town, water)
    detailing = stages.detail_water(town, water)

    sewers = stages.design_sewers(town, water, detailing)
    storm = stages.finish_storm(town, sewers)
    detailing, sewers = stages.let_mains_give_way(town, water, detailing, sewers)
    sewage_stations = stages.design_sewage_stations(town, sewers)
    lone_stations = stages.design_lone_stations(town)

    review_existing(town, water, sewers, report, recall)
    report_wells_on_lines(town, water, detailing, sewers, report)
    picks = resolve_picks(layers.picks, water, sewers, report)
    stations = (*(water_stations if water else ()), *sewage_stations, *lone_stations)
    problems = stages.problems()
    return Design(town, water, unpiped, review, detailing, stations, sewers, picks, problems, storm)
