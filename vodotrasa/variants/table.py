"""A comparison as one table with remarks, for the terminal, the panel and the note."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from dxf_export.tables.table import Cell, Figure, Table
from hydraulics.networks import NETWORKS, WATER
from styles.wording import Wording
from vodotrasa.variants.comparison import Comparison, Variant

Row = list[Cell]

_THOUSAND = 1000
_CAPTION_MM, _VARIANT_MM = 95, 35
_MEASURES = {  # with their decimals
    "new_length_m": 0,
    "existing_length_m": 0,
    "mean_depth_m": 2,
    "greatest_depth_m": 2,
    "excavation_m3": 0,
}


def comparison_table(comparison: Comparison, say: Wording) -> Table:
    """The costs come first, since they decide."""
    variants = comparison.variants
    rows = [*_cost_rows(variants, say), *_station_rows(variants, say)]
    for network in NETWORKS:
        if any(network.key in one.networks for one in variants):
            rows += _network_rows(variants, network.key, say)
    captions = [say("variants.figure"), *(one.name for one in variants)]
    widths = [_CAPTION_MM, *[_VARIANT_MM] * len(variants)]
    return Table(say("variants.title"), captions, widths, rows, [0])


def comparison_remarks(comparison: Comparison, say: Wording) -> Iterator[str]:
    variants = comparison.variants
    if cheapest := comparison.cheapest:
        yield say("variants.cheapest", name=cheapest.name)
        if cheapest.warnings:
            yield say("variants.cheapest_breaks_rules", count=cheapest.warnings)
    if not comparison.has_same_prices:
        yield say("variants.other_prices")
    if not comparison.has_same_networks:
        yield say("variants.other_networks")
    for one in variants:
        if one.errors:
            yield say("variants.has_errors", name=one.name)
        elif one.stations_without_pumps:
            yield say("variants.lacks_pumps", name=one.name)
        if one.overloaded_pipes:
            yield say("variants.overloaded", name=one.name, count=one.overloaded_pipes)
    for path, refusal in comparison.unread:
        yield say("variants.unread", name=path.stem, reason=refusal.message(say))
    if examples := sorted({name for v in variants if v.estimate for name in v.estimate.examples}):
        names = (say(f"setting.{name}" if "." in name else f"data.{name}") for name in examples)
        yield say("variants.examples", names="; ".join(names))


def table_lines(table: Table, say: Wording) -> list[str]:
    """In columns, for a terminal or a log."""
    rows = [list(table.captions), *table.texts(say)]
    widths = [
        max(map(len, column)) for column in zip(*(r for r in rows if len(r) > 1), strict=True)
    ]

    def line(row: Sequence[str]) -> str:
        if len(row) == 1:
            return f"\n{row[0]}"
        figures = (text.rjust(width) for text, width in zip(row[1:], widths[1:], strict=True))
        return "  ".join(["", row[0].ljust(widths[0]), *figures])

    return [line(row) for row in rows]


def _row(caption: str, values: Iterable[float | None], decimals: int = 0) -> Row:
    return [caption, *("–" if value is None else Figure(value, decimals) for value in values)]


def _each(owners: Sequence[object | None], name: str) -> list[float | None]:
    return [None if one is None else getattr(one, name) for one in owners]


def _cost_rows(variants: Sequence[Variant], say: Wording) -> Iterator[Row]:
    estimates = [one.estimate for one in variants]

    def money(caption: str, amounts: Iterable[float | None]) -> Row:
        """A sum made of example prices is marked as approximate."""
        cells: list[Cell] = [
            "–"
            if one is None or amount is None
            else Figure(amount / _THOUSAND, 0, bool(one.examples))
            for one, amount in zip(estimates, amounts, strict=True)
        ]
        return [caption, *cells]

    def part(name: str) -> Row:
        return money(say(f"variants.{name}"), _each(estimates, name))

    currencies = dict.fromkeys(one.prices.currency for one in variants)
    yield [say("variants.costs", currency=" / ".join(currencies))]
    if len(currencies) > 1:
        yield [say("setting.prices.currency"), *(one.prices.currency for one in variants)]
    yield money(say("variants.reduced_cost"), (one.reduced_cost for one in variants))
    yield part("building_cost")
    yield part("yearly_cost")
    yield _row(say("variants.warnings"), (one.warnings for one in variants))
    yield [say("variants.building_parts")]
    for key in dict.fromkeys(key for one in estimates if one for key in one.networks):
        yield money(
            say(f"legend.{key}"), (one.networks.get(key) if one else None for one in estimates)
        )
    yield from map(part, ("stations", "storage"))
    yield [say("variants.yearly_parts")]
    yield from map(part, ("energy", "upkeep", "staff", "other"))


def _station_rows(variants: Sequence[Variant], say: Wording) -> Iterator[Row]:
    yield [say("variants.pumping")]
    yield _row(say("variants.station_count"), (one.stations for one in variants))
    yield _row(say("variants.yearly_kwh"), _each([one.estimate for one in variants], "yearly_kwh"))
    if any(one.tower_height_m is not None for one in variants):
        yield _row(say("figure.tower_height"), (one.tower_height_m for one in variants), 2)


def _network_rows(variants: Sequence[Variant], key: str, say: Wording) -> Iterator[Row]:
    measures = [one.networks.get(key) for one in variants]
    yield [say(f"legend.{key}")]
    for name, decimals in _MEASURES.items():
        values = _each(measures, name)
        if any(values):
            yield _row(say(f"variants.{name}"), values, decimals)
    wells = say("variants.wells" if key == WATER.key else "variants.manholes")
    yield _row(wells, _each(measures, "wells"))
    for size_mm in sorted({size for one in measures if one for size in one.lengths_by_diameter_m}):
        lengths_m = (one.lengths_by_diameter_m.get(size_mm) if one else None for one in measures)
        yield _row(say("variants.size", diameter=size_mm), lengths_m)
