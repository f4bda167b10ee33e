"""All the sheets of a design, numbered through and stamped."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

from dxf_export.contents import drawn_stations, profiled_collectors, routes_of
from dxf_export.course import course_sheets
from dxf_export.general import general_sheets
from dxf_export.kit.paper import PAPERS
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.kit.title_block import stamp
from dxf_export.options import Genplan, SheetSettings, read_kinds
from dxf_export.plan.sheet import networks_drawing, plan_sheets
from dxf_export.profiles.piezometric import piezometric_sheets
from dxf_export.profiles.sewer import sewer_profile_sheets
from dxf_export.profiles.water_main import water_main_sheets
from dxf_export.ring.sheet import ring_sheets
from dxf_export.station.sheet import curve_sheets, station_sheets
from dxf_export.table_sheets import sewer_table_sheets, specification_sheets
from dxf_export.water.balancing import balancing_sheets
from dxf_export.water.chart import chart_sheets
from dxf_export.water.head_maps import head_map_sheets
from dxf_export.water.scheme import scheme_sheets
from hydraulics.design import Design
from hydraulics.problems import Progress, no_progress
from hydraulics.site.topology.graph import Route
from styles.wording import Wording


def _press(settings: SheetSettings) -> Press:
    return Press(Wording(settings.language), PAPERS[settings.paper])


def route_sheets(design: Design, kind: str, route: Route, settings: SheetSettings) -> list[Sheet]:
    """The sheets of one route, of a pick's kind; not yet stamped."""
    if kind == "sewer_route":
        return sewer_profile_sheets(design, [route], _press(settings), settings.profile_manholes)
    draw = {"water_path": piezometric_sheets, "water_main": water_main_sheets, "ring": ring_sheets}
    return draw[kind](design, route, _press(settings))


def draw_album(
    design: Design,
    settings: SheetSettings,
    genplan: Genplan | None,
    progress: Progress = no_progress,
) -> dict[str, Sheet]:
    """Sheets in order, by file name: `NN-KIND.dxf`, or `NN-KIND-n.dxf` for a kind with several."""
    press, wanted = _press(settings), read_kinds(settings.kinds)
    sheets: list[Sheet] = []
    drawers = {
        kind: draw for kind, draw in _drawers(design, settings, genplan).items() if kind in wanted
    }
    for number, draw in enumerate(drawers.values()):
        progress(number / len(drawers))
        sheets += draw()
    if "general-data" in wanted and (design.water or design.sewer or sheets):
        sheets = general_sheets(design, sheets, press) + sheets
    totals, so_far = Counter(sheet.kind for sheet in sheets), Counter[str]()
    album, digits = {}, max(2, len(str(len(sheets))))
    for number, sheet in enumerate(sheets, 1):
        stamp(sheet, number, len(sheets), settings, press.say)
        so_far[sheet.kind] += 1
        suffix = f"-{so_far[sheet.kind]}" if totals[sheet.kind] > 1 else ""
        album[f"{number:0{digits}}-{sheet.kind}{suffix}.dxf"] = sheet
    return album


def draw_networks(design: Design, settings: SheetSettings) -> Sheet | None:
    press = _press(settings).at_least("A1")
    if sheet := networks_drawing(design, press):
        stamp(sheet, 1, 1, settings, press.say)
    return sheet


def _drawers(
    design: Design, settings: SheetSettings, genplan: Genplan | None
) -> dict[str, Callable[[], list[Sheet]]]:
    press, stations = _press(settings), drawn_stations(design, settings)
    profiled, picked = (
        profiled_collectors(design, settings),
        routes_of(design, "sewer_route", settings),
    )

    def routed(kind: str) -> list[Sheet]:
        return [
            s
            for route in routes_of(design, kind, settings)
            for s in route_sheets(design, kind, route, settings)
        ]

    def housed(kind: str) -> list[Sheet]:
        return [
            s
            for one in stations
            if one.brief.kind == kind
            for s in station_sheets(design, one, press)
        ]

    return {
        "plan": lambda: plan_sheets(
            design, genplan, press, int(settings.plan_scale) if settings.plan_scale else None
        ),
        "sewer-profile": lambda: (
            routed("sewer_route")
            + sewer_profile_sheets(
                design, profiled[len(picked) :], press, settings.profile_manholes
            )
        ),
        "piezometric": lambda: routed("water_path"),
        "water-profile": lambda: routed("water_main"),
        "ring-detailing": lambda: routed("ring"),
        "pump-station": lambda: housed("water"),
        "sewage-station": lambda: housed("sewage"),
        "pump-curves": lambda: [sheet for one in stations for sheet in curve_sheets(one, press)],
        "demand-chart": lambda: chart_sheets(design, press),
        "scheme": lambda: scheme_sheets(design, press),
        "ring-balancing": lambda: balancing_sheets(design, press),
        "head-maps": lambda: head_map_sheets(design, press),
        "sewer-tables": lambda: sewer_table_sheets(design, profiled, press),
        "specification": lambda: specification_sheets(design, press),
        "course": lambda: [
            s
            for ring in routes_of(design, "ring", settings)[:1]
            for s in course_sheets(design, genplan, ring, press)
        ],
    }
