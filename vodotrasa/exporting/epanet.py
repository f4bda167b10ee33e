"""Writes one regime as an EPANET file, with each pipe's C fitted to give our loss."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from hydraulics.pressure.headloss import HAZEN_POWER, hazen_gradient
from hydraulics.water.design import WaterDesign
from hydraulics.water.devices import BOOSTER, CLOSED, REDUCER
from hydraulics.water.regimes import Regime

_LEAST_FITTED_MS = 0.01
_STILL_LS = 1e-3

Sections = dict[str, list[str]]


def safe_ids(names: Sequence[str], prefix: str) -> list[str]:
    """Names that EPANET and SWMM can read are kept; others get a number. SWMM ignores case."""
    taken, ids = {name.upper() for name in names}, []
    used: set[str] = set()
    for number, name in enumerate(names, 1):
        if name.upper() in used or not re.fullmatch(r"[A-Za-z0-9_.+-]{1,24}", name):
            name = f"{prefix}{number}"
            while name.upper() in taken:
                name += "_"
        used.add(name.upper())
        ids.append(name)
    return ids


def row(*cells: object, name: str = "") -> str:
    """`name` goes in a comment where it differs from the first cell."""
    text = " ".join(
        f"{cell:<14.10g}" if isinstance(cell, float) else f"{cell!s:<14}" for cell in cells
    )
    remark = " ".join(name.replace('"', "'").split())[:80]
    return text.rstrip() + (f" ;{remark}" if remark and remark != cells[0] else "")


def file_of(sections: Sections) -> str:
    parts = ("\n".join([f"[{name}]", *rows]) for name, rows in sections.items() if rows)
    return "\n\n".join(parts) + "\n"


def epanet_text(water: WaterDesign, name: str) -> str:
    """Sources become reservoirs at the heads that they give."""
    regime, graph = water.regimes[name], water.graph
    names = "JUNCTIONS RESERVOIRS PIPES PUMPS VALVES CURVES OPTIONS TIMES COORDINATES VERTICES"
    sections: Sections = {"TITLE": [f"Vodotrasa, regime {name}"], **{n: [] for n in names.split()}}
    node_ids = safe_ids([node.name for node in graph.nodes], "N")
    sources = water.network.sources[: len(graph.nodes) - 1]  # EPANET needs one junction
    demands_ls = regime.load.demands_ls
    for index, (node, own_id) in enumerate(zip(graph.nodes, node_ids, strict=True)):
        if index in sources:
            sections["RESERVOIRS"].append(row(own_id, regime.heads_m[index], name=node.name))
        else:
            cells = node.ground_m, demands_ls[index]
            sections["JUNCTIONS"].append(row(own_id, *cells, name=node.name))
        sections["COORDINATES"].append(row(own_id, *node.position))
    for index, own_id in enumerate(safe_ids([pipe.name for pipe in graph.pipes], "P")):
        _add_pipe(sections, water, regime, index, own_id, node_ids, sources)
    sections["OPTIONS"] = ["Units LPS", "Headloss H-W", "Accuracy 0.00001", "Trials 200"]
    sections["TIMES"] = ["Duration 0"]
    return file_of(sections) + "\n[END]\n"


def _add_pipe(
    sections: Sections,
    water: WaterDesign,
    regime: Regime,
    index: int,
    own_id: str,
    node_ids: Sequence[str],
    sources: Iterable[int],
) -> None:
    pipe, device = water.graph.pipes[index], water.network.devices.get(index)
    lines, flow_ls = pipe.feature.lines or 1, abs(float(regime.flows_ls[index]))
    start, end = (device.inlet, device.outlet) if device else (pipe.start, pipe.end)
    ends, status = [node_ids[start], node_ids[end]], "Open"
    if (
        (index == regime.shut_pipe and lines == 1)
        or (device and device.kind == CLOSED)
        or (device and device.kind in (BOOSTER, REDUCER) and flow_ls <= _STILL_LS)
    ):
        status = "Closed"
    elif device:
        status, outlet = "CV", water.graph.nodes[end]
        added_m = float(regime.heads_m[end] - regime.heads_m[start] + regime.headlosses_m[index])
        if device.kind in (BOOSTER, REDUCER) and abs(added_m) > 1e-3:
            joint, link = f"{own_id}~in", f"{own_id}~d"
            sections["JUNCTIONS"].append(row(joint, outlet.ground_m, 0))
            sections["COORDINATES"].append(row(joint, *outlet.position))
            if added_m > 0:
                sections["PUMPS"].append(row(link, joint, ends[1], "HEAD", link))
                sections["CURVES"].append(row(link, flow_ls, added_m))
            else:
                # EPANET lets no reducer end at a reservoir or share its end with another.
                is_shared = end in sources or any(
                    one is not device and end in (one.inlet, one.outlet)
                    for one in water.network.devices.values()
                )
                setting = ("PBV", -added_m) if is_shared else ("PRV", regime.free_heads_m[end])
                sections["VALVES"].append(row(link, joint, ends[1], 1000, *setting, 0))
            ends[1], status = joint, "Open"
    sizes = pipe.length_m, float(water.sizes[index].bore_mm), _fitted_c(water, regime, index)
    for line_id in (own_id, *(f"{own_id}~{line}" for line in range(2, lines + 1))):
        sections["PIPES"].append(row(line_id, *ends, *sizes, 0, status, name=pipe.name))
        sections["VERTICES"] += [row(line_id, *xy) for xy in pipe.line_from(start).coords[1:-1]]


def _fitted_c(water: WaterDesign, regime: Regime, index: int) -> float:
    """Nearly still water fits no C, and loses nothing whatever it is."""
    pipe, speed_ms = water.graph.pipes[index], float(regime.velocities_ms[index])
    if speed_ms < _LEAST_FITTED_MS:
        return pipe.feature.hazen_c or 100.0
    smooth_m = pipe.length_m * hazen_gradient(speed_ms, water.sizes[index].bore_mm / 1000, 1.0)
    return round(float((smooth_m / regime.headlosses_m[index]) ** (1 / HAZEN_POWER)), 4)
