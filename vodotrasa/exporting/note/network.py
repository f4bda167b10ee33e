"""The note on the water network."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from dxf_export.contents import routes_of
from dxf_export.marks import well_mark
from dxf_export.options import SheetSettings
from dxf_export.tables.regimes import node_table, outage_table, pipe_table, wayside_table
from dxf_export.tables.specification import ring_specification, wells_table
from dxf_export.tables.table import Chart, Series
from dxf_export.tables.water import balancing_tables, regime_table
from hydraulics.design import Design
from hydraulics.detailing.wells import Well
from hydraulics.water.design import WaterDesign
from hydraulics.water.regimes import PEAK
from hydraulics.water.routes import route_through
from vodotrasa.exporting.note.blocks import Block, Steps

_MOST_WORKED = 4
_STEPS_ACROSS = 3


def flows(design: Design, water: WaterDesign, step: Steps) -> Iterator[Block]:
    say, hour, graph = step.say, water.regimes[PEAK].load.hour, water.graph
    yield step.heading("draws")
    yield regime_table(design, water, say)
    waysides_ls = np.zeros(len(graph.pipes))
    for number, (housing, lengths_m) in enumerate(
        zip(design.town.housing, water.draws.reduced_lengths_m, strict=True)
    ):
        if total_m := float(lengths_m.sum()):
            flow_ls = float(water.demand.day_m3h(housing.district)[hour]) / 3.6
            waysides_ls += lengths_m * flow_ls / total_m
            if number < _MOST_WORKED:
                yield step(
                    "specific_flow",
                    "q_[s] = q/ΣL",
                    "{}/{}",
                    flow_ls,
                    total_m,
                    value=flow_ls / total_m,
                    unit="L/(s·m)",
                    decimals=5,
                    name=housing.district.label,
                )
    if waysides_ls.any():
        yield wayside_table(design, water, waysides_ls, say)
        node = max(
            range(len(graph.nodes)), key=lambda n: waysides_ls[list(graph.pipes_at[n])].sum()
        )
        own_ls, draw_ls = (
            waysides_ls[list(graph.pipes_at[node])],
            float(water.regimes[PEAK].load.draws_ls[node]),
        )
        template = f"0.5·({' + '.join(['{}'] * len(own_ls))}) + {{}}"
        yield step(
            "nodal_flow",
            "q_[n] = 0.5·Σq_[w] + q_[c]",
            template,
            *own_ls,
            round(draw_ls - own_ls.sum() / 2, 6),
            value=draw_ls,
            unit="L/s",
            name=graph.nodes[node].name,
        )
    else:
        yield say("note.point_draws")


def hydraulics(design: Design, water: WaterDesign, step: Steps) -> Iterator[Block]:
    say, settings, review = step.say, design.town.settings.water, design.review
    yield step.heading("hydraulics")
    yield say(
        f"note.sizing_{settings.sizing}",
        factor=settings.economic_factor,
        least=settings.min_diameter_mm,
    )
    yield say(
        "note.sizing_checks", speed=settings.max_fire_velocity_ms, share=100 * settings.repair_share
    )
    yield from _worked_loss(design, water, step)
    if review and review.balancings:
        yield step.heading("balancing", 2)
        yield say("note.balancing", ring=settings.ring_tolerance_m)
        name, table = next(iter(review.balancings.items()))
        first = table.steps[0]
        yield step(
            "correction",
            "Δq = −Δh/(2·Σ(h/q))",
            "−{}/(2·{})",
            first.misclosures_m[0],
            first.ratio_sums[0],
            value=first.corrections_ls[0],
            unit="L/s",
            regime=name,
            ring=table.ring_names[0],
        )
        for name, table in review.balancings.items():
            yield from balancing_tables(water, table, name, _STEPS_ACROSS, say)
    for name in water.regimes:
        yield step.heading("regime", 2, regime=name)
        yield pipe_table(water, name, say)
        yield node_table(water, name, say)


def _worked_loss(design: Design, water: WaterDesign, step: Steps) -> Iterator[Block]:
    """For the busiest pipe that follows Shevelev's law alone."""
    peak, pipes = water.regimes[PEAK], water.graph.pipes
    plain = [
        i
        for i, p in enumerate(pipes)
        if p.feature.hazen_c is None and p.feature.roughness_mm is None and not p.feature.minor_loss
    ]
    if len(plain) < len(pipes):
        yield step.say("heads.note_typed_law")
    index = max(plain, key=lambda i: abs(peak.flows_ls[i]), default=None)
    if index is None or not peak.velocities_ms[index]:
        return
    pipe, size, speed_ms = pipes[index], water.sizes[index], float(peak.velocities_ms[index])
    bore_m, flow_m3s = (
        size.bore_mm / 1000,
        abs(float(peak.flows_ls[index])) / 1000 / (pipe.feature.lines or 1),
    )
    law = design.town.norms["headloss_laws"].where(material=size.material)[0]
    factor, loss_m = (
        1 + design.town.settings.water.local_loss_share,
        float(peak.headlosses_m[index]),
    )
    gradient = loss_m / pipe.length_m / factor
    yield step(
        "velocity",
        "v = 4·q/(π·d^[2])",
        "4·{}/(π·{}^[2])",
        flow_m3s,
        bore_m,
        value=speed_ms,
        unit="m/s",
        decimals=3,
        name=pipe.name,
    )
    if speed_ms >= (law["rough_from_ms"] or np.inf):
        yield step(
            "gradient",
            "i = k·v^[2]/d^[1+m]",
            "{}·{}^[2]/{}^[{}]",
            law["rough_k"],
            speed_ms,
            bore_m,
            1 + law["m"],
            value=gradient,
            decimals=5,
        )
    else:
        numbers = law["k"], law["a"], law["c"], speed_ms, law["m"], speed_ms, bore_m, 1 + law["m"]
        yield step(
            "gradient",
            "i = k·(a + c/v)^[m]·v^[2]/d^[1+m]",
            "{}·({} + {}/{})^[{}]·{}^[2]/{}^[{}]",
            *numbers,
            value=gradient,
            decimals=5,
        )
    yield step(
        "loss", "h = k_[l]·i·L", "{}·{}·{}", factor, gradient, pipe.length_m, value=loss_m, unit="m"
    )


