"""The residents' mean, peak and least days and hours. Formulas are the project guide's."""

from __future__ import annotations

from dataclasses import dataclass

from hydraulics.inputs.features import District
from hydraulics.inputs.notation import HOURS
from hydraulics.site.town import Housing, Town


@dataclass(frozen=True)
class Residents:
    """Those of a district or, with no district, all those at points."""

    district: District | None
    population: float
    norm_l_day: float
    day_factor: float
    least_day_factor: float
    alpha: float
    beta: float
    least_alpha: float
    least_beta: float

    @property
    def mean_m3(self) -> float:
        """Q = N·q/1000, formula 2.1."""
        return self.population * self.norm_l_day / 1000

    @property
    def peak_m3(self) -> float:
        """Formula 2.2."""
        return self.day_factor * self.mean_m3

    @property
    def least_m3(self) -> float:
        """Formula 2.3."""
        return self.least_day_factor * self.mean_m3

    @property
    def typed_hour_factor(self) -> float | None:
        return self.district.hour_factor if self.district else None

    @property
    def hour_factor(self) -> float:
        """Typed, or K = α·β, formula 2.11."""
        return self.typed_hour_factor or self.alpha * self.beta

    @property
    def least_hour_factor(self) -> float:
        return self.least_alpha * self.least_beta

    @property
    def peak_hour_m3h(self) -> float:
        """Of the peak day, formula 2.13."""
        return self.hour_factor * self.peak_m3 / HOURS

    @property
    def least_hour_m3h(self) -> float:
        """Of the least day, formula 2.14."""
        return self.least_hour_factor * self.least_m3 / HOURS


def all_residents(town: Town) -> list[Residents]:
    groups = [district_residents(town, housing) for housing in town.housing]
    pooled = pooled_residents(town)
    return [*groups, pooled] if pooled.population else groups


def district_residents(town: Town, housing: Housing) -> Residents:
    return _residents(town, housing.district, housing.population, housing.norm_l_day)


def pooled_residents(town: Town) -> Residents:
    """Residents at points count together: a hundred grid cells are one town, not many hamlets."""
    population = sum(consumer.population or 0 for consumer in town.layers.consumers)
    return _residents(town, None, population, town.settings.demand.norm_l_day)


def _residents(
    town: Town, district: District | None, population: float, norm_l_day: float
) -> Residents:
    def factor(name: str) -> float:
        """The district's own, or else the setting of that name."""
        return float(getattr(district, name, None) or getattr(town.settings.demand, name))

    def beta(table: str) -> float:
        """Table 2.8."""
        return town.norms[table].interpolate("population", population, "beta")

    return Residents(
        district=district,
        population=population,
        norm_l_day=norm_l_day,
        day_factor=factor("day_factor"),
        least_day_factor=factor("least_day_factor"),
        alpha=factor("alpha"),
        beta=beta("population_factor"),
        least_alpha=factor("least_alpha"),
        least_beta=beta("least_population_factor"),
    )
