"""Specifications: form 7 for a drawing, GOST 21.110 form 1 for the project; and the wells table."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from dxf_export.contents import EVERYTHING, Shown
from dxf_export.marks import chamber_mark, full_well_mark
from dxf_export.tables.table import Cell, Figure, Table, figures, with_columns
from hydraulics.crossings.obstacles import CASING_OVER_PIPE_MM
from hydraulics.design import Design
from hydraulics.detailing.design import Detailing, pipe_lengths_m
from hydraulics.detailing.masses import Mass, mass_of, pipe_mass, thrust_block_m3
from hydraulics.detailing.parts import EQUIPMENT, Part
from hydraulics.detailing.precast import Structure, structure_for
from hydraulics.detailing.wells import WET_WELL_MM, Well
from hydraulics.gravity.design import SewerDesign
from hydraulics.gravity.grade import GRAVITY
from hydraulics.inputs.norms import Norms
from hydraulics.site.topology.graph import Route
from hydraulics.storm.inlets import GRATINGS
from hydraulics.water.design import WaterDesign
from styles.wording import Wording


@dataclass(frozen=True)
class Item:
    mark: str
    name: str
    quantity: float
    mass: Mass | None = None
    unit: str = "pieces"
    remark: str = ""

    @property
    def figures(self) -> tuple[Figure, Cell]:
        mass = self.mass
        decimals = 0 if mass is None or mass.kg == int(mass.kg) else 2 if mass.kg < 10 else 1
        return (
            Figure(self.quantity, 0 if self.unit == "pieces" else 1),
            Figure(mass.kg, decimals, not mass.verified) if mass else "–",
        )


def specification(title: str, items: Sequence[Item], say: Wording) -> Table:
    """GOST R 21.101 form 7."""
    rows = [
        (str(number), item.mark, item.name, *item.figures, item.remark or say(f"unit.{item.unit}"))
        for number, item in enumerate(items, 1)
    ]
    captions = say("sheet.specification_columns").split("|")
    return Table(title, captions, (12, 43, 78, 15, 17, 20), rows, [1, 2])


def part_item(part: Part, quantity: int, norms: Norms, say: Wording) -> Item:
    volume_m3 = thrust_block_m3(part) if part.kind == "thrust_block" else 0.0
    mark, name = say(f"part.{part.kind}", dn=part.dn, second=part.second, volume=volume_m3).split(
        "|"
    )
    return Item(mark, name, quantity, mass_of(norms, part))


def pipe_items(water: WaterDesign, route: Route | None, norms: Norms, say: Wording) -> list[Item]:
    return [
        Item(
            say(f"pipe_standard.{size.material}"),
            f"{say(f'pipes.{size.material}')} Ø{size.diameter_mm}",
            length_m,
            pipe_mass(norms, size),
            "m",
        )
        for size, length_m in pipe_lengths_m(water, route)
    ]


def ring_specification(
    design: Design, water: WaterDesign, detailing: Detailing, route: Route, say: Wording
) -> Table:
    parts = [part_item(*entry, design.town.norms, say) for entry in detailing.parts_on(route)]
    return specification(
        say("ring.specification"), [*parts, *pipe_items(water, route, design.town.norms, say)], say
    )


def wells_table(wells: Iterable[Well], schemes: Mapping[str, int], say: Wording) -> Table:
    """`schemes` numbers the enlarged schemes by well; with none, their column goes."""

    def built(structure: Structure) -> list[Cell]:
        heights = figures(structure.depth_mm, structure.working_mm, structure.neck_mm, decimals=0)
        parts = "; ".join(
            f"{name} ×{count}" if count > 1 else name for name, count in structure.parts
        )
        return [*heights, parts, Figure(structure.concrete_m3) if structure.concrete_m3 else ""]

    rows: list[list[Cell]] = []
    for well in wells:
        mark = full_well_mark(well, say)
        size = chamber_mark(well.chamber)
        size = size if well.chamber.is_standard else say("ring.special_chamber", size=size)
        levels = figures(well.ground_m, well.underside_m)
        rows.append(
            [
                mark,
                str(schemes.get(well.name, "")),
                Figure(well.assembly.bodies[0].dn, 0),
                size,
                *levels,
                *built(well.structure),
            ]
        )
        if well.wet_well:
            rows.append(
                [
                    say("ring.wet_well", name=mark),
                    "",
                    "",
                    f"Ø{WET_WELL_MM}",
                    levels[0],
                    "",
                    *built(well.wet_well),
                ]
            )
    widths = 30, 15, 14, 30, 20, 20, 20, 20, 22, 135, 20
    table = Table(say("ring.wells"), say("ring.wells_columns").split("|"), widths, rows, [9], 6)
    return table if schemes else with_columns(table, [0, *range(2, len(widths))])


def project_specification(design: Design, say: Wording, shown: Shown = EVERYTHING) -> Table:
    """GOST 21.110 form 1."""
    sections = {}
    if shown.water and design.water and design.detailing:
        sections["legend.water"] = list(_water_items(design, design.water, design.detailing, say))
    for sewer in design.sewers if shown.sewers else ():
        sections[f"legend.{sewer.network.key}"] = list(_sewer_items(design, sewer, say))
    rows: list[Sequence[Cell]] = []
    number = 0
    for heading, items in sections.items():
        if items:
            rows.append([say(heading)])
        for item in items:
            number += 1
            rows.append(
                [
                    str(number),
                    item.name,
                    item.mark,
                    "",
                    "",
                    say(f"unit.{item.unit}"),
                    *item.figures,
                    item.remark,
                ]
            )
    captions, widths = (
        say("specification.columns").split("|"),
        (20, 130, 60, 35, 45, 20, 20, 25, 40),
    )
    return Table(say("specification.title"), captions, widths, rows, [1, 2], header_mm=32)


def _water_items(
    design: Design, water: WaterDesign, detailing: Detailing, say: Wording
) -> Iterator[Item]:
    norms, parts = design.town.norms, detailing.parts_on(None)
    yield from (part_item(*entry, norms, say) for entry in parts if entry[0].kind in EQUIPMENT)
    wells = (s for w in detailing.new_wells for s in (w.structure, w.wet_well) * w.copies if s)
    built = Counter(wells)
    yield from _precast_items(built, norms, say)
    yield from (part_item(*entry, norms, say) for entry in parts if entry[0].kind not in EQUIPMENT)
    yield from pipe_items(water, None, norms, say)
    casings = [
        (size.diameter_mm + CASING_OVER_PIPE_MM, one.casing_length_m * (pipe.feature.lines or 1))
        for pipe, size, met in zip(water.graph.pipes, water.sizes, detailing.obstacles, strict=True)
        for one in met
        if one.casing_length_m and not pipe.feature.is_existing
    ]
    at_sewers = (one for sewer in design.sewers for one in _casings_at_sewers(sewer, "water"))
    yield from _casing_items([*casings, *at_sewers], say)
    yield from _concrete_items(built, say)


def _sewer_items(design: Design, sewer: SewerDesign, say: Wording) -> Iterator[Item]:
    norms = design.town.norms
    sizes = Counter((round(one.depth_m * 100) * 10, one.chamber_mm) for one in sewer.new_manholes)
    built = Counter[Structure]()
    for size, count in sizes.items():
        built[structure_for(norms, *size)] += count
    yield from _precast_items(built, norms, say)
    for one in sewer.quantities:
        remark = "" if one.kind == GRAVITY else say(f"sewer.kind_{one.kind}")
        yield Item(
            "",
            f"{say(f'pipes.{one.material}')} Ø{one.diameter_mm}",
            one.length_m,
            None,
            "m",
            remark,
        )
    if inlets := design.new_inlets_of(sewer):
        branch = f"{say('specification.inlet_pipes')} Ø{sewer.network.branch.diameter_mm}"
        yield Item("", branch, sum(pair.both_pipes_m for pair in inlets), None, "m")
        yield Item("", say("specification.inlet"), GRATINGS * len(inlets), None, "pieces")
    yield from _casing_items(_casings_at_sewers(sewer, "sewer"), say)
    yield from _concrete_items(built, say)
    if sand_m3 := sum(one.bedding_m3 for one in sewer.quantities):
        yield Item("", say("specification.sand"), sand_m3, None, "m³")


def _precast_items(built: Mapping[Structure, int], norms: Norms, say: Wording) -> Iterator[Item]:
    counts = Counter[str]()
    for structure, copies in built.items():
        counts.update({name: count * copies for name, count in structure.parts})
    for row in (row for row in norms["precast_parts"].rows if counts[row["name"]]):
        name = say(f"precast.{row['role']}", diameter=row["diameter_mm"], height=row["height_mm"])
        yield Item(row["name"], name, counts[row["name"]], Mass(row["mass_kg"], row["verified"]))


def _concrete_items(built: Mapping[Structure, int], say: Wording) -> Iterator[Item]:
    if volume_m3 := sum(structure.concrete_m3 * copies for structure, copies in built.items()):
        yield Item("", say("specification.concrete"), volume_m3, None, "m³")


def _casings_at_sewers(sewer: SewerDesign, on: str) -> list[tuple[int, float]]:
    casings = (one.casing for one in sewer.crossings)
    return [(one.diameter_mm, one.length_m) for one in casings if one and one.on == on]


def _casing_items(casings: Sequence[tuple[int, float]], say: Wording) -> Iterator[Item]:
    for diameter_mm in sorted({diameter_mm for diameter_mm, _ in casings}):
        length_m = sum(length_m for own_mm, length_m in casings if own_mm == diameter_mm)
        yield Item(
            say("pipe_standard.steel"),
            say("specification.casing", diameter=diameter_mm),
            length_m,
            None,
            "m",
        )
