"""Proposed routes, as ordinary features for the pipe layers."""

from __future__ import annotations

import numpy as np
import shapely

from hydraulics.problems import ERROR, Report
from hydraulics.routing.mains import propose_mains
from hydraulics.routing.sewers import propose_sewers
from hydraulics.site.town import survey_town
from vodotrasa.pipeline import Source, read_inputs, read_norms
from vodotrasa.project.limits import WIDEST_ROUTED_KM
from vodotrasa.project.schema import Record
from vodotrasa.refusal import RefusalError

NETWORKS = ("water", "sewer")


def propose_routes(source: Source, network: str | None) -> dict[str, list[Record]]:
    """New lines by layer. With no network named, for each that has its source or outfall."""
    report = Report()
    settings, layers, dem = read_inputs(source, report)
    town = survey_town(
        layers, settings.design, read_norms(source, settings), dem, source.crs, report
    )
    if report.has_errors:
        raise RefusalError("mend_first", [p for p in report.problems if p.severity == ERROR])
    if not layers.streets:
        raise RefusalError("no_streets")
    shapes = [one.geometry for one in (*layers.streets, *layers.districts, *layers.blocks)]
    across_km = np.ptp(shapely.total_bounds(shapes).reshape(2, 2), axis=0).max() / 1000
    if across_km > WIDEST_ROUTED_KM:
        raise RefusalError("too_wide_to_route", across=across_km, limit=WIDEST_ROUTED_KM)
    street_points = shapely.get_coordinates([street.geometry for street in layers.streets])
    if np.isnan(town.terrain.heights_m(street_points)).all():
        raise RefusalError("no_terrain")
    sources = [node.position for node in layers.water_nodes if node.kind != "junction"]
    outfalls = [node.position for node in layers.sewer_nodes if node.kind == "outfall"]
    wanted = (
        [network]
        if network
        else [n for n, ends in zip(NETWORKS, (sources, outfalls), strict=True) if ends]
    )
    lines = {}
    if "water" in wanted or not wanted:
        if not sources:
            raise RefusalError("route_needs_source")
        lines["water_pipes"] = propose_mains(town, sources)
    if "sewer" in wanted:
        if len(outfalls) != 1:
            raise RefusalError("route_needs_outfall", count=len(outfalls))
        lines["sewer_pipes"] = propose_sewers(town, outfalls[0])
    return {layer: [Record(0, line, {}) for line in found] for layer, found in lines.items()}
