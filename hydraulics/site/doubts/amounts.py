"""People, areas, volumes and lengths that do not fit the rest of the town."""

from __future__ import annotations

from collections.abc import Sequence
from statistics import median

from hydraulics.inputs.features import Consumer, District, PipeFeature
from hydraulics.problems import Report
from hydraulics.site.town import M2_PER_HA, Town

# Wider than for a typed density: a district with no blocks may be drawn loosely.
_USUAL_PER_HA = 1.0, 1000.0
_NORM_SPREAD = 5.0  # a typed norm is usually within so many times of its use's
_LARGEST_BUILDING_M3 = 1500.0  # in a day; a large hospital takes half of it
_MOST_TIMES_RESIDENTS = 10.0  # that one consumer takes in a town with residents
_LENGTH_SHIFTS = 10, 100
_MAP_ERROR = 0.1  # of a length that is measured on it
_SCHEMATIC_RATIO = 2.0  # where most typed lengths are so far from the map's, it is not to scale


def question_districts(town: Town, report: Report) -> None:
    low, high = _USUAL_PER_HA
    covered = _told(report, District.LAYER, "district_covered")
    for housing in (one for one in town.housing if one.district.fid not in covered):
        district, area_ha = housing.district, housing.area_ha
        if district.population and not low <= (density := district.population / area_ha) <= high:
            facts = {"population": district.population, "area_ha": area_ha, "density": density}
            report.warn("odd_population", District.LAYER, district, low=low, high=high, **facts)
        watered_ha = (district.green_ha or 0) + (district.paved_ha or 0)
        if watered_ha > (whole_ha := district.geometry.area / M2_PER_HA):
            report.warn(
                "watered_beyond_district",
                District.LAYER,
                district,
                value=watered_ha,
                limit=whole_ha,
            )


def question_consumers(town: Town, report: Report) -> None:
    residents_m3 = town.population * town.settings.demand.norm_l_day / 1000
    told = _told(report, Consumer.LAYER, "unusual_value")
    for consumer in (one for one in town.layers.consumers if one.fid not in told):
        listed = next(iter(town.norms["unit_norms"].where(use=consumer.use)), {})
        typed_l, listed_l = consumer.norm_l, listed.get("litres")
        if typed_l and listed_l and not 1 / _NORM_SPREAD <= typed_l / listed_l <= _NORM_SPREAD:
            report.warn("odd_unit_norm", Consumer.LAYER, consumer, value=typed_l, usual=listed_l)
            continue
        daily_m3 = consumer.daily_m3
        if daily_m3 is None:
            daily_m3 = consumer.day_units * (typed_l or listed_l or 0) / 1000
        if (consumer.kind or listed.get("kind")) == "public":
            most_m3 = _LARGEST_BUILDING_M3
        elif residents_m3:
            most_m3 = max(_LARGEST_BUILDING_M3, _MOST_TIMES_RESIDENTS * residents_m3)
        else:
            continue
        if daily_m3 > most_m3:
            report.warn("odd_daily_volume", Consumer.LAYER, consumer, value=daily_m3, limit=most_m3)


def question_lengths(pipes: Sequence[PipeFeature], report: Report) -> None:
    """A typed length may be anything, but ten times the map's is a lost decimal mark."""
    drawn = [pipe for pipe in pipes if pipe.geometry.length > 0]
    ratios = [pipe.length_m / pipe.geometry.length if pipe.length_m else 1.0 for pipe in drawn]
    if not drawn or median(ratios) > _SCHEMATIC_RATIO:
        return
    for pipe, ratio in zip(drawn, ratios, strict=True):
        is_imported = getattr(pipe, "from_node", None)  # models are often drawn out of scale
        if not is_imported and any(abs(ratio / n - 1) <= _MAP_ERROR for n in _LENGTH_SHIFTS):
            report.warn(
                "odd_length", pipe.LAYER, pipe, value=pipe.length_m, drawn=pipe.geometry.length
            )


def _told(report: Report, layer: str, code: str) -> set[int | None]:
    """The features that have this problem already, and need no second for the same slip."""
    return {one.fid for one in report.problems if (one.layer, one.code) == (layer, code)}
