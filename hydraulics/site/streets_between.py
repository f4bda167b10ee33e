"""The streets' centre lines, found from the blocks that they part."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import shapely
from scipy.spatial import Voronoi, cKDTree
from shapely.ops import substring

from hydraulics.arrays import Floats
from hydraulics.inputs.features import XY
from hydraulics.site.topology.graph import group_linked
from hydraulics.site.town import polygons_of

_WIDEST_STREET_M = 80.0  # a wider gap is open ground, with a street on each side
_NARROWEST_STREET_M = 3.0  # blocks closer than this are one
_USUAL_STREET_M = 20.0  # where no two blocks face each other
_SAMPLE_M = 4.0
_WOBBLE_M = 1.5
_GRID_M = 0.01


def streets_between(blocks: Sequence[shapely.Geometry]) -> list[shapely.LineString]:
    """Midway between the blocks, and round the outside. Lines meet only at their ends."""
    solid = polygons_of([_closed(polygons_of(blocks), _NARROWEST_STREET_M)])
    if not solid:
        return []
    width_m = _usual_width_m(solid)
    built = _closed(solid, _WIDEST_STREET_M).buffer(width_m / 2, join_style="mitre", mitre_limit=2)
    built = built.simplify(_WOBBLE_M)
    # A hair beyond the outer street, to be sure of meeting it.
    inner = shapely.intersection(_midlines(solid), built.buffer(10 * _GRID_M))
    lines = _noded([inner, built.boundary, *_links(polygons_of([built]))])
    lines = _with_true_junctions(_without_dead_ends(lines, width_m), width_m)
    return _without_dead_ends(_noded(lines), width_m)


def _closed(shapes: Sequence[shapely.Polygon], gap_m: float) -> shapely.Geometry:
    """Their union, with narrower gaps filled."""
    valid = shapely.make_valid(np.array(shapes, dtype=object))
    grown = shapely.union_all(shapely.buffer(valid, gap_m / 2, join_style="mitre"))
    closed = shapely.union_all([grown.buffer(-gap_m / 2, join_style="mitre"), *valid])
    return closed.simplify(_GRID_M)  # a doubled corner would spoil the next mitre


def _usual_width_m(blocks: Sequence[shapely.Polygon]) -> float:
    index = shapely.STRtree(blocks)
    _, gaps_m = index.query_nearest(blocks, _WIDEST_STREET_M, return_distance=True, exclusive=True)
    return float(np.median(gaps_m)) if len(gaps_m) else _USUAL_STREET_M


def _midlines(blocks: Sequence[shapely.Polygon]) -> shapely.Geometry:
    """The edges of a Voronoi diagram of the blocks' outlines that lie between two blocks."""
    outlines = shapely.segmentize(shapely.boundary(blocks), _SAMPLE_M)
    points, block_of = shapely.get_coordinates(outlines, return_index=True)
    # Far corners close every cell; and small coordinates keep the diagram exact.
    middle, reach_m = points.mean(axis=0), 10 * np.ptp(points, axis=0).max()
    corners = reach_m * np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)])
    diagram = Voronoi(np.vstack([points - middle, corners]))
    sides = np.append(block_of, [-1] * len(corners))[diagram.ridge_points]
    is_between = (sides[:, 0] != sides[:, 1]) & (sides >= 0).all(axis=1)
    edges = diagram.vertices[np.array(diagram.ridge_vertices)[is_between]] + middle
    return shapely.line_merge(shapely.MultiLineString(edges.tolist()))


def _links(parts: Sequence[shapely.Polygon]) -> list[shapely.LineString]:
    """The shortest roads that join the town's separate parts."""
    roads = {
        (one, other): shapely.shortest_line(parts[one], parts[other])
        for one, other in combinations(range(len(parts)), 2)
    }
    group_of, links = list(range(len(parts))), []
    for (one, other), road in sorted(roads.items(), key=lambda item: item[1].length):
        if group_of[one] != group_of[other] and road.length:
            group_of = [group_of[one] if g == group_of[other] else g for g in group_of]
            start, end = np.array(road.coords)
            hair = (end - start) * 10 * _GRID_M / road.length
            links.append(shapely.LineString([start - hair, end + hair]))
    return links


def _noded(shapes: Sequence[shapely.Geometry]) -> list[shapely.LineString]:
    merged = shapely.line_merge(shapely.union_all(shapes, grid_size=_GRID_M))
    return list(shapely.get_parts(merged))


def _without_dead_ends(
    lines: Sequence[shapely.LineString], shorter_than_m: float
) -> list[shapely.LineString]:
    ends = np.array([(line.coords[0], line.coords[-1]) for line in lines]).reshape(-1, 2)
    _, node_of, degrees = np.unique(ends, axis=0, return_inverse=True, return_counts=True)
    is_dead = (degrees[node_of.ravel()] == 1).reshape(-1, 2).any(axis=1)
    is_stub = is_dead & (shapely.length(lines) < shorter_than_m)
    return _noded([line for line, drop in zip(lines, is_stub, strict=True) if not drop])


def _with_true_junctions(
    lines: Sequence[shapely.LineString], width_m: float
) -> list[shapely.LineString]:
    """Midlines swerve near a junction, and split a crossroads in two.

    So each is cut short, and carried on to the point that its junction's streets all aim at.
    """
    ends = np.array([(line.coords[0], line.coords[-1]) for line in lines]).reshape(-1, 2)
    short = [(2 * n, 2 * n + 1) for n, line in enumerate(lines) if line.length < width_m]
    same = list(cKDTree(ends).query_pairs(_GRID_M))
    junction_of = np.reshape(group_linked(len(ends), [*same, *short]), (-1, 2)).tolist()
    bodies, aims = [], dict[int, list[tuple[XY, XY]]]()
    for line, (first, last) in zip(lines, junction_of, strict=True):
        if line.length >= width_m:
            cut_m = min(0.75 * width_m, line.length / 3)
            body = list(substring(line, cut_m, line.length - cut_m).simplify(_WOBBLE_M).coords)
            aims.setdefault(first, []).append((body[0], body[1]))
            aims.setdefault(last, []).append((body[-1], body[-2]))
            bodies.append((first, body, last))
    places = {}
    for junction, arms in aims.items():
        found = ends[np.ravel(junction_of) == junction].mean(axis=0)
        aimed = _aimed_at(np.array(arms) - found)
        places[junction] = found + aimed if np.hypot(*aimed) < width_m / 2 else found
    return [
        shapely.LineString([places[first], *body, places[last]]).simplify(_WOBBLE_M)
        for first, body, last in bodies
    ]


def _aimed_at(arms: Floats) -> Floats:
    """The point nearest to all these lines, each given by two points; by least squares."""
    normals = (arms[:, 1] - arms[:, 0])[:, ::-1] * (-1, 1)
    normals /= np.maximum(np.hypot(*normals.T), _GRID_M)[:, None]
    return np.asarray(np.linalg.lstsq(normals, (normals * arms[:, 0]).sum(axis=1), rcond=0.1)[0])
