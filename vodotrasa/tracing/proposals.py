"""What `trace` adds to a project, as ordinary features."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import cast

import shapely

from dxf_export.options import Picture
from hydraulics.inputs.declared import declarations
from hydraulics.inputs.features import XY
from hydraulics.problems import Progress, Report, no_progress
from hydraulics.site.streets_between import streets_between
from hydraulics.site.town import polygons_of
from styles.wording import Wording
from vodotrasa.pipeline import Source
from vodotrasa.project.rasters import open_placed, place_genplan
from vodotrasa.project.schema import LAYERS, BadValueError, Record, parse_number, parse_value
from vodotrasa.project.settings import read_settings
from vodotrasa.project.store import Store, read_project
from vodotrasa.refusal import RefusalError, WrongCallError
from vodotrasa.tracing.bitmap import Bitmap, open_bitmap
from vodotrasa.tracing.blocks import block_at, blocks_within, overlaps
from vodotrasa.tracing.lines import THIN, line_through

TRACED_LAYERS = "blocks", "contours", "streets"

_MOST_NAMED = 5
_CLICK_MISS_M = 10.0  # a point of a contour may be given so far from its line
_SAME_STREET_M = 12.0  # a centre line mostly so near to a traced street is that street


@dataclass(frozen=True)
class Traced:
    layer: str
    records: list[Record]
    remarks: list[str] = field(default_factory=list)  # what the user must check


def trace_project(
    store: Store,
    project: Path,
    layer: str,
    *,
    points: Sequence[str],
    level: str | None,
    say: Wording,
    progress: Progress = no_progress,
) -> list[str]:
    """Adds all that was asked for, or nothing."""
    places, level_m = [_place(point) for point in points], _level_m(level)
    _check_call(layer, places, level_m)
    source = read_project(store, project)
    if layer == "streets":
        traced = new_streets(source)
    elif level_m is not None:
        traced = _contour(open_bitmap(genplan_of(source)), places, level_m)
    elif places:
        traced = blocks_at(source, open_bitmap(genplan_of(source)), places)
    else:
        traced = all_blocks(source, open_bitmap(genplan_of(source)), say, progress)
    store.append_features(project, {layer: traced.records}, source.crs)
    return [say("cli.imported", count=len(traced.records), layer=layer), *traced.remarks]


def _place(text: str) -> XY:
    numbers = [parse_number(part) for part in text.split(",")]
    if len(numbers) != 2 or numbers[0] is None or numbers[1] is None:
        raise WrongCallError("not_a_point", text=text)
    return numbers[0], numbers[1]


def _level_m(text: str | None) -> float | None:
    """Held to the limits of a contour's level."""
    if not text:
        return None
    declared = next(one for one in declarations(LAYERS["contours"]) if one.name == "elevation_m")
    try:
        return cast("float | None", parse_value(declared, text))
    except BadValueError:
        raise WrongCallError("not_a_level", text=text) from None


def _check_call(layer: str, places: Sequence[XY], level_m: float | None) -> None:
    if layer == "contours":
        if len(set(places)) < 2 or level_m is None:
            raise WrongCallError("contour_needs_points")
    elif level_m is not None or (layer == "streets" and places):
        raise WrongCallError("trace_takes_no_such")


def genplan_of(source: Source) -> Picture:
    files = read_settings(source.settings, Report()).files
    if not files.genplan:
        raise RefusalError("no_genplan")
    path = source.path.parent / files.genplan
    raster = open_placed(source.open_raster, path)
    return place_genplan(raster, files.genplan_crs or raster.crs or source.crs, path, source.crs)


def blocks_at(source: Source, bitmap: Bitmap, places: Sequence[XY]) -> Traced:
    """Two points in one block give it once."""
    known, blocks = _areas(source, "blocks"), list[shapely.Polygon]()
    for place in places:
        if not any(block.contains(shapely.Point(place)) for block in blocks):
            blocks.append(block_at(bitmap, place))
            if overlaps(blocks[-1], [*known, *blocks[:-1]]):
                raise RefusalError("block_is_traced", east=place[0], north=place[1])
    return Traced("blocks", [Record(0, block, {}) for block in blocks])


def all_blocks(
    source: Source, bitmap: Bitmap, say: Wording, progress: Progress = no_progress
) -> Traced:
    if not (districts := _areas(source, "districts")):
        raise RefusalError("no_district_to_read")
    known = _areas(source, "blocks")
    found = blocks_within(bitmap, shapely.union_all(districts), known, progress)
    if not (found.blocks or known):
        raise RefusalError("no_blocks_seen")
    remarks = [say("trace.check_blocks")]
    for key, shapes in (("trace.green", found.green), ("trace.unread", found.unread)):
        if shapes:
            largest = sorted(shapes, key=lambda shape: -shape.area)[:_MOST_NAMED]
            points = shapely.get_coordinates(shapely.point_on_surface(largest))
            places = "; ".join(f"{east:.0f},{north:.0f}" for east, north in points)
            remarks.append(say(key, count=len(shapes), places=places))
    return Traced("blocks", [Record(0, block, {}) for block in found.blocks], remarks)


def new_streets(source: Source) -> Traced:
    """Those that are traced already are not added again."""
    if not (blocks := _areas(source, "blocks")):
        raise RefusalError("no_blocks_for_streets")
    traced = [record.geometry for record in source.tables.get("streets", ()) if record.geometry]
    taken = shapely.GeometryCollection(traced).buffer(_SAME_STREET_M)
    lines = [line for line in streets_between(blocks) if (line & taken).length < 0.8 * line.length]
    return Traced("streets", [Record(0, line, {}) for line in lines])


def _contour(bitmap: Bitmap, places: Sequence[XY], level_m: float) -> Traced:
    line = shapely.LineString(line_through(bitmap, places, THIN, _CLICK_MISS_M))
    return Traced("contours", [Record(0, line, {"elevation_m": level_m})])


def _areas(source: Source, layer: str) -> list[shapely.Polygon]:
    shapes = (record.geometry for record in source.tables.get(layer, ()) if record.geometry)
    return list(polygons_of([shapely.make_valid(shape) for shape in shapes]))
