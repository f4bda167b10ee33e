"""What OpenStreetMap's tags mean for a design."""

from __future__ import annotations

import re
from collections.abc import Mapping

Tags = Mapping[str, str]

_STREETS = {
    "trunk", "primary", "secondary", "tertiary", "unclassified", "residential", "living_street",
    "pedestrian", "road",
}  # fmt: skip
_RIVERS = {"river", "stream", "canal"}
_RAILWAYS = {"rail", "narrow_gauge", "light_rail", "tram"}
_BLOCKS_OF_FLATS = {"apartments", "dormitory"}
_DWELLINGS = {
    *_BLOCKS_OF_FLATS, "house", "detached", "semidetached_house", "terrace", "residential",
    "bungalow", "farm",
}  # fmt: skip
_KEYS_OF_OTHER_USES = (
    "amenity", "shop", "office", "craft", "industrial", "tourism", "leisure", "man_made", "power",
    "healthcare", "military", "railway",
)  # fmt: skip
_UNPEOPLED_GROUNDS = {
    "landuse": {
        "industrial", "commercial", "retail", "garages", "railway", "military", "farmyard",
        "cemetery", "construction", "allotments", "education", "religious",
    },
    "amenity": {"school", "kindergarten", "hospital", "college", "university", "marketplace"},
}  # fmt: skip
_TELLING_KEYS = "building", "highway", "waterway", "railway", "barrier", "landuse", "natural"

# These are our assumptions, not norms.
_STOREY_M = 3.0
_USUAL_STOREYS_OF_FLATS = 5
_MOST_STOREYS = 60
_SMALLEST_HOUSE_M2 = 35.0  # a smaller building of unknown use is a shed
_LARGEST_HOUSE_M2 = 600.0  # and a larger one of one storey is a hall
_FOOT_M = 0.3048


def is_street(tags: Tags) -> bool:
    kind = tags.get("highway", "").removesuffix("_link")
    is_lane = kind == "service" and tags.get("service") == "alley"
    is_open_line = tags.get("area") != "yes" and tags.get("tunnel") != "yes"
    return (kind in _STREETS or is_lane) and is_open_line


def utility_kind(tags: Tags) -> str | None:
    if tags.get("waterway") in _RIVERS:
        return "river"
    if tags.get("tunnel") == "yes":
        return None
    if tags.get("railway") in _RAILWAYS:
        return "rail"
    return "road" if tags.get("highway") in ("motorway", "motorway_link") else None


def is_building(tags: Tags) -> bool:
    return tags.get("building", "no") != "no"


def is_unpeopled_ground(tags: Tags) -> bool:
    return any(tags.get(key) in values for key, values in _UNPEOPLED_GROUNDS.items())


def is_dwelling(tags: Tags, area_m2: float, is_on_unpeopled_ground: bool) -> bool:
    """Most buildings are tagged only `yes`, and are judged by their size and their ground."""
    if tags["building"] != "yes":
        return tags["building"] in _DWELLINGS
    if is_on_unpeopled_ground or any(key in tags for key in _KEYS_OF_OTHER_USES):
        return False
    is_hall = area_m2 > _LARGEST_HOUSE_M2 and (stated_storeys(tags) or 1) == 1
    return area_m2 >= _SMALLEST_HOUSE_M2 and not is_hall


def stated_storeys(tags: Tags) -> float | None:
    """The mean, where a building's parts differ, as in `5;9`."""
    levels = re.findall(r"\d+(?:[.,]\d+)?", tags.get("building:levels", ""))
    if levels:
        storeys = sum(float(one.replace(",", ".")) for one in levels) / len(levels)
    elif height_m := length_m(tags.get("height", "")):
        storeys = max(1, int(height_m / _STOREY_M))
    else:
        return None
    return storeys if 1 <= storeys <= _MOST_STOREYS else None


def usual_storeys(tags: Tags) -> int:
    return _USUAL_STOREYS_OF_FLATS if tags["building"] in _BLOCKS_OF_FLATS else 1


def length_m(text: str) -> float | None:
    found = re.fullmatch(r"(\d+(?:[.,]\d+)?)\s*(?:[mм]|(ft|'))?", text.strip())
    if not found:
        return None
    return float(found[1].replace(",", ".")) * (_FOOT_M if found[2] else 1)


def telling_tag(tags: Tags) -> str:
    """By which a left-out element is counted."""
    key = next((key for key in _TELLING_KEYS if key in tags), None) or min(tags, default="")
    return f"{key}={tags.get(key, '')}"
