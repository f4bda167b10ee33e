"""All the sheets of a design, numbered through and stamped."""

from __future__ import annotations

from collections import Counter

from dxf_export.kit.sheet import Sheet
from dxf_export.kit.title_block import stamp
from dxf_export.options import Genplan, SheetSettings
from dxf_export.plan.sheet import plan_sheets
from dxf_export.profiles.piezometric import piezometric_sheets
from dxf_export.profiles.sewer import sewer_profile_sheets
from dxf_export.profiles.water_main import water_main_sheets
from dxf_export.ring.sheet import ring_sheets
from dxf_export.station.sheet import station_sheets
from dxf_export.water.balancing import balancing_sheets
from dxf_export.water.chart import chart_sheets
from dxf_export.water.head_maps import head_map_sheets
from dxf_export.water.scheme import scheme_sheets
from hydraulics.design import Design
from hydraulics.topology.graph import Route
from hydraulics.water.regimes import PEAK
from hydraulics.water.routes import route_through
from styles.wording import Wording

_ROUTE_SHEETS = {
    "sewer_route": sewer_profile_sheets,
    "water_path": piezometric_sheets,
    "water_main": water_main_sheets,
    "ring": ring_sheets,
}


def route_sheets(design: Design, kind: str, route: Route, say: Wording) -> list[Sheet]:
    """The sheets of one route, of a pick's kind; not yet stamped."""
    return _ROUTE_SHEETS[kind](design, route, say)


def _routes(design: Design) -> list[tuple[str, Route]]:
    """Picked profiles come after the usual ones; picked rings and mains replace them."""
    routes = [(picked.pick.kind, picked.route) for picked in design.picks]
    if design.sewer:
        routes.insert(0, ("sewer_route", design.sewer.tree.collectors[0]))
    if design.water:
        routes.insert(0, ("water_path", design.water.profile))
        if all(kind != "water_main" for kind, _ in routes):
            dictating = design.water.regimes[PEAK].dictating
            main = route_through(design.water.graph, [0, dictating])
            routes.append(("water_main", main if main.pipes else design.water.profile))
    if design.detailing and all(kind != "ring" for kind, _ in routes):
        routes.append(("ring", design.detailing.route))
    return sorted(dict.fromkeys(routes), key=lambda entry: list(_ROUTE_SHEETS).index(entry[0]))


def draw_album(
    design: Design, settings: SheetSettings, genplan: Genplan | None
) -> dict[str, Sheet]:
    """Sheets in order, by file name: `NN-KIND.dxf`, or `NN-KIND-n.dxf` for a kind with several."""
    say = Wording(settings.language)
    sheets = [
        *plan_sheets(design, genplan, say),
        *(
            sheet
            for kind, route in _routes(design)
            for sheet in route_sheets(design, kind, route, say)
        ),
        *station_sheets(design, say),
        *chart_sheets(design, say),
        *scheme_sheets(design, say),
        *balancing_sheets(design, say),
        *head_map_sheets(design, say),
    ]
    totals, so_far = Counter(sheet.kind for sheet in sheets), Counter[str]()
    album = {}
    for number, sheet in enumerate(sheets, 1):
        stamp(sheet, number, len(sheets), settings, say)
        so_far[sheet.kind] += 1
        suffix = f"-{so_far[sheet.kind]}" if totals[sheet.kind] > 1 else ""
        album[f"{number:02}-{sheet.kind}{suffix}.dxf"] = sheet
    return album
