"""The storm sewers as a SWMM file, with their catchments under the design rain."""

from __future__ import annotations

import math
from collections.abc import Iterator

import shapely

from hydraulics.gravity.design import SewerDesign
from hydraulics.site.town import M2_PER_HA, polygons_of
from hydraulics.storm.catchments import Catchment
from hydraulics.storm.design import Storm
from hydraulics.storm.rain import Rain, time_to_inlet_min
from vodotrasa.exporting.epanet import Sections, file_of, row, safe_ids
from vodotrasa.exporting.swmm import network_sections

_STEP_MIN = 5
_MM_H_PER_LS_HA = 0.36
_OPTIONS = "END_TIME {}:00:00", "REPORT_STEP 00:01:00", "WET_STEP 00:00:30", "ROUTING_STEP 2"
_SURFACE_SLOPE, _SURFACE_N = 0.01, 0.015
_ALL_SOAKS_IN = 1000, 1000, 4, 7, 0  # Horton's rates in mm/h, decay, drying time, and no limit


def storm_swmm_text(sewer: SewerDesign, storm: Storm) -> str:
    """SWMM works out the runoff and routes it by its own means. The pipes are as designed."""
    minutes = _STEP_MIN * math.ceil(max(flow.duration_min for flow in storm.flows) / _STEP_MIN)
    options = [line.format(minutes // 60 + 2) for line in _OPTIONS]
    sections = network_sections(
        sewer, "Vodotrasa, storm sewers: impervious shares are beta times psi", options
    )
    node_ids = safe_ids([node.name for node in sewer.graph.nodes], "N")
    sections["RAINGAGES"].append(f"gauge INTENSITY 0:{_STEP_MIN:02d} 1 TIMESERIES rain")
    for number, mm_h in enumerate((*_hyetograph_mm_h(storm.rain, minutes // _STEP_MIN), 0.0)):
        hours, rest = divmod(number * _STEP_MIN, 60)
        sections["TIMESERIES"].append(row("rain", f"{hours}:{rest:02d}", mm_h))
    for number, catchment in enumerate(storm.catchments, 1):
        outlet = node_ids[sewer.graph.pipes[catchment.section].start]
        _add_catchment(sections, f"C{number}~", outlet, catchment, sewer, storm)
    for pipe in sewer.graph.pipes:
        node = sewer.graph.nodes[pipe.start].feature
        if node and node.inflow_ls:
            typed = row(node_ids[pipe.start], "FLOW", '""', "FLOW", 1, 1, node.inflow_ls)
            sections["INFLOWS"].append(typed)
    return file_of(sections)


def _least_beta(sewer: SewerDesign, storm: Storm, section: int) -> float:
    """On the way from this section to its outfall."""
    graph, betas = sewer.graph, []
    leaving = [section]
    while leaving:
        betas.append(storm.flows[leaving[0]].beta)
        node = graph.pipes[leaving[0]].end
        leaving = [one for one in graph.pipes_at[node] if one not in sewer.tree.inlets[node]]
    return min(betas)


def _hyetograph_mm_h(rain: Rain, steps: int) -> Iterator[float]:
    """Alternating blocks: the heaviest t minutes have the mean intensity q = A/tⁿ, for every t."""
    depths = [rain.a * math.pow(step * _STEP_MIN, 1 - rain.n) for step in range(steps + 1)]
    blocks = [(depths[step + 1] - depths[step]) / _STEP_MIN for step in range(steps)]
    return (_MM_H_PER_LS_HA * block for block in (*blocks[1::2][::-1], *blocks[::2]))


def _add_catchment(
    sections: Sections,
    own_id: str,
    outlet: str,
    catchment: Catchment,
    sewer: SewerDesign,
    storm: Storm,
) -> None:
    """Its impervious share is β·ψ, where ψ = z·q^0.2·t^0.1; the rest gives nothing.

    So it yields the flow that the pipes are sized for. The method lets the rest of the peak
    back up in them and in the streets.

    It is as wide as a plane that the rain crosses in the time to the inlet.
    """
    rain, minutes = storm.rain, time_to_inlet_min(sewer.basis.settings.storm)
    intensity = rain.a / math.pow(minutes, rain.n)
    share = min(catchment.z * math.pow(intensity, 0.2) * math.pow(minutes, 0.1), 1.0)
    share *= _least_beta(sewer, storm, catchment.section)
    rain_ms = intensity / 1000 / M2_PER_HA
    # The kinematic wave: L = (√S / n)·i^(2/3)·t^(5/3).
    way_m = math.sqrt(_SURFACE_SLOPE) / _SURFACE_N * rain_ms ** (2 / 3) * (60 * minutes) ** (5 / 3)
    width_m = share * catchment.area_ha * M2_PER_HA / way_m
    sizes = catchment.area_ha, 100 * share, width_m, 100 * _SURFACE_SLOPE, 0
    sections["SUBCATCHMENTS"].append(row(own_id, "gauge", outlet, *sizes, name=catchment.block))
    sections["SUBAREAS"].append(row(own_id, _SURFACE_N, 0.2, 0, 0, 100, "OUTLET"))
    sections["INFILTRATION"].append(row(own_id, *_ALL_SOAKS_IN))
    largest = max(polygons_of([catchment.outline]), key=shapely.area, default=shapely.Polygon())
    sections["POLYGONS"] += [row(own_id, *xy) for xy in largest.exterior.coords[:-1]]
