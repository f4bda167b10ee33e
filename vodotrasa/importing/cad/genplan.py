"""Links a DXF drawing as the base of the plan sheet."""

from __future__ import annotations

import shapely

from vodotrasa.importing.cad.entities import TEXT, on_layers, read_entities, tally
from vodotrasa.importing.cad.linework import shown_entities
from vodotrasa.importing.features import distance_told, in_metres, in_project_crs
from vodotrasa.importing.request import Request
from vodotrasa.project.dems import SEPARATOR
from vodotrasa.project.rasters import link_to
from vodotrasa.project.schema import Record
from vodotrasa.refusal import RefusalError


def link_drawing(request: Request) -> list[str]:
    """With no CRS given, it is taken to be in the project's."""
    path, hints, say = request.path, request.hints, request.say
    drawing = read_entities(path, None, marks_are_points=False, progress=request.progress)
    chosen = on_layers(drawing.entities, hints.layers, path)
    shown = shown_entities(drawing, hints.layers, path)
    records = [Record(one.number, one.shape, {}) for one in shown if one.kind != TEXT]
    if not records:
        held = tally(entity.dxf_type for entity in chosen) or "—"
        raise RefusalError("nothing_drawn", path=path, shape="line", held=held)
    crs = hints.crs or request.source.crs
    records, units, units_told = in_metres(request, records, drawing.stated_units, crs)
    corners = shapely.box(*shapely.total_bounds([record.geometry for record in records]))
    extent = in_project_crs(request, [Record(0, corners, {})], crs)
    layers = sorted({entity.layer for entity in chosen}) if hints.layers else []
    settings = {
        "files.drawing": link_to(path, request.project),
        "files.drawing_crs": hints.crs or "",
        "files.drawing_units": "" if units == "m" else units,
        "files.drawing_layers": f" {SEPARATOR} ".join(layers),
    }
    request.store.store_settings(request.project, settings)
    told = [say("cli.linked", path=path, role=request.role), *units_told]
    numbers = {entity.number for entity in shown}
    if rest := [entity.dxf_type for entity in chosen if entity.number not in numbers]:
        told.append(say("import.left_out", count=len(rest), names=tally(rest)))
    return [*told, *distance_told(request, extent)]
