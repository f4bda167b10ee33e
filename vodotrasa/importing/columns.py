"""What each column of a table holds: by its header, by the user's word, or by a survey's look."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np
import shapely

from hydraulics.inputs.declared import declarations
from hydraulics.inputs.features import LEVEL_LIMITS_M, SpotHeight
from vodotrasa.importing.cells import Rows, header_row
from vodotrasa.importing.headers import coordinate_of, field_of
from vodotrasa.project.schema import LAYERS, parse_number
from vodotrasa.refusal import WrongCallError

NAMED_AXES = "east", "north"
BARE_AXES = "x", "y"
COORDINATE_COLUMNS = NAMED_AXES, BARE_AXES, ("wkt",)  # the first that a table has is used
LEFT_OUT = "-"

_SAMPLE_ROWS = 200
_SURVEY = "x", "y", "elevation_m"


@dataclass(frozen=True)
class Columns:
    headers: list[str]  # the table's own, or names that stand for them
    first_row: int  # of the data
    is_guessed: bool = False


def find_columns(rows: Rows, layer: str, assigned: Sequence[str] = ()) -> Columns | None:
    header = header_row(rows, is_header)
    if assigned:
        headers = _checked(assigned, layer)
        first_row = _first_placed_row(rows, headers) if header is None else header + 1
        width = max((len(row) for row in rows[max(first_row - 1, 0) : first_row + 1]), default=0)
        return Columns(headers + [""] * (width - len(headers)), first_row)
    if header is not None:
        return Columns([cell.strip() for cell in rows[header]], header + 1)
    return _survey_columns(rows) if layer == SpotHeight.LAYER else None


def meaning_of(header: str, layer: str) -> str | None:
    return coordinate_of(header) or field_of(header, layer)


def meanings_for(layer: str) -> list[str]:
    """All that a column can be assigned."""
    coordinates = [*BARE_AXES, *NAMED_AXES] if LAYERS[layer].SHAPE == "point" else []
    return [*coordinates, "wkt", *(field.name for field in declarations(LAYERS[layer]))]


def coordinates_in(row: Sequence[str]) -> tuple[str, ...]:
    named = {coordinate_of(cell) for cell in row}
    return next((wanted for wanted in COORDINATE_COLUMNS if named.issuperset(wanted)), ())


def is_header(row: Sequence[str]) -> bool:
    return bool(coordinates_in(row))


def _checked(assigned: Sequence[str], layer: str) -> list[str]:
    headers = ["" if name.strip() == LEFT_OUT else name.strip() for name in assigned]
    if not is_header(headers) or not all(meaning_of(name, layer) for name in headers if name):
        raise WrongCallError("bad_columns", names=", ".join(meanings_for(layer)))
    return headers


def _first_placed_row(rows: Rows, headers: Sequence[str]) -> int:
    """Titles and a header that is not understood lie above it."""
    axes = coordinates_in(headers)
    places = [number for number, header in enumerate(headers) if coordinate_of(header) in axes]

    def is_placed(row: Sequence[str]) -> bool:
        if len(row) <= max(places):
            return False
        if axes == ("wkt",):
            return shapely.from_wkt(row[places[0]], on_invalid="ignore") is not None
        return any(parse_number(row[place]) is not None for place in places)

    return header_row(rows, is_placed) or 0


def _survey_columns(rows: Rows) -> Columns | None:
    """As total stations write: perhaps a name, two coordinates, the level, perhaps a code."""
    # A first point that lacks a number must not pass for a title.
    first_row = header_row(rows, lambda row: _count_numbers(row) >= len(_SURVEY) - 1)
    if first_row is None:
        return None
    above = rows[first_row - 1] if first_row else []
    if len(above) >= len(rows[first_row]) and all(above[: len(_SURVEY)]):
        return None  # a header that is not understood
    sample = [row for row in rows[first_row : first_row + _SAMPLE_ROWS] if any(row)]
    numbers = [
        [number for cell in cells if (number := parse_number(cell)) is not None]
        for cells in zip_longest(*sample, fillvalue="")
    ]
    numeric = [own if 2 * len(own) > len(sample) else [] for own in numbers]
    start = _first_coordinate(numeric)
    if start is None:
        return None
    headers = ["name"] * start + list(_SURVEY)
    width = max(map(len, rows[first_row:]))  # a code may be of several words
    return Columns(headers + [""] * (width - len(headers)), first_row, is_guessed=True)


def _count_numbers(row: Sequence[str]) -> int:
    return sum(parse_number(cell) is not None for cell in row)


def _first_coordinate(numeric: Sequence[Sequence[float]]) -> int | None:
    """0, or 1 after a column of names. None where both or neither will do."""
    lowest, highest = LEVEL_LIMITS_M

    def fits(start: int) -> bool:
        three = numeric[start : start + len(_SURVEY)]
        further = [column for column in numeric[start + len(_SURVEY) :] if column]
        if len(three) < len(_SURVEY) or not all(three) or len(further) > 1:
            return False
        has_only_codes_after = all(number.is_integer() for one in further for number in one)
        return has_only_codes_after and lowest <= float(np.median(three[-1])) <= highest

    first = numeric[0]
    may_be_names = all(number.is_integer() for number in first)
    is_counting = may_be_names and len(first) > 1 and np.median(np.diff(first)) == 1
    starts = [start for start, may in ((0, not is_counting), (1, may_be_names)) if may]
    fitting = [start for start in starts if fits(start)]
    return fitting[0] if len(fitting) == 1 else None
