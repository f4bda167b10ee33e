"""All the sheets of a design, numbered through and stamped."""

from __future__ import annotations

from collections import Counter

from dxf_export.kit.paper import PAPERS
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.kit.title_block import stamp
from dxf_export.options import Genplan, SheetSettings
from dxf_export.plan.sheet import plan_sheets
from dxf_export.profiles.piezometric import piezometric_sheets
from dxf_export.profiles.sewer import sewer_profile_sheets
from dxf_export.profiles.water_main import water_main_sheets
from dxf_export.ring.sheet import ring_sheets
from dxf_export.station.sheet import station_sheets
from dxf_export.table_sheets import sewer_table_sheets, specification_sheets
from dxf_export.water.balancing import balancing_sheets
from dxf_export.water.chart import chart_sheets
from dxf_export.water.head_maps import head_map_sheets
from dxf_export.water.scheme import scheme_sheets
from hydraulics.design import Design
from hydraulics.station.design import Station
from hydraulics.topology.graph import Route
from hydraulics.water.regimes import PEAK
from hydraulics.water.routes import route_through
from styles.wording import Wording


def route_sheets(design: Design, kind: str, route: Route, settings: SheetSettings) -> list[Sheet]:
    """The sheets of one route, of a pick's kind; not yet stamped."""
    press = Press(Wording(settings.language), PAPERS[settings.paper])
    if kind == "sewer_route":
        return sewer_profile_sheets(design, [route], press, settings.profile_manholes)
    draw = {"water_path": piezometric_sheets, "water_main": water_main_sheets, "ring": ring_sheets}
    return draw[kind](design, route, press)


def _routes(design: Design, kind: str) -> list[Route]:
    """Picked profiles come after the usual ones; picked rings and mains replace them."""
    routes = [picked.route for picked in design.picks if picked.pick.kind == kind]
    water = design.water
    if kind == "sewer_route" and design.sewer:
        routes.insert(0, design.sewer.tree.collectors[0])
    elif kind == "water_path" and water:
        routes.insert(0, water.profile)
    elif kind == "water_main" and water and not routes:
        main = route_through(water.graph, [0, water.regimes[PEAK].dictating])
        routes.append(main if main.pipes else water.profile)
    elif kind == "ring" and design.detailing and not routes:
        routes.append(design.detailing.route)
    return list(dict.fromkeys(routes))


def drawn_stations(design: Design, settings: SheetSettings) -> list[Station]:
    """Of those that the program added to the sewers, only the largest unless all are asked for."""
    largest = max(
        design.stations_in("sewer_nodes"), key=lambda one: one.duties[PEAK].flow_m3h, default=None
    )
    is_all = settings.sewage_stations == "all"
    return [
        one
        for one in design.stations
        if one.plant and (is_all or one.brief.is_placed or one is largest)
    ]


def draw_album(
    design: Design, settings: SheetSettings, genplan: Genplan | None
) -> dict[str, Sheet]:
    """Sheets in order, by file name: `NN-KIND.dxf`, or `NN-KIND-n.dxf` for a kind with several."""
    say = Wording(settings.language)
    press = Press(say, PAPERS[settings.paper])

    def routed(kind: str) -> list[Sheet]:
        return [
            s
            for route in _routes(design, kind)
            for s in route_sheets(design, kind, route, settings)
        ]

    profiled = _routes(design, "sewer_route")
    further = (
        design.sewer.tree.collectors if design.sewer and settings.sewer_profiles == "all" else ()
    )
    sides = [route for route in further if route not in profiled]
    rings = design.water.rings if design.water and settings.rings == "all" else ()
    other_rings = [ring for ring in rings if ring not in _routes(design, "ring")]
    sheets = [
        *plan_sheets(design, genplan, press),
        *routed("sewer_route"),
        *sewer_profile_sheets(design, sides, press, settings.profile_manholes),
        *routed("water_path"),
        *routed("water_main"),
        *routed("ring"),
        *(s for ring in other_rings for s in ring_sheets(design, ring, press)),
        *(
            s
            for one in drawn_stations(design, settings)
            for s in station_sheets(design, one, press)
        ),
        *chart_sheets(design, press),
        *scheme_sheets(design, press),
        *balancing_sheets(design, press),
        *head_map_sheets(design, press),
        *sewer_table_sheets(design, [*profiled, *sides], press),
        *specification_sheets(design, press),
    ]
    totals, so_far = Counter(sheet.kind for sheet in sheets), Counter[str]()
    album = {}
    for number, sheet in enumerate(sheets, 1):
        stamp(sheet, number, len(sheets), settings, say)
        so_far[sheet.kind] += 1
        suffix = f"-{so_far[sheet.kind]}" if totals[sheet.kind] > 1 else ""
        album[f"{number:02}-{sheet.kind}{suffix}.dxf"] = sheet
    return album
