"""Areas as drafters draw them: closed lines, hatches, or loose lines that nearly meet."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from vodotrasa.importing.cad.entities import AREA, LINE, Entity
from vodotrasa.importing.cad.found import Found

# In shares, since the drawing's units are not yet known.
_GAP_SHARE = 0.01  # of the usual side: a wider gap was meant
_OVERSHOOT_SHARE = 0.01  # of that gap, so that a link surely crosses the line that it reaches
_LEAST_SHARED = 0.95  # of two areas together, for a hatch and its outline to be one
_LEAST_RING_POINTS = 4


def find_areas(entities: Sequence[Entity]) -> Found:
    lines = [one for one in entities if one.kind == LINE and one.shape.length > 0]
    candidates = [
        *((shapely.Polygon(one.shape.coords), [one]) for one in lines if _is_ring(one)),
        *_enclosed([one for one in lines if not _is_ring(one)]),
        *(
            (part, [one])
            for one in entities
            if one.kind == AREA
            for part in shapely.get_parts(one.shape)
        ),
    ]
    sound = shapely.make_valid([shape for shape, _ in candidates]) if candidates else []
    index, found = shapely.STRtree(sound), Found()
    for number, (shape, sources) in enumerate(candidates):
        if not sound[number].area:
            continue
        earlier = (other for other in index.query(sound[number]) if other < number)
        if any(_are_one(sound[number], sound[other]) for other in earlier):
            found.use(sources)
        else:
            found.add(shape, sources, {})
    return found


def _is_ring(line: Entity) -> bool:
    return bool(line.shape.is_closed) and len(line.shape.coords) >= _LEAST_RING_POINTS


def _are_one(first: Any, second: Any) -> bool:
    """A hatch leaves holes for its lettering and its buildings, which its outline lacks."""
    if not isinstance(first, shapely.Polygon) or not isinstance(second, shapely.Polygon):
        return False
    first, second = shapely.Polygon(first.exterior), shapely.Polygon(second.exterior)
    shared = first.intersection(second).area
    return bool(shared >= _LEAST_SHARED * (first.area + second.area - shared))


def _enclosed(loose: Sequence[Entity]) -> list[tuple[shapely.Polygon, list[Entity]]]:
    """The areas that loose lines enclose, each with the lines on its rim."""
    if not loose:
        return []
    lines = shapely.force_2d([one.shape for one in loose])
    lengths = np.sort(shapely.length(lines))
    # By length and not by count, or the many chords of rounded corners would decide.
    usual_side = lengths[np.searchsorted(lengths.cumsum(), lengths.sum() / 2)]
    gap = _GAP_SHARE * usual_side
    noded = shapely.union_all([*lines, *_links(lines, gap)])
    index, areas = shapely.STRtree(lines), []
    for face in shapely.get_parts(shapely.polygonize(shapely.get_parts(noded))):
        if not face.buffer(-gap).is_empty:  # or it is a sliver between doubled lines
            near = index.query(face.boundary, "dwithin", gap)
            rim = face.boundary.buffer(gap)
            is_on_rim = shapely.length(shapely.intersection(lines[near], rim)) >= np.minimum(
                3 * gap, 0.99 * shapely.length(lines[near])
            )
            areas.append((face, [loose[number] for number in near[is_on_rim]]))
    return areas


def _links(lines: Any, gap: float) -> list[shapely.LineString]:
    """From each end to the lines that it nearly reaches, and to its own line's other end."""
    starts, ends = shapely.get_point(lines, 0), shapely.get_point(lines, -1)
    tips = np.concatenate([starts, ends])
    tip, line = shapely.STRtree(lines).query(tips, "dwithin", gap)
    links = [
        *shapely.shortest_line(tips[tip], lines[line]),
        *shapely.shortest_line(starts, ends)[shapely.distance(starts, ends) <= gap],
    ]
    lengthened = []
    for link in (link for link in links if link.length > 0):
        start, foot = np.array(link.coords)
        beyond = foot + (foot - start) * _OVERSHOOT_SHARE * gap / link.length
        lengthened.append(shapely.LineString([start, foot, beyond]))
    return lengthened
