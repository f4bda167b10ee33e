"""Features from a GeoPackage, GeoJSON, or any other vector file that GDAL reads."""

from __future__ import annotations

from collections.abc import Sequence

from vodotrasa.importing.features import FileFeatures
from vodotrasa.importing.request import Request
from vodotrasa.project.limits import check_count
from vodotrasa.refusal import WrongCallError


def read_gis_layer(request: Request) -> FileFeatures:
    name = chosen_layer(request, request.store.list_layers(request.path))
    check_count(request.store.count_features(request.path, name), request.path)
    crs, records = request.store.read_layer(request.path, name)
    return FileFeatures(records, crs=crs)


def chosen_layer(request: Request, names: Sequence[str]) -> str:
    """The one that the user names; or else the only one, or the one named as the target is."""
    asked = request.hints.layers
    if not asked and len(names) == 1:
        return names[0]
    name = asked[0] if asked else request.role
    if name not in names or len(asked) > 1:
        raise WrongCallError("which_layer", path=request.path, layers=", ".join(names))
    return name
