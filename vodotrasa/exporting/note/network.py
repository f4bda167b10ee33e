"""The note on the water network. Sources are cited as in `hydraulics.demand`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from dxf_export.contents import routes_of
from dxf_export.marks import well_mark
from dxf_export.options import SheetSettings
from dxf_export.tables.regimes import (
    node_table,
    outage_table,
    pipe_table,
    size_table,
    wayside_table,
)
from dxf_export.tables.specification import ring_specification, wells_table
from dxf_export.tables.table import Chart, Series
from dxf_export.tables.water import balancing_tables, regime_table
from hydraulics.arrays import Floats
from hydraulics.design import Design
from hydraulics.detailing.wells import Well
from hydraulics.inputs.features import WaterPipe
from hydraulics.inputs.norms import Row
from hydraulics.site.town import Housing, Town
from hydraulics.water.balancing import Balancing
from hydraulics.water.design import WaterDesign
from hydraulics.water.operation import Tower
from hydraulics.water.regimes import PEAK
from hydraulics.water.routes import distances_along_m, route_through
from hydraulics.water.surge import GRAVITY_MS2, Surge
from styles.wording import Wording
from vodotrasa.exporting.note.blocks import MOST_WORKED, Block, Formula, Steps, sum_template

_ROUNDS_ACROSS = 3  # of a ring table, side by side on a page
_MOST_NAMES_OF_A_WAY = 20


def flows(design: Design, water: WaterDesign, step: Steps) -> Iterator[Block]:
    say = step.say
    yield step.heading("draws")
    yield regime_table(design, water, say)
    districts = list(zip(design.town.housing, water.draws.reduced_lengths_m, strict=True))
    for housing, reduced_m in districts[:MOST_WORKED]:
        if reduced_m.any():
            yield _specific_flow(water, housing, float(reduced_m.sum()), step)
    waysides_ls = _wayside_flows_ls(design.town, water)
    if waysides_ls.any():
        yield wayside_table(design, water, waysides_ls, say)
        yield _nodal_flow(water, waysides_ls, step)
    else:
        yield say("note.point_draws")


def _specific_flow(water: WaterDesign, housing: Housing, reduced_m: float, step: Steps) -> Formula:
    """The project guide, formula 3.2."""
    flow_ls = water.district_peak_ls(housing)
    return step(
        "specific_flow",
        "q_[s] = q/ΣL",
        "{}/{}",
        flow_ls,
        reduced_m,
        value=flow_ls / reduced_m,
        unit="L/(s·m)",
        decimals=5,
        name=housing.district.label,
    )


def _wayside_flows_ls(town: Town, water: WaterDesign) -> Floats:
    """By pipe, q = q_s·L for each district beside it: the project guide, formula 3.3."""
    waysides_ls = np.zeros(len(water.graph.pipes))
    for housing, reduced_m in zip(town.housing, water.draws.reduced_lengths_m, strict=True):
        if reduced_m.any():
            waysides_ls += reduced_m * water.district_peak_ls(housing) / reduced_m.sum()
    return waysides_ls


def _nodal_flow(water: WaterDesign, waysides_ls: Floats, step: Steps) -> Formula:
    """The project guide, formula 3.4, for the node whose pipes draw most."""
    graph = water.graph
    node = max(range(len(graph.nodes)), key=lambda n: waysides_ls[list(graph.pipes_at[n])].sum())
    adjoining_ls = waysides_ls[list(graph.pipes_at[node])]
    draw_ls = float(water.regimes[PEAK].load.draws_ls[node])
    concentrated_ls = round(draw_ls - adjoining_ls.sum() / 2, 6)
    return step(
        "nodal_flow",
        "q_[n] = 0.5·Σq_[w] + q_[c]",
        "0.5·(" + sum_template(len(adjoining_ls)) + ") + {}",
        *adjoining_ls,
        concentrated_ls,
        value=draw_ls,
        unit="L/s",
        name=graph.nodes[node].name,
    )


def hydraulics(design: Design, water: WaterDesign, step: Steps) -> Iterator[Block]:
    say, settings = step.say, design.town.settings.water
    yield step.heading("hydraulics")
    yield say(
        f"note.sizing_{settings.sizing}",
        factor=settings.economic_factor,
        least=settings.min_diameter_mm,
    )
    yield say(
        "note.sizing_checks", speed=settings.max_fire_velocity_ms, share=100 * settings.repair_share
    )
    yield size_table(water, say)
    yield from _worked_loss(design.town, water, step)
    yield from _ring_balancing(design, water, step)
    for regime in water.regimes:
        yield step.heading("regime", 2, regime=regime)
        yield pipe_table(water, regime, say)
        yield node_table(water, regime, say)


def _worked_loss(town: Town, water: WaterDesign, step: Steps) -> Iterator[Block]:
    """For the busiest pipe that follows Shevelev's law alone."""
    peak, pipes = water.regimes[PEAK], water.graph.pipes
    by_shevelev = [index for index, pipe in enumerate(pipes) if _follows_shevelev(pipe.feature)]
    if len(by_shevelev) < len(pipes):
        yield step.say("heads.note_typed_law")
    index = max(by_shevelev, key=lambda index: abs(peak.flows_ls[index]), default=None)
    if index is None or not peak.velocities_ms[index]:
        return
    pipe, size = pipes[index], water.sizes[index]
    bore_m = size.bore_mm / 1000
    line_m3s = abs(float(peak.flows_ls[index])) / 1000 / (pipe.feature.lines or 1)
    velocity_ms = float(peak.velocities_ms[index])
    loss_m = float(peak.headlosses_m[index])
    local_factor = 1 + town.settings.water.local_loss_share
    gradient = loss_m / pipe.length_m / local_factor
    law = town.norms["headloss_laws"].where(material=size.material)[0]
    yield step(
        "velocity",
        "v = 4·q/(π·d^[2])",
        "4·{}/(π·{}^[2])",
        line_m3s,
        bore_m,
        value=velocity_ms,
        unit="m/s",
        decimals=3,
        name=pipe.name,
    )
    yield shevelev_gradient(law, velocity_ms, bore_m, gradient, step)
    yield step(
        "loss",
        "h = k_[l]·i·L",
        "{}·{}·{}",
        local_factor,
        gradient,
        pipe.length_m,
        value=loss_m,
        unit="m",
    )


