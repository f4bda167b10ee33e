"""Proposed routes, as ordinary features: the ends that are missing, then sewers, then mains."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import shapely

from hydraulics.inputs.features import (
    XY,
    SewerNode,
    StormNode,
    Street,
    WaterNode,
    WaterPipe,
)
from hydraulics.inputs.network import GravityNetwork
from hydraulics.networks import FOUL, STORM
from hydraulics.problems import ERROR, Progress, Report, no_progress, part_of
from hydraulics.routing.ends import Edge, Site
from hydraulics.routing.known_ground import on_known_ground
from hydraulics.routing.mains import beyond_reach, propose_mains
from hydraulics.routing.sewers.proposal import propose_sewers, with_proposal
from hydraulics.site.streets_between import streets_between
from hydraulics.site.town import FAR_FROM_NETWORK_M, Town, survey_town
from hydraulics.storm.rain import missing_of_rain
from styles.wording import Wording
from vodotrasa.pipeline import Source, read_inputs, read_norms
from vodotrasa.project.limits import WIDEST_ROUTED_KM
from vodotrasa.project.schema import Record
from vodotrasa.refusal import RefusalError

NETWORKS = ("water", "sewer", "storm")

_WORK = {
    "sewer": 9,
    "storm": 9,
    "water": 1,
}  # in the order of routing, with the time that each takes
# Where no rain is typed. It weighs routes, and sizes nothing.
_STAND_IN_RAIN: dict[str, Any] = {"q20": 80.0, "n": 0.7, "period_years": 1.0}
_MOST_NAMED = 5
_MOST_OF_THE_STREETS = 0.99


@dataclass(frozen=True)
class Routes:
    tables: dict[str, list[Record]] = field(default_factory=dict)  # new features, by layer
    remarks: list[str] = field(default_factory=list)  # what the user must know of them


def propose_routes(
    source: Source, network: str | None, say: Wording, progress: Progress = no_progress
) -> Routes:
    """With no network named: each that has its source or outfall, or both if neither has.

    The storm sewers come with them where the rain is set.
    """
    progress(0.0)
    routes = Routes()
    town = _with_streets(_surveyed(source), routes, say)
    ends = {"water": _sources(town), "sewer": _outfalls(town)}
    wanted = [network] if network else [one for one in ends if ends[one]] or list(ends)
    if not (network or missing_of_rain(town.settings.storm)):
        wanted.append("storm")
    whole, done = sum(_WORK[name] for name in wanted), 0
    for name in (name for name in _WORK if name in wanted):
        own = part_of(progress, done / whole, (done := done + _WORK[name]) / whole)
        if name == "sewer":
            town = _with_sewers(_with_outfall(town, routes, say), FOUL, routes, own)
        elif name == "storm":
            town = _with_storm_sewers(town, routes, say, own)
        else:
            sources = _sources(town) or [_proposed_station(town, routes, say)]
            _add_mains(town, sources, routes, say, own)
    progress(1.0)
    return routes


def _surveyed(source: Source) -> Town:
    report = Report()
    settings, layers, dem = read_inputs(source, report)
    town = survey_town(
        layers, settings.design, read_norms(source, settings), dem, source.crs, report
    )
    if report.has_errors:
        raise RefusalError("mend_first", [p for p in report.problems if p.severity == ERROR])
    if not (layers.streets or town.blocks):
        raise RefusalError("no_streets")
    shapes = [one.geometry for one in (*layers.streets, *layers.districts, *layers.blocks)]
    across_km = np.ptp(shapely.total_bounds(shapes).reshape(2, 2), axis=0).max() / 1000
    if across_km > WIDEST_ROUTED_KM:
        raise RefusalError("too_wide_to_route", across=across_km, limit=WIDEST_ROUTED_KM)
    return town


def _with_streets(town: Town, routes: Routes, say: Wording) -> Town:
    streets = town.layers.streets
    if not streets:
        streets = tuple(Street(fid, line) for fid, line in enumerate(streets_between(town.blocks)))
        routes.remarks.append(say("route.between_blocks"))
    if not streets:
        raise RefusalError("no_streets")
    known = on_known_ground(streets, town.terrain)
    if not known:
        raise RefusalError("no_terrain")
    whole_m, known_m = (sum(one.geometry.length for one in some) for some in (streets, known))
    if known_m < _MOST_OF_THE_STREETS * whole_m:
        routes.remarks.append(say("route.beyond_ground", percent=100 * (1 - known_m / whole_m)))
    return replace(town, layers=replace(town.layers, streets=known))


def _sources(town: Town) -> list[XY]:
    return [node.position for node in town.layers.water_nodes if node.kind != "junction"]


def _outfalls(town: Town) -> list[XY]:
    return [node.position for node in town.layers.sewer_nodes if node.kind == "outfall"]


def _with_outfall(town: Town, routes: Routes, say: Wording) -> Town:
    if _outfalls(town):
        return town
    site, share = Edge(town).outfall(_sources(town))
    point = shapely.Point(site.position)
    routes.tables[SewerNode.LAYER] = [Record(0, point, {"kind": "outfall"})]
    routes.remarks.append(say("route.outfall", where=_where(site, say), percent=100 * share))
    nodes = (*town.layers.sewer_nodes, SewerNode(0, point, kind="outfall"))
    return replace(town, layers=replace(town.layers, sewer_nodes=nodes))


def _proposed_station(town: Town, routes: Routes, say: Wording) -> XY:
    edge = Edge(town)
    outfalls = _outfalls(town) or [edge.outfall(())[0].position]
    site = edge.water_station(outfalls)
    point = shapely.Point(site.position)
    routes.tables[WaterNode.LAYER] = [Record(0, point, {"kind": "station"})]
    gap_m = point.distance(shapely.MultiPoint(outfalls))
    routes.remarks.append(say("route.station", where=_where(site, say), distance=gap_m))
    return site.position


def _where(site: Site, say: Wording) -> str:
    east, north = site.position
    key = "route.by_river" if site.is_by_river else "route.at_edge"
    return say(key, east=east, north=north, ground=site.ground_m)


def _with_sewers(town: Town, network: GravityNetwork, routes: Routes, progress: Progress) -> Town:
    found = propose_sewers(town, progress, network)
    routes.tables[network.pipe.LAYER] = [
        *(Record(0, line, {}) for line in found.gravity),
        *(Record(0, line, {"kind": "pressure"}) for line in found.pressure),
    ]
    return with_proposal(town, found, network)


def _with_storm_sewers(town: Town, routes: Routes, say: Wording, progress: Progress) -> Town:
    """Of the outfalls that are proposed, only those that a sewer reaches are kept."""
    if missing_of_rain(town.settings.storm):
        routes.remarks.append(say("route.no_rain"))
        storm = replace(town.settings.storm, **_STAND_IN_RAIN)
        town = replace(town, settings=replace(town.settings, storm=storm))
    if any(node.kind == "outfall" for node in town.layers.storm_nodes):
        return _with_sewers(town, STORM, routes, progress)
    sites = Edge(town).storm_outfalls()
    new = (StormNode(0, shapely.Point(site.position), kind="outfall") for site in sites)
    town = replace(town, layers=replace(town.layers, storm_nodes=(*town.layers.storm_nodes, *new)))
    town = _with_sewers(town, STORM, routes, progress)
    laid = shapely.GeometryCollection([pipe.geometry for pipe in town.layers.storm_pipes])
    reach_m = 2 * town.settings.town.join_tolerance_m
    used = [site for site in sites if laid.distance(shapely.Point(site.position)) <= reach_m]
    routes.tables[StormNode.LAYER] = [
        Record(0, shapely.Point(site.position), {"kind": "outfall"}) for site in used
    ]
    by_river = len([site for site in used if site.is_by_river])
    routes.remarks.append(say("route.storm_outfalls", count=len(used), by_river=by_river))
    return town


def _add_mains(
    town: Town, sources: list[XY], routes: Routes, say: Wording, progress: Progress
) -> None:
    mains = propose_mains(town, sources, progress)
    routes.tables[WaterPipe.LAYER] = [Record(0, line, {}) for line in mains]
    if far := beyond_reach(town, mains):
        names = ", ".join(one.label for one in far[:_MOST_NAMED])
        routes.remarks.append(
            say("route.beyond_reach", count=len(far), names=names, limit=FAR_FROM_NETWORK_M)
        )
