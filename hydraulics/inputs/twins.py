"""Features that were pasted or imported twice."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

import shapely

from hydraulics.inputs.features import Feature, Layers
from hydraulics.problems import Report
from hydraulics.recall import Recall

# A twin elsewhere, such as a second contour on the first, changes no figure.
_COUNTED_LAYERS = (
    "water_pipes", "water_nodes", "sewer_pipes", "sewer_nodes", "stations", "districts", "blocks",
    "consumers", "utilities", "storm_pipes", "storm_nodes",
)  # fmt: skip
_DECIMALS = 3  # to the millimetre, since the clipboard carries coordinates as text


def without_twins(layers: Layers, report: Report, recall: Recall) -> Layers:
    """Of features with the same shape, name and values, only the first counts."""
    single: dict[str, Any] = {
        name: recall.reported(name, report, _firsts, getattr(layers, name))
        for name in _COUNTED_LAYERS
    }
    return replace(layers, **single)


def _firsts(features: Sequence[Feature], report: Report) -> tuple[Feature, ...]:
    firsts: dict[object, Feature] = {}
    for feature in features:
        # Adding zero turns -0.0 into 0.0, whose bytes differ.
        shape = (shapely.get_coordinates(feature.geometry).round(_DECIMALS) + 0.0).tobytes()
        values = (getattr(feature, field.name) for field in fields(feature) if field.metadata)
        first = firsts.setdefault((shape, *values), feature)
        if first is not feature:
            report.warn("twin", feature.LAYER, feature, other=first.label)
    return tuple(firsts.values())