def heads(design: Design, water: WaterDesign, step: Steps) -> Iterator[Block]:
    say, graph, peak, review = step.say, water.graph, water.regimes[PEAK], design.review
    node = graph.nodes[peak.dictating]
    yield step.heading("heads")
    yield say(f"scheme.note_{water.mode}")
    if storeys := int(water.draws.storeys[peak.dictating]):
        required_m = float(peak.required_heads_m[peak.dictating])
        yield step(
            "required_head",
            "H_[r] = 10 + 4·(n − 1)",
            "10 + 4·({} − 1)",
            storeys,
            value=required_m,
            unit="m",
            name=node.name,
        )
    if tower := water.tower:
        ground_m, free_m = (
            graph.nodes[tower.node].ground_m,
            float(peak.free_heads_m[peak.dictating]),
        )
        lost_m = float(peak.heads_m[tower.node] - peak.heads_m[peak.dictating])
        way = "–".join(
            graph.nodes[n].name
            for n in route_through(graph, [tower.node, peak.dictating]).nodes[:15]
        )
        yield step(
            "tower_height",
            "H_[t] = Z_[d] + H_[d] + Σh − Z_[t]",
            "{} + {} + {} − {}",
            node.ground_m,
            free_m,
            lost_m,
            ground_m,
            value=float(peak.free_heads_m[tower.node]),
            unit="m",
            way=way,
        )
    yield _head_chart(water, step)
    if review and water.outages and water.outages.shortfalls_m:
        yield step.heading("repairs", 2)
        yield say(
            "note.repairs",
            share=100 * design.town.settings.water.repair_share,
            head=design.town.settings.water.fire_head_m,
        )
        yield outage_table(water, say)
    for number, (index, surge) in enumerate(
        list(review.surges.items())[:_MOST_WORKED] if review else ()
    ):
        yield from [step.heading("surge", 2)] * (not number)
        speed_ms = surge.rise_m * 9.81 / surge.wave_speed_ms
        yield step(
            "surge",
            "ΔH = a·v/g",
            "{}·{}/9.81",
            surge.wave_speed_ms,
            speed_ms,
            value=surge.rise_m,
            unit="m",
            decimals=1,
            name=graph.pipes[index].name,
            phase=surge.phase_s,
        )


def _head_chart(water: WaterDesign, step: Steps) -> Chart:
    say, graph, nodes = step.say, water.graph, list(water.profile.nodes)
    distances_m = list(
        accumulate((graph.pipes[i].length_m for i in water.profile.pipes), initial=0.0)
    )
    lines = {
        (say(f"regime.{name}"), f"HEAD-{name.upper()}"): r.heads_m[nodes].tolist()
        for name, r in water.regimes.items()
    }
    lines[say("note.ground"), "PROFILE-GROUND"] = [graph.nodes[node].ground_m for node in nodes]
    series = [
        Series(*key, list(zip(distances_m, levels, strict=True))) for key, levels in lines.items()
    ]
    title = say("heads.title", start=graph.nodes[nodes[0]].name, end=graph.nodes[nodes[-1]].name)
    return Chart(title, say("note.profile_axes").split("|"), series)


def detailing(
    design: Design, water: WaterDesign, settings: SheetSettings, step: Steps
) -> Iterator[Block]:
    if (detailed := design.detailing) is None:
        return
    say, route = step.say, routes_of(design, "ring", settings)[0]
    yield step.heading("detailing")
    yield say(
        "note.detailing",
        spacing=design.town.settings.water.hydrant_spacing_m,
        nodes="–".join(well_mark(detailed.node_wells[n], say) for n in route.nodes[:20]),
    )
    yield ring_specification(design, water, detailed, route, say)
    yield wells_table(
        (item for item in detailed.items_on(route) if isinstance(item, Well)), {}, say
    )
