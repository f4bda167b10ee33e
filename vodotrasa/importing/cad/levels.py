"""Ground levels as a survey holds them: in Z, attributes, faces, or texts beside their features."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely
from scipy.spatial import cKDTree

from hydraulics.arrays import Floats
from vodotrasa.importing.cad.entities import FACES, LINE, POINT, Entity, Lettering
from vodotrasa.importing.cad.found import Found
from vodotrasa.importing.headers import field_of

_LEVEL = "elevation_m"
_WRITTEN_LEVEL = re.compile(
    r"(?:[hzн]|el(?:ev)?|отм|відм|[▽▼∇×x•])?[\s.=:]*([-+]?\d{1,4}([.,]\d{1,3})?)\s*[mм]?",
    re.IGNORECASE,
)
_FLAT_WITHIN = 0.01
_CONTOUR_STEPS_M = 0.1, 0.25  # a contour's level is a multiple of one of these
# Distances are in heights of the text.
_SPOT_REACH = 6.0
_CONTOUR_REACH = 1.5
_GAP_BEYOND_LABEL, _GAP_OFF_AXIS = 2.0, 0.75
_CLEARLY_NEARER = 1.5  # times, for a label between two contours to belong to one
_NEIGHBOURS = 4


@dataclass(frozen=True)
class _Label:
    entity: Entity
    lettering: Lettering
    level_m: float


def find_spot_heights(entities: Sequence[Entity]) -> Found:
    """A whole number is never taken for a level, since points are numbered so."""
    found, labels = Found(), _labels(entities, must_have_decimals=True)
    marks = [one for one in entities if one.kind == POINT] or _circles(entities)
    label_of = _paired(marks, labels)
    for number, mark in enumerate(marks):
        label, stated_m = label_of.get(number), _attribute_level_m(mark)
        if mark.shape.z:  # CAD puts whatever has no height at zero
            found.add(mark.shape, [mark], {})
        elif stated_m is not None:
            found.add(mark.shape, [mark], {_LEVEL: stated_m})
        elif label:
            found.add(mark.shape, [mark, label.entity], {_LEVEL: label.level_m})
            found.labelled += 1
        else:
            found.without_level.append(mark)
    _add_corners(entities, found)
    if not marks and not found.records:
        for label in labels:
            found.add(label.entity.shape, [label.entity], {_LEVEL: label.level_m})
        found.labelled = len(labels)
    return found


def find_contours(entities: Sequence[Entity]) -> Found:
    found = Found()
    lines = [one for one in entities if one.kind == LINE and one.shape.length > 0]
    flat = [one for one in lines if np.ptp(_z(one.shape)) < _FLAT_WITHIN]
    raised = [one for one in flat if _z(one.shape)[0]]
    bare = _joined([one for one in flat if not _z(one.shape)[0]])
    for line in raised:
        found.add(line.shape, [line], {})
    # The raised ones are among them, so that their labels do not go to a neighbour.
    shapes = [*(shape for shape, _ in bare), *(line.shape for line in raised)]
    index, labels_of = shapely.STRtree(shapes), dict[int, list[_Label]]()
    for label in _labels(entities, must_have_decimals=False):
        if any(_is_multiple(label.level_m, step_m) for step_m in _CONTOUR_STEPS_M):
            for number in _labelled_lines(label.lettering, index):
                labels_of.setdefault(number, []).append(label)
    for number, (shape, pieces) in enumerate(bare):
        labels = labels_of.get(number, [])
        if len({label.level_m for label in labels}) == 1:
            sources = [*pieces, *(label.entity for label in labels)]
            found.add(shape, sources, {_LEVEL: labels[0].level_m})
            found.labelled += 1
        else:
            found.without_level += pieces
    return found


def _z(shape: Any) -> Floats:
    return np.asarray(shapely.get_coordinates(shape, include_z=True)[:, 2])


def _is_multiple(level_m: float, step_m: float) -> bool:
    return bool(np.isclose(level_m / step_m, round(level_m / step_m), rtol=0))


def _written_level_m(lines: Sequence[str], must_have_decimals: bool) -> float | None:
    """The one level among the lines of a text; None if there are two."""
    matches = (_WRITTEN_LEVEL.fullmatch(line.strip().replace("−", "-")) for line in lines)
    levels = [one[1] for one in matches if one and (one[2] or not must_have_decimals)]
    return float(levels[0].replace(",", ".")) if len(levels) == 1 else None


def _labels(entities: Sequence[Entity], must_have_decimals: bool) -> list[_Label]:
    labels = []
    for entity in entities:
        if entity.lettering:
            level_m = _written_level_m(entity.lettering.text.split("\n"), must_have_decimals)
            if level_m is not None:
                labels.append(_Label(entity, entity.lettering, level_m))
    return labels


def _attribute_level_m(mark: Entity) -> float | None:
    """From the attribute that is named as a level, or else the only one with decimals."""
    named = [
        text for tag, text in mark.attributes.items() if field_of(tag, "spot_heights") == _LEVEL
    ]
    if named:
        return _written_level_m(named, must_have_decimals=False)
    return _written_level_m(list(mark.attributes.values()), must_have_decimals=True)


def _circles(entities: Sequence[Entity]) -> list[Entity]:
    """As the points that they mark."""
    return [
        replace(one, shape=shapely.force_3d(one.shape.envelope.centroid, _z(one.shape)[0]))
        for one in entities
        if one.dxf_type == "CIRCLE" and one.kind == LINE
    ]


def _paired(marks: Sequence[Entity], labels: Sequence[_Label]) -> dict[int, _Label]:
    """By a mark's place in the list, its label. The closest pairs are made first.

    A program sets each label off its point by the same step. That step is taken away first,
    or in a dense survey a label would go to the next point.
    """
    if not marks or not labels:
        return {}
    places = shapely.get_coordinates([mark.shape for mark in marks])
    written = shapely.get_coordinates([label.entity.shape for label in labels])
    reaches = _SPOT_REACH * np.array([label.lettering.height for label in labels])
    index = cKDTree(places)
    gaps, nearest = index.query(written)
    if not (is_near := gaps <= reaches).any():
        return {}
    usual_step = np.median((written - places[nearest])[is_near], axis=0)
    gaps, near = index.query(written - usual_step, k=_NEIGHBOURS)
    label_of, taken = dict[int, _Label](), set[int]()
    for label, rank in zip(*np.unravel_index(np.argsort(gaps, axis=None), gaps.shape), strict=True):
        mark = int(near[label, rank])
        is_free = mark not in label_of and label not in taken
        # A manhole's second level must not go to a bare point farther off.
        is_about_nearest = gaps[label, rank] <= _CLEARLY_NEARER * gaps[label, 0]
        if is_free and is_about_nearest and gaps[label, rank] <= reaches[label]:
            label_of[mark] = labels[label]
            taken.add(int(label))
    return label_of


def _add_corners(entities: Sequence[Entity], found: Found) -> None:
    """Of faces and of sloping lines, each corner once."""
    seen = {record.geometry.coords[0] for record in found.records if record.geometry}
    for entity in entities:
        is_breakline = entity.kind == LINE and np.ptp(_z(entity.shape)) >= _FLAT_WITHIN
        if entity.kind != FACES and not is_breakline:
            continue
        corners = shapely.get_coordinates(entity.shape, include_z=True).tolist()
        for corner in (tuple(corner) for corner in corners if corner[2]):
            found.use([entity])
            if corner not in seen:
                seen.add(corner)
                found.add(shapely.Point(corner), [], {})


def _joined(pieces: Sequence[Entity]) -> list[tuple[shapely.LineString, list[Entity]]]:
    """A contour that was exploded into segments is one line again. Layers are kept apart."""
    joined: list[tuple[shapely.LineString, list[Entity]]] = []
    for layer in dict.fromkeys(piece.layer for piece in pieces):
        own = [piece for piece in pieces if piece.layer == layer]
        shapes = shapely.force_2d([piece.shape for piece in own])
        lines = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(shapes)))
        middles = shapely.line_interpolate_point(shapes, 0.5, normalized=True)
        members: list[list[Entity]] = [[] for _ in lines]
        for piece, line in zip(own, shapely.STRtree(lines).nearest(middles), strict=True):
            members[line].append(piece)
        joined += zip(lines, members, strict=True)
    return joined


def _labelled_lines(label: Lettering, index: shapely.STRtree) -> list[int]:
    """The lines that break off for the label; or else the one that is clearly nearest."""
    middle = shapely.Point(label.middle)
    gap_reach = label.width / 2 + _GAP_BEYOND_LABEL * label.height
    near = index.query(middle, "dwithin", gap_reach)
    if broken := _broken_for(label, {int(n): index.geometries[n] for n in near}, gap_reach):
        return broken
    gaps = sorted(zip(shapely.distance(index.geometries[near], middle), near, strict=True))
    if not gaps or gaps[0][0] > _CONTOUR_REACH * label.height:
        return []
    is_clear = len(gaps) == 1 or gaps[1][0] > _CLEARLY_NEARER * gaps[0][0]
    return [int(gaps[0][1])] if is_clear else []


def _broken_for(label: Lettering, lines: dict[int, Any], reach: float) -> list[int]:
    """The line that ends just before the label and the one that starts just after it."""
    turn = np.exp(-1j * np.radians(label.angle_deg))
    before, after = list[tuple[float, int]](), list[tuple[float, int]]()
    for number, line in lines.items():
        for end in () if line.is_closed else (line.coords[0], line.coords[-1]):
            offset = (complex(*end[:2]) - complex(*label.middle)) * turn
            if abs(offset.real) <= reach and abs(offset.imag) <= _GAP_OFF_AXIS * label.height:
                (before if offset.real < 0 else after).append((abs(offset.imag), number))
    return sorted({min(before)[1], min(after)[1]}) if before and after else []
