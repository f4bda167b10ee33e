"""Sheets that hold nothing but tables."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from dxf_export.contents import Shown
from dxf_export.kit.blocks import Block, Notes, TableBlock
from dxf_export.kit.flow import flowed_sheets
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.marks import rain_note
from dxf_export.tables import sewer as sewer_tables
from dxf_export.tables import storm as storm_tables
from dxf_export.tables.specification import project_specification
from dxf_export.tables.table import Table, in_blocks
from hydraulics.design import Design
from hydraulics.gravity.design import SewerDesign
from hydraulics.site.topology.graph import Route
from styles.wording import within

_NARROWEST = 0.88  # of its width, to which a table is narrowed if that gains the sheet a column


def table_sheets(
    title: str, tables: Sequence[Table], notes: Sequence[str], press: Press
) -> list[Sheet]:
    return flowed_sheets(title, _blocks(tables, notes, press), press)


def _blocks(tables: Sequence[Table], notes: Sequence[str], press: Press) -> list[Block]:
    paper, say = press.paper, press.say
    width = min(max(sum(table.widths) for table in tables), paper.frame.width)
    one_more = paper.body.columns(len(paper.columns(width)) + 1)[0].width
    if _NARROWEST * width <= one_more < width:
        tables = [table.narrowed_to(math.floor(one_more)) for table in tables]
    parts = [part for table in tables if table.rows for part in in_blocks(table, width)]
    return [*(TableBlock.of(part, say) for part in parts), Notes.of(notes, say)]


def sewer_table_sheets(
    design: Design, profiled: Mapping[str, Sequence[Route]], press: Press
) -> list[Sheet]:
    """The networks follow one another on the same sheets. `profiled` is by network's key."""
    say, blocks = press.say, list[Block]()
    for sewer in design.sewers:
        blocks += _sewer_blocks(design, sewer, profiled[sewer.network.key], press)
    marks = [say(f"network.{sewer.network.key}") for sewer in design.sewers]
    title = say(
        "sewer.tables_title_many" if marks[1:] else "sewer.tables_title", marks=", ".join(marks)
    )
    return flowed_sheets(title, blocks, press)


def _sewer_blocks(
    design: Design, sewer: SewerDesign, profiled: Sequence[Route], press: Press
) -> list[Block]:
    say, storm = within(press.say, sewer.network.key), design.storm_of(sewer)
    tables = [
        storm_tables.runoff_table(sewer, storm, say)
        if storm
        else sewer_tables.flow_table(sewer, say),
        sewer_tables.hydraulic_table(sewer, sewer_tables.in_order(sewer), say),
        sewer_tables.crossing_table(sewer, say),
        sewer_tables.lift_table(design, sewer, say),
        sewer_tables.quantity_table(sewer, say),
        sewer_tables.manhole_table(sewer, profiled, say),
    ]
    notes = [say("sewer.note_quantities"), say("sewer.note_manhole_table")]
    if storm:
        tables.append(storm_tables.surface_table(design.town, storm, say))
        tables.append(storm_tables.inlet_table(sewer, storm, say))
        notes.insert(0, rain_note(design.town, storm, say))
    return _blocks(tables, notes, press)


def specification_sheets(design: Design, shown: Shown, press: Press) -> list[Sheet]:
    table, say = project_specification(design, press.say, shown), press.say
    notes = [say("ring.note_masses"), say("specification.note_scope")]
    return table_sheets(table.title, [table], notes, press) if table.rows else []