def _follows_shevelev(pipe: WaterPipe) -> bool:
    return not (pipe.has_typed_law or pipe.minor_loss)


def shevelev_gradient(
    law: Row, velocity_ms: float, bore_m: float, gradient: float, step: Steps
) -> Formula:
    """By the material's row of `headloss_laws`. Some materials turn fully rough at speed."""
    bore_power = 1 + law["m"]
    if law["rough_from_ms"] and velocity_ms >= law["rough_from_ms"]:
        return step(
            "gradient",
            "i = k·v^[2]/d^[1+m]",
            "{}·{}^[2]/{}^[{}]",
            law["rough_k"],
            velocity_ms,
            bore_m,
            bore_power,
            value=gradient,
            decimals=5,
        )
    friction = law["k"], law["a"], law["c"], velocity_ms, law["m"]
    return step(
        "gradient",
        "i = k·(a + c/v)^[m]·v^[2]/d^[1+m]",
        "{}·({} + {}/{})^[{}]·{}^[2]/{}^[{}]",
        *friction,
        velocity_ms,
        bore_m,
        bore_power,
        value=gradient,
        decimals=5,
    )


def _ring_balancing(design: Design, water: WaterDesign, step: Steps) -> Iterator[Block]:
    if not (design.review and design.review.balancings):
        return
    balancings = design.review.balancings
    yield step.heading("balancing", 2)
    yield step.say("note.balancing", ring=design.town.settings.water.ring_tolerance_m)
    first_regime = next(iter(balancings))
    yield _ring_correction(balancings[first_regime], first_regime, step)
    for regime, balancing in balancings.items():
        yield from balancing_tables(water, balancing, regime, _ROUNDS_ACROSS, step.say)


def _ring_correction(balancing: Balancing, regime: str, step: Steps) -> Formula:
    """The course, formula 4.39, for the first ring in the first round."""
    first = balancing.steps[0]
    return step(
        "correction",
        "Δq = −Δh/(2·Σ(h/q))",
        "−{}/(2·{})",
        first.misclosures_m[0],
        first.ratio_sums[0],
        value=first.corrections_ls[0],
        unit="L/s",
        regime=regime,
        ring=balancing.ring_names[0],
    )


def heads(design: Design, water: WaterDesign, step: Steps) -> Iterator[Block]:
    yield step.heading("heads")
    yield step.say(f"scheme.note_{water.mode}")
    node = water.regimes[PEAK].dictating
    typed = water.graph.nodes[node].feature
    if water.draws.storeys[node] and not (typed and typed.required_head_m is not None):
        yield _required_head(water, step)
    if water.tower:
        yield _tower_height(water, water.tower, step)
    yield _head_chart(water, step.say)
    if design.review:
        yield from _repairs(design.town, water, step)
        yield from _surges(water, design.review.surges, step)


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
    return Chart(title, say("note.profile_axes").split("|"), series)


def _repairs(town: Town, water: WaterDesign, step: Steps) -> Iterator[Block]:
    """The course, section 5.3."""
    if water.outages and water.outages.shortfalls_m:
        settings = town.settings.water
        yield step.heading("repairs", 2)
        yield step.say("note.repairs", share=100 * settings.repair_share, head=settings.fire_head_m)
        yield outage_table(water, step.say)


def _surges(water: WaterDesign, surges: Mapping[int, Surge], step: Steps) -> Iterator[Block]:
    if surges:
        yield step.heading("surge", 2)
    for index in list(surges)[:MOST_WORKED]:
        yield _joukowsky_rise(surges[index], water.graph.pipes[index].name, step)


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
        phase=surge.phase_s,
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
    yield ring_specification(design, water, detailed, route, say)
    wells = [item for item in detailed.items_on(route) if isinstance(item, Well)]
    yield wells_table(wells, {}, say)
