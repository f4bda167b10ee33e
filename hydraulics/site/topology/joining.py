"""Turns traced lines into a graph: ends joined, lines split at tees and at node features."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Generic

import numpy as np
import shapely
from scipy.spatial import cKDTree

from hydraulics.inputs.features import XY, along
from hydraulics.inputs.settings import TownSettings
from hydraulics.problems import Place, Report
from hydraulics.site.topology.graph import Graph, N, Node, P, Pipe, group_linked, piece_of

# Along its own line, a point this many tolerances from an end is no longer "that end".
_END_ZONE = 3


@dataclass(frozen=True)
class _Stroke(Generic[P]):
    """One unbroken run of a feature's geometry."""

    feature: P
    line: shapely.LineString
    length_m: float
    offset_m: float
    feature_length_m: float

    def share_at(self, distance_m: float) -> float:
        return float((self.offset_m + distance_m) / self.feature_length_m)


def join_lines(
    pipes: Sequence[P], nodes: Sequence[N], settings: TownSettings, report: Report
) -> Graph[N, P]:
    tolerance_m = settings.join_tolerance_m
    strokes = _strokes(pipes, tolerance_m, report)
    if not strokes:
        return Graph((), ())
    lines = shapely.STRtree([stroke.line for stroke in strokes])
    ends = _settled_ends(lines, tolerance_m)
    meetings = [*ends, *_shared_vertices(lines)]
    placed = _place_nodes(nodes, meetings, lines, settings, report)
    positions, junction_of = _cluster([*meetings, *(xy for _, xy in placed)], tolerance_m)

    stops: list[list[tuple[float, int]]] = [
        [(0.0, junction_of[2 * i]), (stroke.length_m, junction_of[2 * i + 1])]
        for i, stroke in enumerate(strokes)
    ]
    points, is_straight = shapely.points(positions), shapely.get_num_points(lines.geometries) == 2
    for junction, i in lines.query(points, predicate="dwithin", distance=tolerance_m).T.tolist():
        own_ends = junction_of[2 * i] == junction, junction_of[2 * i + 1] == junction
        if any(own_ends) and is_straight[i]:
            continue
        along_m = _meeting(strokes[i].line, points[junction], own_ends, tolerance_m)
        if along_m is not None:
            stops[i].insert(-1, (along_m, junction))
    pieces = [
        piece
        for stroke, cuts in zip(strokes, stops, strict=True)
        for piece in _cut(stroke, sorted(cuts, key=lambda cut: cut[0]), positions, tolerance_m)
    ]

    features: dict[int, N] = {}
    for (feature, _), junction in zip(placed, junction_of[len(meetings) :], strict=True):
        if junction in features:
            report.error("nodes_coincide", feature.LAYER, feature, other=features[junction].label)
        features.setdefault(junction, feature)
    return _assemble(pieces, positions, features)


def _strokes(pipes: Sequence[P], tolerance_m: float, report: Report) -> list[_Stroke[P]]:
    strokes = []
    shapes = np.array([feature.geometry for feature in pipes], dtype=object)
    counts, lengths_m = shapely.get_num_geometries(shapes), shapely.length(shapes).tolist()
    for feature, count, whole_m in zip(pipes, counts, lengths_m, strict=True):
        runs: list[list[XY]] = []
        for part in [feature.geometry] if count == 1 else shapely.get_parts(feature.geometry):
            points = shapely.get_coordinates(part).tolist()
            if runs and points and runs[-1][-1] == points[0]:
                runs[-1] += points[1:]
            elif points:
                runs.append(points)
        offset_m = 0.0
        for line in map(shapely.linestrings, runs):
            length_m = whole_m if count == 1 else line.length
            if length_m > tolerance_m:
                strokes.append(_Stroke(feature, line, length_m, offset_m, whole_m))
            else:
                place = Place(feature.label, line.coords[0], feature.fid)
                report.warn("short_line", feature.LAYER, place, tolerance_m=tolerance_m)
            offset_m += length_m
    return strokes


