"""The detailing sheet: the scheme, its specification (GOST R 21.101 form 7) and its wells."""

from __future__ import annotations

from collections.abc import Sequence

from dxf_export.kit.paper import PAPERS, Zone
from dxf_export.kit.sheet import Press, Sheet
from dxf_export.kit.tables import Panels, specification
from dxf_export.marks import approximate, hydrant_mark
from dxf_export.ring.layout import Anchor, anchors_of, lay_out
from dxf_export.ring.scheme import Scheme, chamber_mark
from dxf_export.tables.table import Table
from hydraulics.design import Design
from hydraulics.detailing.design import Detailing, Well, pipe_lengths_m
from hydraulics.detailing.parts import mass_of
from hydraulics.norms import Norms
from hydraulics.topology.graph import Route
from hydraulics.water.design import WaterDesign
from styles.wording import Wording

FRAME, SIDE_PANEL = PAPERS["A1"].frame, PAPERS["A1"].side_panel

_NOTES = Zone(FRAME.left + 4, FRAME.bottom + 1, SIDE_PANEL.left - 3, FRAME.bottom + 23)
_SCHEME = Zone(FRAME.left + 2, _NOTES.top, SIDE_PANEL.left - 3, FRAME.top - 18)
_MOST_NAMES_IN_TITLE = 12


def ring_sheets(design: Design, route: Route, press: Press) -> list[Sheet]:
    say = press.say
    water, detailing = design.water, design.detailing
    if water is None or detailing is None:
        return []
    names = [water.graph.nodes[node].name for node in route.nodes]
    if len(names) > _MOST_NAMES_IN_TITLE:
        names = [*names[:4], "...", *names[-3:]]
    title = say("ring.title" if route.is_ring else "ring.title_line", nodes="–".join(names))
    positions = {part: number for number, (part, _) in enumerate(detailing.parts_on(route), 1)}
    sheets = []
    for number, (anchors, points) in enumerate(
        lay_out(anchors_of(water.graph, detailing, route), _SCHEME)
    ):
        sheet = Sheet(
            "ring-detailing", say("sheet.continued", title=title) if number else title, PAPERS["A1"]
        )
        heading_at = _SCHEME.centre[0], FRAME.top - 10
        sheet.paper.text(sheet.title, heading_at, 7.0, max_width=_SCHEME.width - 20)
        Scheme(sheet.view(_SCHEME), _SCHEME, water, say).draw(anchors, points, positions)
        panels = Panels(sheet, [SIDE_PANEL], say)
        if not number:
            panels.table(_specification(water, detailing, route, design.town.norms, say))
        panels.table(_wells_table(anchors, say))
        Panels(sheet, [_NOTES], say).notes([say("ring.note_scheme"), say("ring.note_masses")])
        sheets += [sheet, *panels.overflow]
    return sheets


def _specification(
    water: WaterDesign, detailing: Detailing, route: Route, norms: Norms, say: Wording
) -> Table:
    rows = []
    for part, quantity in detailing.parts_on(route):
        mass = mass_of(norms, part)
        mark, name = say(f"part.{part.kind}", dn=part.dn, second=part.second).split("|")
        kg = approximate(say.short_number(mass.kg), mass.verified) if mass else "–"
        rows.append((mark, name, str(quantity), kg, say("unit.pieces")))
    for size, length_m in pipe_lengths_m(water, route):
        verified = norms[f"pipes_{size.material}"].verified
        kg = approximate(say.short_number(size.mass_kg_m), verified) if size.mass_kg_m else "–"
        name = f"{say(f'pipes.{size.material}')} Ø{size.diameter_mm}"
        rows.append(
            (
                say(f"pipe_standard.{size.material}"),
                name,
                say.number(length_m, 1),
                kg,
                say("unit.m"),
            )
        )
    return specification(say("ring.specification"), rows, say)


def _wells_table(anchors: Sequence[Anchor], say: Wording) -> Table:
    """Node wells singly; like wells between nodes share a row."""
    wells = [a.item for a in anchors if isinstance(a.item, Well) and not a.is_repeat]
    wells += [well for anchor in anchors[:-1] for well in anchor.wells]
    groups: dict[tuple[str, ...], list[str]] = {}
    for well in wells:
        chamber = chamber_mark(well.chamber)
        if not well.chamber.is_standard:
            chamber = say("ring.special_chamber", size=chamber)
        row = (
            well.name or "–",
            str(well.assembly.bodies[0].dn),
            chamber,
            say.number(well.pipe_depth_m),
        )
        groups.setdefault(row, []).append(hydrant_mark(well, say) or "–")
    rows = [
        (node, ", ".join(sorted(marks, key=lambda mark: (len(mark), mark))), *rest)
        for (node, *rest), marks in groups.items()
    ]
    return Table(
        say("ring.wells"), say("ring.wells_columns").split("|"), (25, 80, 20, 35, 25), rows
    )
