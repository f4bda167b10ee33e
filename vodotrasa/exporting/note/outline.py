"""The whole note, in order."""

from __future__ import annotations

from collections.abc import Iterator

from dxf_export.contents import drawn_stations
from dxf_export.tables.general import figure_table, indicator_table
from dxf_export.tables.specification import project_specification
from dxf_export.tables.table import Cell, Figure, Table
from hydraulics.design import Design
from hydraulics.inputs.norms import built_in_norms
from hydraulics.problems import has_errors
from styles.wording import Wording, within
from vodotrasa.exporting.note import demand, network, storage
from vodotrasa.exporting.note.blocks import Block, Steps
from vodotrasa.exporting.note.sewers import sewers
from vodotrasa.exporting.note.stations import station
from vodotrasa.exporting.note.storm import storm_sewers
from vodotrasa.exporting.note.variants import variants
from vodotrasa.project.settings import SETTINGS, ProjectSettings
from vodotrasa.results.messages import problem_message
from vodotrasa.variants.comparison import Comparison


def note_of(
    design: Design, settings: ProjectSettings, comparison: Comparison | None = None
) -> list[Block]:
    """Empty tables are left out."""
    blocks = _blocks(design, settings, comparison, Steps(Wording(settings.sheets.language)))
    return [block for block in blocks if not isinstance(block, Table) or block.rows]


def _blocks(
    design: Design, settings: ProjectSettings, comparison: Comparison | None, step: Steps
) -> Iterator[Block]:
    say = step.say
    yield step.heading("summary")
    if has_errors(design.problems):
        yield say("general.note_errors")
    yield say("note.summary")
    yield indicator_table(design, say)
    yield figure_table(design, say)
    if water := design.water:
        for part in (
            demand.daily_demand,
            storage.storage,
            network.flows,
            network.hydraulics,
            network.heads,
        ):
            yield from part(design, water, step)
        yield from network.detailing(design, water, settings.sheets, step)
    if design.unpiped:
        yield from demand.unpiped_demand(design.town, design.unpiped, step)
        yield from storage.unpiped_storage(design.town, design.unpiped, step)
    for sewer in design.sewers:
        if storm := design.storm_of(sewer):
            own = Steps(within(say, sewer.network.key))
            yield from storm_sewers(design, sewer, storm, settings.sheets, own)
        else:
            yield from sewers(design, sewer, settings.sheets, step)
    for one in drawn_stations(design, settings.sheets):
        yield from station(one, one.plant, step) if one.plant else ()
    if (specification := project_specification(design, say)).rows:
        yield step.heading("specification")
        yield specification
    if comparison:
        yield from variants(comparison, step)
    yield step.heading("problems")
    rows = [(say(f"severity.{p.severity}"), problem_message(p, say)) for p in design.problems]
    yield (
        Table(say("note.problems"), say("note.problems_columns").split("|"), (30, 200), rows, [1])
        if rows
        else say("note.no_problems")
    )
    yield step.heading("settings")
    yield _settings_table(design, settings, say)
    yield step.heading("sources")
    yield say("note.sources")
    data = [
        (
            say(f"data.{name}"),
            say(f"source.{name}") if table is built_in_norms()[name] else table.source,
            say("note.checked" if table.verified else "note.unchecked"),
        )
        for name, table in design.town.norms.items()
    ]
    yield Table(
        say("note.tables"), say("note.tables_columns").split("|"), (65, 135, 30), data, [0, 1]
    )


def _settings_table(design: Design, settings: ProjectSettings, say: Wording) -> Table:
    used = {
        "town": True,
        "demand": True,
        "storage": design.water or design.unpiped,
        "water": design.water,
        **{sewer.network.key: sewer for sewer in design.sewers},
    }
    used |= dict.fromkeys(("station", "prices"), bool(design.stations))
    rows: list[list[Cell]] = []
    for group in (group for group, is_used in used.items() if is_used):
        rows.append([say(f"settings.{group}")])
        for key, field in (entry for entry in SETTINGS.items() if entry[0].startswith(f"{group}.")):
            value = getattr(getattr(settings.design, group), key.split(".")[1])
            cell: Cell = say("note.automatic") if value in (None, "") else str(value)
            if isinstance(value, bool):
                cell = say("note.yes" if value else "note.no")
            elif isinstance(value, int | float):
                cell = Figure(value, len(f"{value:.6f}".rstrip("0").split(".")[1]))
            elif value and field.choices:
                cell = say(f"choice.{value}")
            rows.append(
                [say(f"setting.{key}"), cell, say(f"unit.{field.unit}") if field.unit else ""]
            )
    return Table(
        say("note.settings"), say("note.settings_columns").split("|"), (140, 65, 25), rows, [0]
    )
