"""The whole note, in order."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

from dxf_export.options import SheetSettings
from dxf_export.tables.table import Table
from hydraulics.design import Design
from hydraulics.gravity.design import SewerDesign
from hydraulics.gravity.lifts import Lift
from hydraulics.station.brief import Brief
from styles.wording import Wording, within
from vodotrasa.exporting.note import decisions, demand, front, heads, network, storage
from vodotrasa.exporting.note.abbreviations import abbreviations
from vodotrasa.exporting.note.appendices import appendices
from vodotrasa.exporting.note.blocks import FRONT, Block, Contents, Steps
from vodotrasa.exporting.note.numbering import appendix_letters
from vodotrasa.exporting.note.sewer_losses import rising_main
from vodotrasa.exporting.note.sewers import sewers
from vodotrasa.exporting.note.stations import station
from vodotrasa.exporting.note.storm import storm_sewers
from vodotrasa.exporting.note.variants import variants
from vodotrasa.project.settings import ProjectSettings
from vodotrasa.variants.comparison import Comparison


def note_of(
    design: Design, settings: ProjectSettings, comparison: Comparison | None = None
) -> list[Block]:
    """In the order of DSTU 3008. Empty tables are left out."""
    sheets, say = settings.sheets, Wording(settings.sheets.language)
    # With no districts, the residents at points are simply the town's.
    step = Steps(say if design.town.housing else within(say, "undivided"))
    scope = front.scope_of(design, sheets)
    appended = appendices(scope, settings, step)
    letters = dict(zip(appended, appendix_letters(step.say), strict=False))
    rest = chain[Block](
        _water(design, sheets, letters, step) if "demand" in scope.parts else (),
        *(_sewers(design, one, scope, sheets, step) for one in scope.design.sewers),
        *(station(one, plant, _lift(design, plant.brief), step) for one, plant in scope.stations),
        variants(comparison, step) if comparison else (),
        front.conclusions(scope, letters, step),
        front.sources(scope, step),
        *appended.values(),
    )
    body = [block for block in rest if not isinstance(block, Table) or block.rows]
    return [
        *front.assignment(scope, sheets, letters, step),
        *front.abstract(scope, sheets, step),
        step.part("contents", FRONT),
        Contents(),
        *front.introduction(scope, step),
        *abbreviations(body, say),
        *body,
    ]


def _water(
    design: Design, sheets: SheetSettings, letters: dict[str, str], step: Steps
) -> Iterator[Block]:
    if water := design.water:
        yield from demand.daily_demand(design, water, step)
        yield from decisions.water_scheme(water, step)
        yield from storage.storage(design, water, step)
        yield from network.flows(design, water, step)
        yield from network.hydraulics(design, water, letters.get("rounds", ""), step)
        yield from heads.heads(design, water, step)
        yield from heads.detailing(design, water, sheets, step)
    if design.unpiped:
        yield from demand.unpiped_demand(design.town, design.unpiped, step)
        yield from storage.unpiped_storage(design.town, design.unpiped, step)


def _sewers(
    design: Design, sewer: SewerDesign, scope: front.Scope, sheets: SheetSettings, step: Steps
) -> Iterator[Block]:
    if storm := design.storm_of(sewer):
        own = Steps(within(step.say, sewer.network.key))
        yield from storm_sewers(design, sewer, storm, sheets, own)
    else:
        yield from sewers(design, sewer, sheets, step)
    # A station with a chapter of its own has its main worked out there.
    chapters = sum(plant.brief.layer == sewer.network.node.LAYER for _, plant in scope.stations)
    if 0 < chapters < len(sewer.lifts):
        yield step.say("note.other_stations")
    if sewer.lifts and not chapters:
        largest = max(sewer.lifts, key=lambda lift: lift.flow_ls)
        yield step.heading("rising_main", 2)
        yield from rising_main(largest, sewer.graph.nodes[largest.node].name, step)


def _lift(design: Design, brief: Brief) -> Lift | None:
    """The station's place on the sewers."""
    own = (sewer for sewer in design.sewers if brief.layer == sewer.network.node.LAYER)
    return next((lift for sewer in own for lift in sewer.lifts if lift.node == brief.node), None)
