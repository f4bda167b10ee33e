"""Which networks, routes and stations an album shows. The note follows the same choice."""

from __future__ import annotations

from dataclasses import astuple, dataclass, replace
from typing import TYPE_CHECKING

from hydraulics.design import Design
from hydraulics.gravity.design import SewerDesign
from hydraulics.networks import GRAVITY_NETWORKS, WATER
from hydraulics.site.topology.graph import Route
from hydraulics.station.design import Station
from hydraulics.water.regimes import PEAK
from hydraulics.water.routes import route_through

if TYPE_CHECKING:  # the settings import the kinds of sheet, which import this
    from dxf_export.options import SheetSettings


@dataclass(frozen=True)
class Shown:
    water: bool = False
    sewers: bool = False
    stations: bool = False

    def overlaps(self, other: Shown) -> bool:
        return any(a and b for a, b in zip(astuple(self), astuple(other), strict=True))


EVERYTHING = Shown(water=True, sewers=True, stations=True)
PROJECTS = {
    "everything": EVERYTHING,
    "water_project": Shown(water=True),
    "sewer_project": Shown(sewers=True),
    "pump_station": Shown(stations=True),
}


def shown_parts(settings: SheetSettings) -> Shown:
    return PROJECTS[settings.project]


def shown_networks(design: Design, settings: SheetSettings) -> Design:
    """The design without the networks that the project leaves out, and without their problems."""
    shown, hidden = shown_parts(settings), set[str]()
    if not shown.water:
        design, hidden = replace(design, water=None, unpiped=None), set(WATER.layers)
    if not shown.sewers:
        design = replace(design, sewers=(), storm=None)
        hidden.update(layer for network in GRAVITY_NETWORKS for layer in network.layers)
    if shown.stations:  # theirs lie in the networks' layers
        return design
    return replace(design, problems=tuple(p for p in design.problems if p.layer not in hidden))


def routes_of(design: Design, kind: str, settings: SheetSettings) -> list[Route]:
    """Picked profiles come after the usual ones; picked rings and mains replace them."""
    routes = [picked.route for picked in design.picks if picked.pick.kind == kind]
    water = design.water
    if kind == "water_path" and water:
        routes.insert(0, water.profile)
    elif kind == "water_main" and water and not routes:
        main = route_through(water.graph, [0, water.regimes[PEAK].dictating])
        routes.append(main if main.pipes else water.profile)
    elif kind == "ring" and water and design.detailing:
        routes = routes or [design.detailing.route]
        if settings.rings == "all":
            routes += water.rings
    return list(dict.fromkeys(routes))


def leading_collectors(design: Design, sewer: SewerDesign) -> list[Route]:
    """The main one, and those that were picked."""
    picked = (one.route for one in design.picks if one.pick.kind in sewer.network.pick_kinds)
    return list(dict.fromkeys((sewer.tree.collectors[0], *picked)))


def profiled_collectors(design: Design, sewer: SewerDesign, settings: SheetSettings) -> list[Route]:
    others = sewer.tree.collectors if settings.sewer_profiles == "all" else ()
    return list(dict.fromkeys((*leading_collectors(design, sewer), *others)))


def drawn_stations(design: Design, settings: SheetSettings) -> list[Station]:
    """Of those that the program added to the sewers, only the largest unless all are asked for."""
    on_sewers = [
        one for sewer in design.sewers for one in design.stations_in(sewer.network.node.LAYER)
    ]
    largest = max(on_sewers, key=lambda one: one.duties[PEAK].flow_m3h, default=None)
    is_all = settings.sewage_stations == "all"
    return [
        one
        for one in design.stations
        if one.plant and (is_all or one.brief.is_placed or one is largest)
    ]
