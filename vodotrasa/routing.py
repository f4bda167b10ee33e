"""Proposed routes, as ordinary features for the pipe layers."""

from __future__ import annotations

import numpy as np
import shapely

from hydraulics.gravity.tree import PRESSURE
from hydraulics.problems import ERROR, Report
from hydraulics.routing.mains import propose_mains
from hydraulics.routing.sewers.proposal import propose_sewers, with_proposal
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
    if ("water" in wanted or not wanted) and not sources:
        raise RefusalError("route_needs_source")
    if "sewer" in wanted and not outfalls:
        raise RefusalError("route_needs_outfall", count=0)
    tables: dict[str, list[Record]] = {}
    if "sewer" in wanted:  # first, since a main is the easier to move aside
        proposal = propose_sewers(town)
        town = with_proposal(town, proposal)
        tables["sewer_pipes"] = [
            *(Record(0, line, {}) for line in proposal.gravity),
            *(Record(0, line, {"kind": PRESSURE}) for line in proposal.pressure),
        ]
    if "water" in wanted:
        tables["water_pipes"] = [Record(0, line, {}) for line in propose_mains(town, sources)]
    return tables
