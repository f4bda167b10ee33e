"""The note on the water network's heads and detailing.

Sources are cited as in `hydraulics.demand`.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from dxf_export.contents import routes_of
from dxf_export.marks import well_mark
from dxf_export.options import SheetSettings
from dxf_export.tables.regimes import (
    outage_table,
)
from dxf_export.tables.specification import ring_specification, wells_table
from dxf_export.tables.table import Chart, Series
from hydraulics.design import Design
from hydraulics.detailing.wells import Well
from hydraulics.site.town import Town
from hydraulics.water.design import WaterDesign
from hydraulics.water.operation import Tower
from hydraulics.water.regimes import HEAD_SLACK_M, PEAK
from hydraulics.water.routes import distances_along_m, route_through
from hydraulics.water.surge import GRAVITY_MS2, SOUND_IN_WATER_MS, Surge, wall_ratios
from styles.wording import Wording
from vodotrasa.exporting.note.blocks import MOST_WORKED, Block, Formula, Steps, node_marks
from vodotrasa.exporting.note.front import nodes_over_the_limit

_MOST_NAMES_OF_A_WAY = 20


def heads(design: Design, water: WaterDesign, step: Steps) -> Iterator[Block]:
    yield step.heading("heads")
    yield step.heading("free_heads", 2)
    yield step.say(f"scheme.note_{water.mode}")
    node = water.regimes[PEAK].dictating
    typed = water.graph.nodes[node].feature
    if water.draws.storeys[node] and not (typed and typed.required_head_m is not None):
        yield _required_head(water, step)
    if water.tower:
        yield _tower_height(water, water.tower, step)
    yield _greatest_head(design, water, step.say)
    yield from step.cited("heads", _head_chart(water, step.say))
    if design.review:
        yield from _repairs(design.town, water, step)
        yield from _surges(design.town, water, design.review.surges, step)


def _greatest_head(design: Design, water: WaterDesign, say: Wording) -> str:
    limit_m = design.town.settings.water.max_free_head_m
    if count := nodes_over_the_limit(design):
        return say("note.heads_over", limit=limit_m, count=count)
    return say("note.heads_within", limit=limit_m)


def _required_head(water: WaterDesign, step: Steps) -> Formula:
    """The course, formula 4.44, at the dictating node."""
    peak = water.regimes[PEAK]
    node = peak.dictating
    return step(
        "required_head",
        "H_[r] = 10 + 4·(n − 1)",
        "10 + 4·({} − 1)",
        int(water.draws.storeys[node]),
        value=float(peak.required_heads_m[node]),
        unit="m",
        name=water.graph.nodes[node].name,
    )


def _tower_height(water: WaterDesign, tower: Tower, step: Steps) -> Formula:
    """Back from the dictating node along the piezometric line: the course, section 4.9."""
    nodes, peak = water.graph.nodes, water.regimes[PEAK]
    way = route_through(water.graph, [tower.node, peak.dictating]).nodes
    lost_m = float(peak.heads_m[tower.node] - peak.heads_m[peak.dictating])
    needed_m = float(peak.free_heads_m[tower.node])
    if tower.needed_height_m is not None and water.mode == "design":
        needed_m = tower.needed_height_m
    raised_m = float(peak.free_heads_m[tower.node]) - needed_m  # by taking a typical stem
    return step(
        "tower_height",
        "H_[t] = Z_[d] + H_[d] + Σh − Z_[t]",
        "{} + {} + {} − {}",
        nodes[peak.dictating].ground_m,
        float(peak.free_heads_m[peak.dictating]) - raised_m,
        lost_m,
        nodes[tower.node].ground_m,
        value=needed_m,
        taken=tower.height_m,
        unit="m",
        way=_way([nodes[node].name for node in way]),
    )


def _way(names: Sequence[str]) -> str:
    """A long way keeps both its ends, and shows where the rest is left out."""
    half = _MOST_NAMES_OF_A_WAY // 2
    is_long = len(names) > _MOST_NAMES_OF_A_WAY
    return "–".join([*names[:half], "…", *names[-half:]] if is_long else names)


def _head_chart(water: WaterDesign, say: Wording) -> Chart:
    graph, nodes = water.graph, list(water.profile.nodes)
    distances_m = distances_along_m(graph, water.profile)

    def line(name: str, layer: str, levels_m: list[float]) -> Series:
        return Series(name, layer, list(zip(distances_m, levels_m, strict=True)))

    series = [
        line(say(f"regime.{name}"), f"HEAD-{name.upper()}", regime.heads_m[nodes].tolist())
        for name, regime in water.regimes.items()
    ]
    grounds_m = [graph.nodes[node].ground_m for node in nodes]
    series.append(line(say("note.ground"), "PROFILE-GROUND", grounds_m))
    title = say("heads.title", start=graph.nodes[nodes[0]].name, end=graph.nodes[nodes[-1]].name)
    marks = node_marks([graph.nodes[node].name for node in nodes], series[-1].points)
    return Chart(title, say("note.profile_axes").split("|"), series, marks)


def _repairs(town: Town, water: WaterDesign, step: Steps) -> Iterator[Block]:
    """The course, section 5.3."""
    if water.outages and water.outages.shortfalls_m:
        settings = town.settings.water
        yield step.heading("repairs", 2)
        yield step.say("note.repairs", share=100 * settings.repair_share, head=settings.fire_head_m)
        failing = sum(lack_m > HEAD_SLACK_M for lack_m in water.outages.shortfalls_m.values())
        yield step.say("note.repairs_fail" if failing else "note.repairs_pass", count=failing)
        yield from step.cited("outages", outage_table(water, step.say))


def _surges(
    town: Town, water: WaterDesign, surges: Mapping[int, Surge], step: Steps
) -> Iterator[Block]:
    if surges:
        yield step.heading("surge", 2)
    for index in list(surges)[:MOST_WORKED]:
        surge, name = surges[index], water.graph.pipes[index].name
        yield _wave_speed(surge, wall_ratios(water.sizes[index], town.norms), name, step)
        yield _joukowsky_rise(surge, name, step)
        yield step(
            "surge_head",
            "H_[max] = H_[0] + ΔH",
            "{} + {}",
            *(surge.greatest_head_m - surge.rise_m, surge.rise_m),
            value=surge.greatest_head_m,
            unit="m",
            decimals=1,
        )
        limit_m = town.settings.water.surge_limit_m
        key = "note.surge_over" if surge.greatest_head_m > limit_m else "note.surge_within"
        yield step.say(key, limit=limit_m)


def _wave_speed(surge: Surge, ratios: tuple[float, float], pipe_name: str, step: Steps) -> Formula:
    """The course, formula 5.38."""
    return step(
        "wave_speed",
        f"a = {SOUND_IN_WATER_MS:g}/√(1 + ε·m)",
        f"{SOUND_IN_WATER_MS:g}/√(1 + {{}}·{{}})",
        *ratios,
        value=surge.wave_speed_ms,
        unit="m/s",
        decimals=0,
        name=pipe_name,
    )


def _joukowsky_rise(surge: Surge, pipe_name: str, step: Steps) -> Formula:
    velocity_ms = surge.rise_m * GRAVITY_MS2 / surge.wave_speed_ms
    return step(
        "surge",
        "ΔH = a·v/g",
        "{}·{}/{}",
        surge.wave_speed_ms,
        velocity_ms,
        GRAVITY_MS2,
        value=surge.rise_m,
        unit="m",
        decimals=1,
        name=pipe_name,
        phase=step.say.short_number(surge.phase_s),
    )


def detailing(
    design: Design, water: WaterDesign, settings: SheetSettings, step: Steps
) -> Iterator[Block]:
    if (detailed := design.detailing) is None:
        return
    say, route = step.say, routes_of(design, "ring", settings)[0]
    marks = [well_mark(detailed.node_wells[node], say) for node in route.nodes]
    yield step.heading("detailing")
    yield say(
        "note.detailing",
        spacing=design.town.settings.water.hydrant_spacing_m,
        nodes=_way(marks),
    )
    parts = ring_specification(design, water, detailed, route, say)
    yield from step.cited("ring_parts", replace(parts, title=say("note.ring_parts")))
    wells = [item for item in detailed.items_on(route) if isinstance(item, Well)]
    yield from step.cited("wells", replace(wells_table(wells, {}, say), title=say("note.wells")))