def _settled_ends(lines: shapely.STRtree, tolerance_m: float) -> list[XY]:
    """Both ends of every line; a free end near another line moves onto it, so tees stay true."""
    tips = shapely.get_point(lines.geometries[:, None], [0, -1])
    ends = [(x, y) for x, y in shapely.get_coordinates(tips).tolist()]
    company = cKDTree(ends).query_ball_point(ends, tolerance_m, return_length=True)
    for index in np.flatnonzero(company == 1):
        end = shapely.Point(ends[index])
        near = lines.query(end, predicate="dwithin", distance=tolerance_m)
        others = lines.geometries[near[near != index // 2]]
        if len(others):
            ends[index] = _foot(min(others, key=end.distance), end)
    return ends


def _foot(line: shapely.LineString, point: shapely.Point) -> XY:
    foot = line.interpolate(along(line, point))
    return foot.x, foot.y


def _shared_vertices(lines: shapely.STRtree) -> list[XY]:
    """Lines that cross at a vertex of both were snapped there on purpose."""
    owners: dict[XY, set[int]] = defaultdict(set)
    for index in np.flatnonzero(shapely.get_num_points(lines.geometries) > 2).tolist():
        for x, y in lines.geometries[index].coords[1:-1]:
            owners[round(x, 2), round(y, 2)].add(index)
    return sorted(xy for xy, sharing in owners.items() if len(sharing) > 1)


def _place_nodes(
    nodes: Sequence[N],
    meetings: Sequence[XY],
    lines: shapely.STRtree,
    settings: TownSettings,
    report: Report,
) -> list[tuple[N, XY]]:
    placed = []
    known = cKDTree(meetings)
    for feature in nodes:
        point = shapely.Point(feature.position)
        line = lines.geometries[lines.nearest(point)]
        to_line_m = line.distance(point)
        to_meeting_m, meeting = known.query(feature.position)
        is_on_line = to_line_m <= settings.join_tolerance_m
        if to_meeting_m <= (settings.join_tolerance_m if is_on_line else settings.point_reach_m):
            placed.append((feature, meetings[meeting]))
        elif is_on_line or to_line_m <= settings.point_reach_m:
            placed.append((feature, _foot(line, point)))
        else:
            report.error(
                "node_off_network",
                feature.LAYER,
                feature,
                gap_m=to_line_m,
                target=_foot(line, point),
            )
    return placed


def _cluster(points: Sequence[XY], tolerance_m: float) -> tuple[list[XY], list[int]]:
    """One position for each group of close points, and each point's group."""
    group_of = group_linked(len(points), list(cKDTree(points).query_pairs(tolerance_m)))
    groups: dict[int, list[XY]] = defaultdict(list)
    for point, group in zip(points, group_of, strict=True):
        groups[group].append(point)
    positions = []
    for group in range(len(groups)):
        if len(set(groups[group])) == 1:
            positions.append(groups[group][0])
            continue
        members = np.array(sorted(groups[group]))
        off_centre_m = np.hypot(*(members - members.mean(axis=0)).T).round(6)
        x, y = members[np.argmin(off_centre_m)]
        positions.append((float(x), float(y)))
    return positions, group_of


def _meeting(
    line: shapely.LineString, point: shapely.Point, own_ends: tuple[bool, bool], tolerance_m: float
) -> float | None:
    """How far along the line a junction cuts it, leaving out the ends that are that junction."""
    first_m = _END_ZONE * tolerance_m if own_ends[0] else 0.0
    last_m = line.length - _END_ZONE * tolerance_m if own_ends[1] else line.length
    if last_m <= first_m:
        return None
    middle = piece_of(line, first_m, last_m) if any(own_ends) else line
    if middle.distance(point) > tolerance_m:
        return None
    return float(first_m + along(middle, point))


def _cut(
    stroke: _Stroke[P], stops: list[tuple[float, int]], positions: list[XY], tolerance_m: float
) -> list[Pipe[P]]:
    """The stroke's pieces. A closed piece gains a junction, appended to `positions`."""
    pieces = []
    for (from_m, start), (to_m, end) in pairwise(stops):
        cuts = [(from_m, start), (to_m, end)]
        if start == end:
            if to_m - from_m <= 2 * _END_ZONE * tolerance_m:
                continue
            middle_m = (from_m + to_m) / 2
            positions.append(stroke.line.interpolate(middle_m).coords[0])
            cuts.insert(1, (middle_m, len(positions) - 1))
        for (a_m, a), (b_m, b) in pairwise(cuts):
            is_whole = len(stops) == len(cuts) == 2
            piece = stroke.line if is_whole else piece_of(stroke.line, a_m, b_m)
            inner = shapely.get_coordinates(piece)[1:-1].tolist()
            line = shapely.linestrings([positions[a], *inner, positions[b]])
            if inner:
                line = shapely.remove_repeated_points(line)
            span = stroke.share_at(a_m), stroke.share_at(b_m)
            pieces.append(Pipe(a, b, line, stroke.feature, span))
    return pieces


def _assemble(pieces: list[Pipe[P]], positions: list[XY], features: dict[int, N]) -> Graph[N, P]:
    used = sorted({end for piece in pieces for end in (piece.start, piece.end)})
    number = {junction: index for index, junction in enumerate(used)}
    return Graph(
        tuple(Node(positions[junction], features.get(junction)) for junction in used),
        tuple(Pipe(number[p.start], number[p.end], p.line, p.feature, p.span) for p in pieces),
    )
