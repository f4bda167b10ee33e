"""The sewer course project's sheet: the plan and the collectors' profiles together, on an A1."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import shapely

from dxf_export.kit.canvas import LARGE
from dxf_export.kit.legend import legend_of
from dxf_export.kit.panels import Panels
from dxf_export.kit.paper import PAPERS, Zone
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.kit.spare_room import SpareRoom
from dxf_export.options import Genplan
from dxf_export.plan.sheet import draw_map, network_lines, unplaced_table
from dxf_export.plan.tiles import fitting_scale
from dxf_export.profiles.cutting import outline_of
from dxf_export.profiles.sewer import Profiles
from dxf_export.tables.sewer import flow_table, manhole_table, quantity_table
from hydraulics.design import Design
from hydraulics.gravity.design import SewerDesign
from hydraulics.site.topology.graph import Route
from styles.wording import within

_PROFILES = Zone(24, 9, 520, 586)
_PLAN = Zone(524, 280, 833, 575)
_WIDEST_PLAN_MM = 373  # if that gains a scale
_PLAN_MARGIN_MM = 12
_UNDER_PLAN = Zone(524, 64, 833, 276)
_SOUTH_OF_MAP_M = 1000


def sewer_course_sheets(
    design: Design,
    sewer: SewerDesign,
    routes: Sequence[Route],
    genplan: Genplan | None,
    press: Press,
    manholes: str,
) -> list[Sheet]:
    """Profiles that the first sheet does not hold go on to further ones."""
    press = replace(press, paper=PAPERS["A1"])
    say, alone = press.say, replace(design, water=None, sewers=(sewer,))
    lines = network_lines(alone)
    west, south, east, north = shapely.total_bounds(lines)
    scale = fitting_scale(lines, replace(_PLAN, left=_PLAN.right - _WIDEST_PLAN_MM))
    needed_mm = min((east - west) * 1000 / scale + 2 * _PLAN_MARGIN_MM, _WIDEST_PLAN_MM)
    plan = replace(_PLAN, left=min(_PLAN.left, _PLAN.right - needed_mm))
    zone, title = replace(_PROFILES, right=plan.left - 4), say("course.sewer_title")
    profiles = Profiles(design, sewer, routes, say, zone, is_shared=True)
    sheets, pages = [], profiles.pages(manholes)
    for number, page in enumerate(pages):
        sheet = press.new_sheet(say("sheet.continued", title=title) if number else title)
        # In model space, the profiles lie well south of the map.
        x, y = zone.centre
        profiles.draw(
            sheet.view(zone.inset(-2), 1, (west + x, south - scale - _SOUTH_OF_MAP_M + y)), page
        )
        panels = Panels(sheet, [press.paper.side_panel], say)
        panels.notes(profiles.notes(page) if number else [])  # the first's go under the plan
        sheets += panels.finish()

    first = sheets[0]
    heading = say("plan.title_one", marks=say(f"network.{sewer.network.key}"), scale=scale)
    first.paper.text(heading, (plan.centre[0], plan.top + 6), LARGE)
    first.paper.rectangle(*plan.bounds, "TABLE-THIN")
    canvas = first.view(plan, scale, ((west + east) / 2, (south + north) / 2), metres=True)
    drawn = draw_map(canvas, plan, alone, genplan, say, is_brief=True)
    panels = Panels(first, _UNDER_PLAN.columns(2), say)
    panels.put(legend_of(drawn.legend, say))
    panels.next_zone()
    panels.notes(profiles.notes(pages[0]))
    panels.table(replace(unplaced_table(drawn, say), widths=(90, 30, 30)))
    taken = [plan.inset(-2), *panels.used, *outline_of(pages[0], profiles.room)]
    spare, own = SpareRoom(first, taken), within(say, sewer.network.key)
    for table in (
        profiles.table(pages[0]),
        flow_table(sewer, own),
        manhole_table(sewer, profiles.routes_on(pages[0]), own),
        quantity_table(sewer, own),
    ):
        spare.offer(table, say)
    return [*sheets, *panels.further_sheets()]
