"""Sheets that hold nothing but tables."""

from __future__ import annotations

import math
from collections.abc import Sequence

from dxf_export.contents import Shown
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.kit.tables import Panels
from dxf_export.marks import rain_note
from dxf_export.tables import sewer as sewer_tables
from dxf_export.tables import storm as storm_tables
from dxf_export.tables.specification import project_specification
from dxf_export.tables.table import Table
from hydraulics.design import Design
from hydraulics.gravity.design import SewerDesign
from hydraulics.site.topology.graph import Route
from styles.wording import within

_NARROWEST = 0.88  # of its width, to which a table is narrowed if that gains the sheet a column


def table_sheets(
    title: str, tables: Sequence[Table], notes: Sequence[str], press: Press
) -> list[Sheet]:
    body_mm = press.paper.body.width
    width = min(max(sum(table.widths) for table in tables), body_mm)
    one_more = press.paper.body.columns(len(press.paper.columns(width)) + 1)[0].width
    if one_more >= _NARROWEST * width:
        width = math.floor(one_more)
        tables = [table.narrowed_to(width) for table in tables]
    panels = Panels(press.new_sheet(title), press.paper.columns(width), press.say, width)
    panels.expect(tables, notes)
    # Before the last of several tables, the notes never get a sheet to themselves.
    before_notes = max(len(tables) - 1, 1)
    for table in tables[:before_notes]:
        panels.table(table)
    panels.notes(notes)
    for table in tables[before_notes:]:
        panels.table(table)
    return panels.sheets


def sewer_table_sheets(
    design: Design, sewer: SewerDesign, profiled: Sequence[Route], press: Press
) -> list[Sheet]:
    say, storm = within(press.say, sewer.network.key), design.storm_of(sewer)
    tables = [
        storm_tables.runoff_table(sewer, storm, say)
        if storm
        else sewer_tables.flow_table(sewer, say),
        sewer_tables.hydraulic_table(sewer, sewer_tables.in_order(sewer), say),
        sewer_tables.lift_table(design, sewer, say),
        sewer_tables.crossing_table(sewer, say),
        sewer_tables.quantity_table(sewer, say),
        sewer_tables.manhole_table(sewer, profiled, say),
    ]
    notes = [say("sewer.note_quantities"), say("sewer.note_manhole_table")]
    if storm:
        tables.append(storm_tables.surface_table(design.town, storm, say))
        tables.append(storm_tables.inlet_table(sewer, storm, say))
        notes.insert(0, rain_note(design.town, storm, say))
    return table_sheets(say("sewer.tables_title"), tables, notes, press)


def specification_sheets(design: Design, shown: Shown, press: Press) -> list[Sheet]:
    table, say = project_specification(design, press.say, shown), press.say
    notes = [say("ring.note_masses"), say("specification.note_scope")]
    return table_sheets(table.title, [table], notes, press) if table.rows else []
