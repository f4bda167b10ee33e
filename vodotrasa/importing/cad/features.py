"""A layer's features from a DXF drawing, with a count of all that is left out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from hydraulics.inputs.features import Contour, LevelFeature, SpotHeight
from vodotrasa.importing.cad.areas import find_areas
from vodotrasa.importing.cad.entities import LINE, POINT, Entity, on_layers, read_entities, tally
from vodotrasa.importing.cad.found import Found
from vodotrasa.importing.cad.levels import find_contours, find_spot_heights
from vodotrasa.importing.features import FileFeatures
from vodotrasa.importing.request import Request
from vodotrasa.project.schema import LAYERS
from vodotrasa.refusal import RefusalError


def read_drawing(request: Request) -> FileFeatures:
    """The features on the CAD layers that the user names, or on all."""
    path, hints, kind = request.path, request.hints, LAYERS[request.role]
    drawing = read_entities(path, hints.encoding, kind.SHAPE == "point", request.progress)
    entities = on_layers(drawing.entities, hints.layers, path)
    found = _found(entities, request.role)
    if issubclass(kind, LevelFeature):
        _refuse_layers_without_levels(request, found, entities)
    if not found.records and entities:
        held = tally(entity.dxf_type for entity in entities)
        raise RefusalError("nothing_drawn", path=path, shape=kind.SHAPE, held=held)
    return FileFeatures(
        found.records,
        has_doubtful_units=True,
        stated_units=drawing.stated_units,
        remarks=list(_told(request, found, entities)),
    )


def _found(entities: Sequence[Entity], layer: str) -> Found:
    if layer == SpotHeight.LAYER:
        return find_spot_heights(entities)
    if layer == Contour.LAYER:
        return find_contours(entities)
    shape = LAYERS[layer].SHAPE
    if shape == "polygon":
        return find_areas(entities)
    found, wanted = Found(), POINT if shape == "point" else LINE
    for entity in entities:
        if entity.kind == wanted:
            found.add(entity.shape, [entity], entity.attributes)
    return found


def _refuse_layers_without_levels(
    request: Request, found: Found, entities: Sequence[Entity]
) -> None:
    """In a whole genplan a house's number would be taken for its outline's level."""
    with_levels = {entity.layer for entity in found.used.values()}
    without = {entity.layer for entity in found.without_level} - with_levels
    if without and not found.records:
        raise RefusalError("no_levels_drawn", path=request.path, layers=", ".join(sorted(without)))
    is_labelled_elsewhere = found.labelled and len({entity.layer for entity in entities}) > 2
    is_in_doubt = without or (is_labelled_elsewhere and request.role == Contour.LAYER)
    if is_in_doubt and not request.hints.layers:
        layers = tally(entity.layer for entity in found.used.values())
        raise RefusalError("which_levels", path=request.path, layers=layers)


def _told(request: Request, found: Found, entities: Sequence[Entity]) -> Iterator[str]:
    say, layers = request.say, [entity.layer for entity in found.used.values()]
    if len(set(layers)) > 1 and not request.hints.layers:
        yield say("import.cad_layers", names=tally(layers))
    if found.labelled:
        yield say("import.labelled", count=found.labelled)
    if found.without_level:
        yield say("import.without_level", count=len(found.without_level))
    counted = {*found.used, *(entity.number for entity in found.without_level)}
    if rest := [entity.dxf_type for entity in entities if entity.number not in counted]:
        yield say("import.left_out", count=len(rest), names=tally(rest))
