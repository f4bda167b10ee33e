"""The sewers as a SWMM file that holds every section at its design flow."""

from __future__ import annotations

import math
from collections.abc import Sequence

from hydraulics.gravity.design import SewerDesign
from hydraulics.gravity.grade import GRAVITY, Grade
from hydraulics.gravity.tree import PRESSURE, SIPHON
from vodotrasa.exporting.epanet import Sections, file_of, row, safe_ids

_SECTIONS = (
    "OPTIONS RAINGAGES SUBCATCHMENTS SUBAREAS INFILTRATION JUNCTIONS OUTFALLS CONDUITS PUMPS "
    "XSECTIONS INFLOWS TIMESERIES COORDINATES VERTICES POLYGONS"
)
_OPTIONS = (
    "FLOW_UNITS LPS",
    "FLOW_ROUTING DYNWAVE",
    "LINK_OFFSETS ELEVATION",
    "START_DATE 01/01/2000",
    "END_DATE 01/01/2000",
    "VARIABLE_STEP 0.75",
)
_STEADY_OPTIONS = "END_TIME 08:00:00", "REPORT_STEP 00:10:00", "ROUTING_STEP 5"
_WET_WELL_M = 1.0


def swmm_text(sewer: SewerDesign) -> str:
    """Peaks do not coincide, so a node's inflow is what its outlet carries beyond its inlets.

    That may be negative. Each inflow rises over the first two hours.
    """
    sections = network_sections(sewer, "Vodotrasa, sewers at design flows", _STEADY_OPTIONS)
    sections["TIMESERIES"] += ["rise 0 0", "rise 2 1", "rise 24 1"]
    node_ids = safe_ids([node.name for node in sewer.graph.nodes], "N")
    for pipe, flow in zip(sewer.graph.pipes, sewer.flows, strict=True):
        above_ls = sum(sewer.flows[inlet].design_ls for inlet in sewer.tree.inlets[pipe.start])
        if abs(added_ls := flow.design_ls - above_ls) > 1e-6:
            sections["INFLOWS"].append(
                row(node_ids[pipe.start], "FLOW", "rise", "FLOW", 1, added_ls)
            )
    return file_of(sections)


def network_sections(sewer: SewerDesign, title: str, options: Sequence[str]) -> Sections:
    """The nodes and links, with no water yet."""
    graph = sewer.graph
    sections: Sections = {"TITLE": [title]}
    sections |= {name: [] for name in _SECTIONS.split()}
    sections["OPTIONS"] += [*_OPTIONS, *options]
    node_ids = safe_ids([node.name for node in graph.nodes], "N")
    pipe_ids = safe_ids([pipe.name for pipe in graph.pipes], "P")

    def add_node(own_id: str, node: int, invert_m: float, is_outfall: bool = False) -> None:
        name, depth_m = graph.nodes[node].name, max(graph.nodes[node].ground_m - invert_m, 0.0)
        if is_outfall:
            sections["OUTFALLS"].append(row(own_id, invert_m, "NORMAL", name=name))
        else:
            sections["JUNCTIONS"].append(row(own_id, invert_m, depth_m, 0, 0, 0, name=name))
        sections["COORDINATES"].append(row(own_id, *graph.nodes[node].position))

    for index, (pipe, grade) in enumerate(zip(graph.pipes, sewer.grades, strict=True)):
        own_id, start, end = pipe_ids[index], node_ids[pipe.start], node_ids[pipe.end]
        sump_m = _WET_WELL_M if grade.is_lifted else 0.0
        add_node(start, pipe.start, sewer.node_manholes[pipe.start].invert_m - sump_m)
        if pipe.end in sewer.tree.ends:  # SWMM gives an outfall one link
            place = sewer.tree.inlets[pipe.end].index(index)
            end += f"~{place + 1}" if place else ""
            add_node(end, pipe.end, grade.invert_end_m, is_outfall=True)
        if grade.kind == PRESSURE:
            sections["PUMPS"].append(row(own_id, start, end, "*", "ON", name=pipe.name))
            continue
        if grade.is_lifted:
            add_node(f"{start}~up", pipe.start, grade.invert_start_m)
            sections["PUMPS"].append(row(f"{start}~pump", start, f"{start}~up", "*", "ON"))
            start += "~up"
        levels_m = grade.invert_start_m, grade.invert_end_m
        roughness = _fitted_n(grade, pipe.length_m)
        sections["CONDUITS"].append(
            row(own_id, start, end, pipe.length_m, roughness, *levels_m, name=pipe.name)
        )
        barrels = grade.full.working_lines if grade.full and grade.kind == SIPHON else 1
        sections["XSECTIONS"].append(
            row(own_id, "CIRCULAR", grade.channel.diameter_m, 0, 0, 0, barrels)
        )
        sections["VERTICES"] += [row(own_id, *xy) for xy in pipe.line.coords[1:-1]]
    return sections


def _fitted_n(grade: Grade, length_m: float) -> float:
    """Manning's n that gives our filling."""
    slope = grade.full.headloss_m / length_m if grade.full else grade.slope
    if (
        slope <= 0
        or grade.filling < 0.1
        or (grade.kind == GRAVITY and grade.filling == 1)
        or not grade.velocity_ms
    ):
        return grade.channel.roughness_n
    radius_m = float(grade.channel.section(grade.filling)[1])
    return round(math.pow(radius_m, 2 / 3) * math.sqrt(slope) / grade.velocity_ms, 6)
