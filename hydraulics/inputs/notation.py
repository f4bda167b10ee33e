"""Short notations for lists that are typed into one field. Each reader raises ValueError."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

HOURS = 24
MOST_SHIFTS = 3
REGIMES = "max", "fire", "transit", "min", "tower", "shut"

_MOST_IN_A_SHIFT = 1e8
_MOST_STAFF = 200_000
_COMPASS_POINTS = 8
_MOST_ROUNDED_PERCENT = 104  # eight figures, each rounded up


class Notation(NamedTuple):
    read: Callable[[str], object]
    example: str
    words: tuple[str, ...] = ()  # where it is a list of some of these


def read_curve(text: str) -> tuple[tuple[float, float], ...]:
    """`0:62; 200:58; 320:50`, as pairs of flow and head."""
    points = _points(text)
    if points[0][1] == 0 or (len(points) > 1 and points[-1][1] >= points[-2][1]):
        raise ValueError(text)
    return points


def read_losses(text: str) -> tuple[tuple[float, float], ...]:
    """`0:0; 50:1; 100:4`, as pairs of flow and loss. A single point is joined to no flow."""
    points = _points(text)
    if any(after[1] < before[1] for before, after in pairwise(points)):
        raise ValueError(text)
    return points if len(points) > 1 else ((0.0, 0.0), *points)


def read_efficiencies(text: str) -> tuple[tuple[float, float], ...]:
    """`100:55; 200:76; 320:70`, as pairs of flow and per cent."""
    points = _points(text)
    if not 5 <= max(percent for _, percent in points) < 100:
        raise ValueError(text)
    return points


def read_size(text: str) -> tuple[float, float, float]:
    """`2.4×0.9×1.05`, in metres."""
    length, width, height = map(_number, re.split("[×xXхХ*]", text))
    if not 0.2 <= min(length, width, height) <= max(length, width, height) <= 10:
        raise ValueError(text)
    return length, width, height


def _points(text: str) -> tuple[tuple[float, float], ...]:
    pairs = (item.split(":") for item in _items(text))
    points = sorted((_number(flow), _number(value)) for flow, value in pairs)
    if not points or points[-1][0] == 0 or any(a[0] == b[0] for a, b in pairwise(points)):
        raise ValueError(text)
    return tuple(points)


def read_hours(text: str) -> list[int]:
    """`4-7; 21-23`, as the hours that start at 4, 5, 6, 21 and 22."""
    hours = sorted({hour for item in _items(text.replace(",", ";")) for hour in _span(item)})
    if not hours:
        raise ValueError(text)
    return hours


def read_schedule(text: str) -> list[float]:
    """`21-7:2.05; 7-21:5.68`, or 24 numbers, as a weight for each hour. Hours left out are idle."""
    weights = [0.0] * HOURS
    if ":" in text:
        for span, weight in (item.split(":") for item in _items(text)):
            for hour in _span(span):
                weights[hour] = _number(weight)
    else:
        weights = [_number(item) for item in text.replace(";", " ").split()]
    if len(weights) != HOURS or not any(weights):
        raise ValueError(text)
    return weights


def read_shifts(text: str) -> list[float]:
    """`2500; 2240; 2000`, as an amount for each shift."""
    amounts = [_number(item) for item in _items(text)]
    if not 1 <= len(amounts) <= MOST_SHIFTS or max(amounts) > _MOST_IN_A_SHIFT:
        raise ValueError(text)
    return amounts


def read_staff(text: str) -> list[float]:
    """Likewise, in whole people: `100,80` is a slip, and not 100.8."""
    staff = read_shifts(text)
    if re.search("[.,]", text) or max(staff) > _MOST_STAFF:
        raise ValueError(text)
    return staff


def read_wind_rose(text: str) -> list[float]:
    """Per cent of the time for each point of the compass; calms make up the rest."""
    percents = [_number(item) for item in _items(text)]
    if len(percents) != _COMPASS_POINTS or not 0 < sum(percents) <= _MOST_ROUNDED_PERCENT:
        raise ValueError(text)
    return percents


def read_words(text: str, known: tuple[str, ...]) -> set[str]:
    """None means all."""
    words = set(re.findall(r"[^\s,;]+", text.lower()))
    if not words <= set(known):
        raise ValueError(text)
    return words or set(known)


def read_regimes(text: str) -> set[str]:
    return {REGIMES[0], *read_words(text, REGIMES)}


CURVE = Notation(read_curve, "0:62; 200:58; 320:50")
LOSSES = Notation(read_losses, "0:0; 50:1; 100:4")
EFFICIENCIES = Notation(read_efficiencies, "100:55; 200:76; 320:70")
WIND_ROSE = Notation(read_wind_rose, "12; 9; 11; 13; 10; 12; 18; 15")
SIZE = Notation(read_size, "2.4×0.9×1.05")
HOUR_LIST = Notation(read_hours, "4-7; 21-23")
SCHEDULE = Notation(read_schedule, "21-7:1; 7-21:3")
BY_SHIFT = Notation(read_shifts, "25; 18")
STAFF_BY_SHIFT = Notation(read_staff, "100; 80")
REGIME_LIST = Notation(read_regimes, " ".join(REGIMES), REGIMES)


def _items(text: str) -> list[str]:
    return [item for item in text.split(";") if item.strip()]


def _number(text: str) -> float:
    number = float(text.replace(",", "."))
    if not (math.isfinite(number) and number >= 0):
        raise ValueError(text)
    return number


def _span(text: str) -> list[int]:
    first, last = map(int, re.split("[-–]", text))
    if first == last or not (0 <= first <= HOURS and 0 <= last <= HOURS):
        raise ValueError(text)
    return [hour % HOURS for hour in range(first, last if last > first else last + HOURS)]
