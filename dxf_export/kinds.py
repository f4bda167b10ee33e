"""The kinds of sheet, in the album's order. Each is declared here and nowhere else.

The settings read this list, and ezdxf is slow to load, so each drawer imports what it draws with.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from dxf_export.contents import drawn_stations, leading_collectors, profiled_collectors, routes_of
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
    lists_others: bool  # so it is drawn last, wherever it stands


SHEET_KINDS: list[SheetKind] = []


def _kind(name: str, lists_others: bool = False) -> Callable[[Drawer], Drawer]:
    def declare(draw: Drawer) -> Drawer:
        SHEET_KINDS.append(SheetKind(name, draw, lists_others))
        return draw

    return declare


@_kind("general-data", lists_others=True)
def _general_data(job: Job) -> list[Sheet]:
    from dxf_export.general import general_sheets

    return general_sheets(job.design, job.other_sheets, job.press)


@_kind("plan")
def _plan(job: Job) -> list[Sheet]:
    from dxf_export.plan.sheet import plan_sheets

    asked_scale = int(job.settings.plan_scale) if job.settings.plan_scale else None
    return plan_sheets(job.design, job.genplan, job.press, asked_scale)


@_kind("sewer-profile")
def _sewer_profile(job: Job) -> list[Sheet]:
    return _profiles_of(job.design.sewer_of(FOUL), job)


@_kind("storm-profile")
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


@_kind("piezometric")
def _piezometric(job: Job) -> list[Sheet]:
    from dxf_export.profiles.piezometric import piezometric_sheets

    paths = routes_of(job.design, "water_path", job.settings)
    return [sheet for path in paths for sheet in piezometric_sheets(job.design, path, job.press)]


@_kind("water-profile")
def _water_profile(job: Job) -> list[Sheet]:
    from dxf_export.profiles.water_main import water_main_sheets

    mains = routes_of(job.design, "water_main", job.settings)
    return [sheet for main in mains for sheet in water_main_sheets(job.design, main, job.press)]


@_kind("ring-detailing")
def _ring_detailing(job: Job) -> list[Sheet]:
    from dxf_export.ring.sheet import ring_sheets

    rings = routes_of(job.design, "ring", job.settings)
    return [sheet for ring in rings for sheet in ring_sheets(job.design, ring, job.press)]


@_kind("pump-station")
def _pump_station(job: Job) -> list[Sheet]:
    return _stations_for("water", job)


@_kind("sewage-station")
def _sewage_station(job: Job) -> list[Sheet]:
    return _stations_for("sewage", job)


def _stations_for(liquid: str, job: Job) -> list[Sheet]:
    from dxf_export.station.sheet import station_sheets

    stations = [one for one in drawn_stations(job.design, job.settings) if one.brief.kind == liquid]
    return [sheet for one in stations for sheet in station_sheets(job.design, one, job.press)]


@_kind("pump-curves")
def _pump_curves(job: Job) -> list[Sheet]:
    from dxf_export.station.sheet import curve_sheets

    stations = drawn_stations(job.design, job.settings)
    return [sheet for station in stations for sheet in curve_sheets(station, job.press)]


@_kind("demand-chart")
def _demand_chart(job: Job) -> list[Sheet]:
    from dxf_export.water.chart import chart_sheets

    return chart_sheets(job.design, drawn_stations(job.design, job.settings), job.press)


@_kind("scheme")
def _scheme(job: Job) -> list[Sheet]:
    from dxf_export.water.scheme import scheme_sheets

    return scheme_sheets(job.design, job.press)


@_kind("ring-balancing")
def _ring_balancing(job: Job) -> list[Sheet]:
    from dxf_export.water.balancing import balancing_sheets

    return balancing_sheets(job.design, job.press)


@_kind("head-maps")
def _head_maps(job: Job) -> list[Sheet]:
    from dxf_export.water.head_maps import head_map_sheets

    return head_map_sheets(job.design, job.press)


@_kind("sewer-tables")
def _sewer_tables(job: Job) -> list[Sheet]:
    from dxf_export.table_sheets import sewer_table_sheets

    return [
        sheet
        for sewer in job.design.sewers
        for sheet in sewer_table_sheets(
            job.design, sewer, profiled_collectors(job.design, sewer, job.settings), job.press
        )
    ]


@_kind("specification")
def _specification(job: Job) -> list[Sheet]:
    from dxf_export.table_sheets import specification_sheets

    return specification_sheets(job.design, job.press)


@_kind("course")
def _course(job: Job) -> list[Sheet]:
    from dxf_export.course import course_sheets

    rings = routes_of(job.design, "ring", job.settings)
    return course_sheets(job.design, job.genplan, rings[0], job.press) if rings else []
