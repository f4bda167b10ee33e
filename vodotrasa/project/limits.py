"""The most that a project may hold. Beyond it, a run would take hours or all the memory."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import shapely

from hydraulics.inputs.features import Feature, Layers
from hydraulics.networks import PIPE_LAYERS
from hydraulics.problems import Place, Report
from vodotrasa.project.schema import LAYERS, LONGEST_PIPE_M, Record
from vodotrasa.refusal import RefusalError

MOST_FEATURES = 500_000  # in a layer
MOST_NETWORK_KM = 20_000
WIDEST_ROUTED_KM = 60
FARTHEST_KM = 200  # from the middle of the town

_MAY_LIE_ANYWHERE = "stations", "utilities", "kept_numbers"


def check_count(count: int, path: object) -> None:
    if count > MOST_FEATURES:
        raise RefusalError("too_many_features", path=path, limit=MOST_FEATURES)


def check_size(tables: Mapping[str, Sequence[Record]], path: Path) -> None:
    for layer, records in tables.items():
        check_count(len(records), f"{path}: {layer}")
        if layer in (*PIPE_LAYERS, "streets"):
            lengths_m = np.nan_to_num(shapely.length([record.geometry for record in records]))
            # One stray vertex is told by name, later.
            if lengths_m.clip(0, LONGEST_PIPE_M).sum() / 1000 > MOST_NETWORK_KM:
                raise RefusalError("too_long", layer=layer, limit=MOST_NETWORK_KM)


def without_strays(layers: Layers, report: Report) -> Layers:
    """A stray feature is an error, and is left out so that nothing is laid all the way to it."""
    tables: dict[str, tuple[Feature, ...]] = {name: getattr(layers, name) for name in LAYERS}
    bounds = {
        name: shapely.bounds([feature.geometry for feature in features]).reshape(-1, 2, 2)
        for name, features in tables.items()
        if features and name not in _MAY_LIE_ANYWHERE
    }
    if not bounds:
        return layers
    piped = [corners for name, corners in bounds.items() if name in PIPE_LAYERS]
    middle = np.median(np.concatenate(piped or list(bounds.values())).reshape(-1, 2), axis=0)
    for name, corners in bounds.items():
        is_stray = np.abs(corners - middle).max(axis=(1, 2)) > 1000 * FARTHEST_KM
        for feature in (tables[name][index] for index in np.flatnonzero(is_stray)):
            points = shapely.get_coordinates(feature.geometry)
            distances_m = np.hypot(*(points - middle).T)
            x, y = points[distances_m.argmax()].tolist()
            place, distance_km = Place(feature.label, (x, y), feature.fid), distances_m.max() / 1000
            report.error("stray_feature", name, place, distance_km=distance_km, limit=FARTHEST_KM)
        tables[name] = tuple(
            one for one, far in zip(tables[name], is_stray, strict=True) if not far
        )
    return Layers(**tables)  # type: ignore[arg-type]
