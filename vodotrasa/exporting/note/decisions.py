"""What was decided and on what facts, with the networks' schemes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby

import shapely

from dxf_export.tables.table import Cell, Figure, Table, figures, titled_table
from hydraulics.arrays import Floats
from hydraulics.demand.schedule import Schedule, regulating_volume_m3
from hydraulics.gravity.depths import greatest_depth_m
from hydraulics.gravity.design import SewerDesign
from hydraulics.gravity.grade import GRAVITY
from hydraulics.gravity.quantities import Quantity
from hydraulics.inputs.materials import LARGEST_SMALL_SEWER_MM
from hydraulics.inputs.settings import StorageSettings
from hydraulics.station.plant import Plant
from hydraulics.water.design import WaterDesign
from hydraulics.water.network import kind_of
from hydraulics.water.regimes import FIRE, PEAK
from styles.wording import Wording, phrases
from vodotrasa.exporting.note.blocks import Block, Citation, Scheme, SchemeNode, Steps
from vodotrasa.exporting.note.front import size_span

_MOST_NAMED = 8
_CATEGORIES = {1: "I", 2: "II", 3: "III"}


def water_scheme(water: WaterDesign, step: Steps) -> Iterator[Block]:
    say, graph, network = step.say, water.graph, water.network
    grounds_m = [node.ground_m for node in graph.nodes]
    yield step.heading("water_scheme")
    yield " ".join(
        [
            say("note.combined" if FIRE in water.regimes else "note.drinking"),
            say("note.fed_by", sources=_few(_water_label(water, n, say) for n in network.sources)),
            say(
                "note.ringed" if water.rings else "note.branched",
                pipes=len(graph.pipes),
                length=sum(pipe.length_m for pipe in graph.pipes),
                rings=len(water.rings),
            ),
            say("note.relief", low=min(grounds_m), high=max(grounds_m)),
        ]
    )
    if network.tank is None:
        yield say(f"note.scheme_{water.scheme}")
    else:
        tank = _water_label(water, network.tank, say)
        yield say(f"note.scheme_{water.scheme}", tank=tank, ground=grounds_m[network.tank])
    laid = (
        (size.material, size.diameter_mm, pipe.length_m)
        for size, pipe in zip(water.sizes, graph.pipes, strict=True)
    )
    greatest_m = max(float(regime.free_heads_m.max()) for regime in water.regimes.values())
    yield say("note.water_material", pipes=_by_material(laid, say), head=greatest_m)
    yield from _shown("water_scheme", _water_picture(water, say), step)


def _shown(key: str, scheme: Scheme, step: Steps) -> Iterator[Block]:
    crowded = f" {step.say('note.crowded')}" if scheme.is_crowded else ""
    yield Citation(step.say(f"cite.{key}", number="{}") + crowded)
    yield scheme


def _water_label(water: WaterDesign, node: int, say: Wording) -> str:
    key, name = f"mark.water_{kind_of(water.graph, node)}", water.graph.nodes[node].name
    return say(key, name=name) if key in phrases() else name


def _water_picture(water: WaterDesign, say: Wording) -> Scheme:
    graph, sources = water.graph, water.network.sources
    first = [*sources, water.regimes[PEAK].dictating, *water.profile.nodes]
    nodes = [
        SchemeNode(_water_label(water, node, say), graph.nodes[node].position, node in sources)
        for node in dict.fromkeys([*first, *range(len(graph.nodes))])
    ]
    rings = []
    for name, ring in zip(water.ring_names, water.rings, strict=True):
        enclosed = shapely.polygonize([graph.pipes[index].line for index in ring.pipes])
        corners = shapely.MultiPoint([graph.nodes[node].position for node in ring.nodes])
        inside = corners.centroid if enclosed.is_empty else enclosed.point_on_surface()
        rings.append((name, (inside.x, inside.y)))
    lines = [list(pipe.line.coords) for pipe in graph.pipes]
    profiled = [lines[index] for index in water.profile.pipes]
    return Scheme(say("note.water_picture"), lines, profiled, nodes, rings)


def pumping_schedule(
    schedule: Schedule, demand_m3h: Floats, settings: StorageSettings, step: Steps
) -> Iterator[Block]:
    """Set against an even supply, which is what the steps are meant to better."""
    say, stepped_m3 = step.say, regulating_volume_m3(schedule.supply_m3h, demand_m3h)
    spells = _spell_table(schedule, say)
    if len(spells.rows) == 1:
        yield say("note.schedule_even", flow=float(schedule.supply_m3h[0]), volume=stepped_m3)
        return
    even_m3 = regulating_volume_m3(float(demand_m3h.mean()), demand_m3h)
    origin = say("note.schedule_typed" if settings.schedule else "note.schedule_chosen")
    yield f"{origin} {say('note.schedule_volumes', stepped=stepped_m3, even=even_m3)}"
    yield from step.cited("spells", spells)


def _spell_table(schedule: Schedule, say: Wording) -> Table:
    rows: list[list[Cell]] = []
    hour, daily_m3 = 0, float(schedule.supply_m3h.sum()) or 1.0
    for flow_m3h, hours in groupby(schedule.supply_m3h.round(2).tolist()):
        start, hour = hour, hour + len(list(hours))
        pumps = Figure(schedule.running[start], 0) if schedule.running else ""
        rows.append([f"{start}–{hour}", pumps, *figures(flow_m3h, 100 * flow_m3h / daily_m3)])
    return titled_table("spells", say, widths=(40, 40, 50, 50), rows=rows)


def sewer_scheme(sewer: SewerDesign, step: Steps) -> Iterator[Block]:
    """Of any gravity network."""
    say, graph, main = step.say, sewer.graph, sewer.tree.collectors[0]
    head, end = graph.nodes[main.nodes[0]], graph.nodes[main.nodes[-1]]
    yield step.heading("sewerage")
    yield step.heading("sewer_scheme", 2)
    layout = say(
        "note.sewer_layout",
        collectors=len(sewer.tree.collectors),
        length=sum(pipe.length_m for pipe in graph.pipes),
        main=sum(graph.pipes[index].length_m for index in main.pipes),
        start=head.name,
        end=end.name,
        high=head.ground_m,
        low=end.ground_m,
    )
    yield f"{say('note.sewer_system')} {layout}"
    yield " ".join(_lifts(sewer, say))
    if materials := " ".join(_sewer_materials(sewer, say)):
        yield materials
    yield from _shown("sewer_scheme", _sewer_picture(sewer, say), step)


def _sewer_materials(sewer: SewerDesign, say: Wording) -> Iterator[str]:
    def pipes(quantities: Iterable[Quantity]) -> str:
        return _by_material(((q.material, q.diameter_mm, q.length_m) for q in quantities), say)

    if part_full := pipes(one for one in sewer.quantities if one.kind == GRAVITY):
        key = "note.sewer_material_typed" if sewer.basis.rules.material else "note.sewer_material"
        yield say(key, pipes=part_full, size=LARGEST_SMALL_SEWER_MM)
    if full := pipes(one for one in sewer.quantities if one.kind != GRAVITY):
        yield say("note.full_pipes", pipes=full)


def _lifts(sewer: SewerDesign, say: Wording) -> Iterator[str]:
    nodes, depth_m = sewer.graph.nodes, greatest_depth_m(sewer.basis)
    if not sewer.lifts:
        deepest_m = max(manhole.depth_m for manhole in sewer.manholes)
        yield say("note.no_lifts", deepest=deepest_m, depth=depth_m)
    if placed := [nodes[lift.node].name for lift in sewer.lifts if lift.is_placed]:
        yield say("note.lifts_placed", nodes=_few(placed))
    if added := [nodes[lift.node].name for lift in sewer.lifts if not lift.is_placed]:
        is_by_cost = sewer.basis.rules.lift_stations == "where_cheaper"
        key = "note.lifts_cheaper" if is_by_cost else "note.lifts_needed"
        yield say(key, nodes=_few(added), depth=depth_m)


def _sewer_picture(sewer: SewerDesign, say: Wording) -> Scheme:
    graph, main = sewer.graph, sewer.tree.collectors[0]
    marks = dict.fromkeys(sewer.tree.ends, "mark.sewer_outfall")
    marks |= {lift.node: "mark.sewer_station" for lift in sewer.lifts}
    nodes = []
    for index in dict.fromkeys([*marks, *main.nodes, *range(len(graph.nodes))]):
        node = graph.nodes[index]
        label = say(marks[index], name=node.name) if index in marks else node.name
        nodes.append(SchemeNode(label, node.position, is_structure=index in marks))
    lines = [list(pipe.line.coords) for pipe in graph.pipes]
    collector = [lines[index] for index in main.pipes]
    return Scheme(say("note.sewer_picture"), lines, collector, nodes, has_arrows=True)


def category(plant: Plant, say: Wording) -> str:
    """The station's category of reliability, and the standby pumps that follow from it."""
    settings = plant.basis.settings.station
    if settings.category:
        key = "note.category_typed"
    else:
        key = "note.category_fire" if FIRE in plant.brief.duties else "note.category_usual"
    standby = "note.standby" if settings.standby_pumps is None else "note.standby_typed"
    count = plant.standby[0] * plant.pump.series
    return f"{say(key, category=_CATEGORIES[plant.category])} {say(standby, count=count)}"


def _by_material(laid: Iterable[tuple[str, int, float]], say: Wording) -> str:
    """`laid` gives each pipe's material, diameter and length."""
    sizes_mm, lengths_m = defaultdict(list), defaultdict[str, float](float)
    for material, size_mm, length_m in laid:
        sizes_mm[material].append(size_mm)
        lengths_m[material] += length_m
    return "; ".join(
        say("note.laid", material=material, sizes=size_span(sizes), length=lengths_m[material])
        for material, sizes in sizes_mm.items()
    )


def _few(names: Iterable[str]) -> str:
    listed = list(names)
    return ", ".join(listed if len(listed) <= _MOST_NAMED else [*listed[:_MOST_NAMED], "…"])
