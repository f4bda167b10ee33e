"""Variants side by side. Each is calculated with its own settings and prices."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from hydraulics.costing.estimate import Estimate, estimate_of
from hydraulics.costing.measures import Measures, measures_of
from hydraulics.costing.prices import PRICE_TABLES
from hydraulics.design import Design
from hydraulics.inputs.norms import Row
from hydraulics.inputs.settings import PriceSettings
from hydraulics.problems import ERROR, WARNING, Progress, no_progress, part_of
from hydraulics.recall import AFRESH, Recall
from styles.wording import Wording
from vodotrasa.pipeline import Source, calculate
from vodotrasa.project.store import Store, read_project
from vodotrasa.refusal import RefusalError
from vodotrasa.variants.files import listed_variants

_DECIMALS = 2


@dataclass(frozen=True)
class Variant:
    name: str
    path: Path
    errors: int
    warnings: int
    networks: dict[str, Measures]
    stations: int
    stations_without_pumps: int
    overloaded_pipes: int  # existing ones, whose reconstruction is not yet in the design
    tower_height_m: float | None
    estimate: Estimate | None  # none with errors, since a part of it would be missing
    prices: PriceSettings
    price_rows: tuple[Sequence[Row], ...]

    @property
    def is_whole(self) -> bool:
        """Whether its cost is that of everything that it needs."""
        return bool(self.estimate) and not (self.stations_without_pumps or self.overloaded_pipes)

    @property
    def reduced_cost(self) -> float | None:
        return self.estimate.reduced_cost(self.prices.payback_years) if self.estimate else None


@dataclass(frozen=True)
class Comparison:
    variants: tuple[Variant, ...]  # the project itself first
    unread: tuple[tuple[Path, RefusalError], ...] = ()

    @property
    def has_errors(self) -> bool:
        return bool(self.unread) or any(one.errors for one in self.variants)

    @property
    def has_same_prices(self) -> bool:
        first = self.variants[0]
        return all(
            (one.prices, one.price_rows) == (first.prices, first.price_rows)
            for one in self.variants
        )

    @property
    def has_same_networks(self) -> bool:
        return len({tuple(one.networks) for one in self.variants if one.estimate}) < 2

    @property
    def cheapest(self) -> Variant | None:
        """By reduced cost, among those that are priced whole; none unless they are comparable."""
        whole = [one for one in self.variants if one.is_whole]
        is_comparable = self.has_same_prices and self.has_same_networks
        if len(whole) < 2 or not is_comparable:
            return None
        return min(whole, key=lambda one: one.reduced_cost or 0.0)


def variant_of(path: Path, design: Design) -> Variant:
    severities = [problem.severity for problem in design.problems]
    tower = design.water.tower if design.water else None
    return Variant(
        name=path.stem,
        path=path,
        errors=severities.count(ERROR),
        warnings=severities.count(WARNING),
        networks=measures_of(design),
        stations=len(design.stations),
        stations_without_pumps=sum(
            one.code in ("no_pump_fits", "unknown_pump") for one in design.problems
        ),
        overloaded_pipes=sum(
            "pieces" in one.values and one.severity == WARNING for one in design.problems
        ),
        tower_height_m=tower.height_m if tower else None,
        estimate=None if ERROR in severities else estimate_of(design),
        prices=design.town.settings.prices,
        price_rows=tuple(design.town.norms[name].rows for name in PRICE_TABLES),
    )


def compare(
    store: Store,
    first: Variant,
    others: Sequence[Path],
    progress: Progress = no_progress,
    recall: Recall = AFRESH,
) -> Comparison:
    """Writes to no file. One that cannot be read is named, and the rest are compared."""
    variants, unread = [first], []
    for number, path in enumerate(others):
        own = part_of(progress, number / len(others), (number + 1) / len(others))
        try:
            done = calculate(read_project(store, path), own, recall.apart(path))
            variants.append(variant_of(path, done.design))
        except RefusalError as refusal:
            unread.append((path, refusal))
    return Comparison(_named_apart(variants), tuple(unread))


def compare_source(
    store: Store, source: Source, others: Sequence[Path], progress: Progress = no_progress
) -> Comparison:
    """With no others named, against those that the project lists."""
    others = others or listed_variants(source.path, source.settings)
    share = 1 / (1 + len(others))
    first = variant_of(source.path, calculate(source, part_of(progress, 0, share)).design)
    return compare(store, first, others, part_of(progress, share, 1))


def listed_comparison(store: Store, project: Path, design: Design) -> Comparison | None:
    """For the note of a project that has variants."""
    others = listed_variants(project, store.read_stored_settings(project))
    return compare(store, variant_of(project, design), others) if others else None


def _named_apart(variants: Sequence[Variant]) -> tuple[Variant, ...]:
    """Files of one name, from several folders, are numbered."""
    names = [one.name for one in variants]
    return tuple(
        replace(one, name=f"{one.name} ({number})") if names.count(one.name) > 1 else one
        for number, one in enumerate(variants, 1)
    )


def comparison_json(comparison: Comparison, say: Wording) -> dict[str, Any]:
    cheapest = comparison.cheapest
    return {
        "variants": [_rounded(_variant_json(one)) for one in comparison.variants],
        "cheapest": cheapest.name if cheapest else None,
        "same_prices": comparison.has_same_prices,
        "unread": [
            {"path": str(path), "message": refusal.message(say)}
            for path, refusal in comparison.unread
        ],
    }


def _variant_json(variant: Variant) -> dict[str, Any]:
    estimate = variant.estimate
    return {
        "name": variant.name,
        "path": str(variant.path),
        "errors": variant.errors,
        "warnings": variant.warnings,
        "networks": {key: asdict(one) for key, one in variant.networks.items()},
        "stations": variant.stations,
        "stations_without_pumps": variant.stations_without_pumps,
        "overloaded_pipes": variant.overloaded_pipes,
        "tower_height_m": variant.tower_height_m,
        "yearly_kwh": estimate and estimate.yearly_kwh,
        "currency": variant.prices.currency,
        "example_prices": estimate and list(estimate.examples),
        "building_cost": estimate and estimate.building_cost,
        "building_costs": estimate
        and {**estimate.networks, "stations": estimate.stations, "storage": estimate.storage},
        "yearly_cost": estimate and estimate.yearly_cost,
        "yearly_costs": estimate
        and {name: getattr(estimate, name) for name in ("energy", "upkeep", "staff", "other")},
        "reduced_cost": variant.reduced_cost,
    }


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _rounded(one) for key, one in value.items()}
    return round(float(value), _DECIMALS) if isinstance(value, float) else value
