"""Proposed routes, as ordinary features: the ends that are missing, then sewers, then mains."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from hydraulics.inputs.features import XY, SewerNode, SewerPipe, Street, WaterNode, WaterPipe
from hydraulics.problems import ERROR, Progress, Report, no_progress, part_of
from hydraulics.routing.ends import Edge, Site
from hydraulics.routing.known_ground import on_known_ground
from hydraulics.routing.mains import beyond_reach, propose_mains
from hydraulics.routing.sewers.proposal import propose_sewers
from hydraulics.site.streets_between import streets_between
from hydraulics.site.town import FAR_FROM_NETWORK_M, Town, survey_town
from styles.wording import Wording
from vodotrasa.pipeline import Source, read_inputs, read_norms
from vodotrasa.project.limits import WIDEST_ROUTED_KM
from vodotrasa.project.schema import Record
from vodotrasa.refusal import RefusalError

NETWORKS = ("water", "sewer")

_SEWERS_SHARE = 0.9  # of the time that both networks take
_MOST_NAMED = 5
_MOST_OF_THE_STREETS = 0.99


@dataclass(frozen=True)
class Routes:
    tables: dict[str, list[Record]] = field(default_factory=dict)  # new features, by layer
    remarks: list[str] = field(default_factory=list)  # what the user must know of them


def propose_routes(
    source: Source, network: str | None, say: Wording, progress: Progress = no_progress
) -> Routes:
    """With no network named: each that has its source or outfall, or both if neither has."""
    progress(0.0)
    routes = Routes()
    town = _with_streets(_surveyed(source), routes, say)
    ends = {"water": _sources(town), "sewer": _outfalls(town)}
    wanted = [network] if network else [one for one in NETWORKS if ends[one]] or list(NETWORKS)
    done = 0.0
    if "sewer" in wanted:
        done = _SEWERS_SHARE if "water" in wanted else 1.0
        town = _with_outfall(town, routes, say)
        town = _with_sewers(town, routes, part_of(progress, 0.0, done))
    if "water" in wanted:
        sources = _sources(town) or [_proposed_station(town, routes, say)]
        _add_mains(town, sources, routes, say, part_of(progress, done, 1.0))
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


def _with_sewers(town: Town, routes: Routes, progress: Progress) -> Town:
    found = propose_sewers(town, progress)
    routes.tables[SewerPipe.LAYER] = [
        *(Record(0, line, {}) for line in found.gravity),
        *(Record(0, line, {"kind": "pressure"}) for line in found.pressure),
    ]
    new = (SewerPipe(0, line) for line in (*found.gravity, *found.pressure))
    return replace(town, layers=replace(town.layers, sewer_pipes=(*town.layers.sewer_pipes, *new)))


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
