"""The kinds of sheet, in the album's order. Each is declared here and nowhere else.

The settings read this list, and ezdxf is slow to load, so each drawer imports what it draws with.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from dxf_export.contents import (
    EVERYTHING,
    Shown,
    drawn_stations,
    leading_collectors,
    profiled_collectors,
    routes_of,
    shown_networks,
    shown_parts,
)
from hydraulics.networks import FOUL, STORM

if TYPE_CHECKING:
    from dxf_export.kit.sheet import Press, Sheet
    from dxf_export.options import Genplan, SheetSettings
    from hydraulics.design import Design
    from hydraulics.gravity.design import SewerDesign


@dataclass(frozen=True)
class Job:
    """What a drawer is given."""

    design: Design
    settings: SheetSettings
    genplan: Genplan | None
    press: Press  # its new sheets are of the drawer's kind
    other_sheets: Sequence[Sheet] = ()  # only for a kind that lists them


Drawer = Callable[[Job], "list[Sheet]"]


@dataclass(frozen=True)
class SheetKind:
    name: str  # in file names and in `sheets.kinds`; its caption is the phrase `word.<name>`
    draw: Drawer  # gives no sheets where the design has nothing to show
    subject: Shown  # it is drawn if the project has any of these
    lists_others: bool  # so it is drawn last, wherever it stands


SHEET_KINDS: list[SheetKind] = []

_WATER, _SEWERS, _STATIONS = Shown(water=True), Shown(sewers=True), Shown(stations=True)
_NETWORKS = Shown(water=True, sewers=True)


def _kind(name: str, subject: Shown, lists_others: bool = False) -> Callable[[Drawer], Drawer]:
    def declare(draw: Drawer) -> Drawer:
        SHEET_KINDS.append(SheetKind(name, draw, subject, lists_others))
        return draw

    return declare


@_kind("general-data", EVERYTHING, lists_others=True)
def _general_data(job: Job) -> list[Sheet]:
    from dxf_export.general import general_sheets

    return general_sheets(
        shown_networks(job.design, job.settings), job.other_sheets, job.press, job.settings
    )


@_kind("plan", _NETWORKS)
def _plan(job: Job) -> list[Sheet]:
    from dxf_export.plan.sheet import plan_sheets

    return plan_sheets(
        shown_networks(job.design, job.settings), job.genplan, job.press, job.settings
    )


@_kind("sewer-profile", _SEWERS)
def _sewer_profile(job: Job) -> list[Sheet]:
    return _profiles_of(job.design.sewer_of(FOUL), job)


@_kind("storm-profile", _SEWERS)
def _storm_profile(job: Job) -> list[Sheet]:
    return _profiles_of(job.design.sewer_of(STORM), job)


def _profiles_of(sewer: SewerDesign | None, job: Job) -> list[Sheet]:
    """The main collector and each picked route start a sheet; other collectors share theirs."""
    from dxf_export.profiles.sewer import sewer_profile_sheets

    if sewer is None:
        return []
    leading = leading_collectors(job.design, sewer)
    others = profiled_collectors(job.design, sewer, job.settings)[len(leading) :]
    manholes = job.settings.profile_manholes
    return [
        sheet
        for routes in (*([route] for route in leading), others)
        for sheet in sewer_profile_sheets(job.design, sewer, routes, job.press, manholes)
    ]


@_kind("piezometric", _WATER)
def _piezometric(job: Job) -> list[Sheet]:
    from dxf_export.profiles.piezometric import piezometric_sheets

    paths = routes_of(job.design, "water_path", job.settings)
    return [sheet for path in paths for sheet in piezometric_sheets(job.design, path, job.press)]


@_kind("water-profile", _WATER)
def _water_profile(job: Job) -> list[Sheet]:
    from dxf_export.profiles.water_main import water_main_sheets

    mains = routes_of(job.design, "water_main", job.settings)
    return [sheet for main in mains for sheet in water_main_sheets(job.design, main, job.press)]


@_kind("ring-detailing", _WATER)
def _ring_detailing(job: Job) -> list[Sheet]:
    from dxf_export.ring.sheet import ring_sheets

    rings = routes_of(job.design, "ring", job.settings)
    return [sheet for ring in rings for sheet in ring_sheets(job.design, ring, job.press)]


@_kind("pump-station", _STATIONS)
def _pump_station(job: Job) -> list[Sheet]:
    return _stations_for("water", job)


@_kind("sewage-station", _STATIONS)
def _sewage_station(job: Job) -> list[Sheet]:
    return _stations_for("sewage", job)


def _stations_for(liquid: str, job: Job) -> list[Sheet]:
    from dxf_export.station.sheet import station_sheets

    stations = [one for one in drawn_stations(job.design, job.settings) if one.brief.kind == liquid]
    return [sheet for one in stations for sheet in station_sheets(job.design, one, job.press)]


@_kind("pump-curves", _STATIONS)
def _pump_curves(job: Job) -> list[Sheet]:
    from dxf_export.station.sheet import curve_sheets

    stations = drawn_stations(job.design, job.settings)
    return [sheet for station in stations for sheet in curve_sheets(station, job.press)]


@_kind("demand-chart", Shown(water=True, stations=True))
def _demand_chart(job: Job) -> list[Sheet]:
    from dxf_export.water.chart import chart_sheets

    stations = (
        drawn_stations(job.design, job.settings) if shown_parts(job.settings).stations else []
    )
    return chart_sheets(job.design, stations, job.press)


@_kind("scheme", _WATER)
def _scheme(job: Job) -> list[Sheet]:
    from dxf_export.water.scheme import scheme_sheets

    return scheme_sheets(job.design, job.press)


@_kind("ring-balancing", _WATER)
def _ring_balancing(job: Job) -> list[Sheet]:
    from dxf_export.water.balancing import balancing_sheets

    return balancing_sheets(job.design, job.press)


@_kind("head-maps", _WATER)
def _head_maps(job: Job) -> list[Sheet]:
    from dxf_export.water.head_maps import head_map_sheets

    return head_map_sheets(job.design, job.press)


@_kind("sewer-tables", _SEWERS)
def _sewer_tables(job: Job) -> list[Sheet]:
    from dxf_export.table_sheets import sewer_table_sheets

    profiled = {
        sewer.network.key: profiled_collectors(job.design, sewer, job.settings)
        for sewer in job.design.sewers
    }
    return sewer_table_sheets(job.design, profiled, job.press)


@_kind("specification", _NETWORKS)
def _specification(job: Job) -> list[Sheet]:
    from dxf_export.table_sheets import specification_sheets

    return specification_sheets(job.design, shown_parts(job.settings), job.press)


@_kind("course", _WATER)
def _course(job: Job) -> list[Sheet]:
    from dxf_export.course import course_sheets

    rings = routes_of(job.design, "ring", job.settings)
    return (
        course_sheets(job.design, job.genplan, rings[0], job.press, job.settings) if rings else []
    )


@_kind("sewer-course", _SEWERS)
def _sewer_course(job: Job) -> list[Sheet]:
    from dxf_export.sewer_course import sewer_course_sheets

    if (sewer := job.design.sewer_of(FOUL)) is None:
        return []
    routes, manholes = leading_collectors(job.design, sewer), job.settings.profile_manholes
    return sewer_course_sheets(job.design, sewer, routes, job.genplan, job.press, manholes)
