"""The note's workings for water beyond the residents' own: one example of each use.

Sources are cited as in `hydraulics.demand`.
"""

from __future__ import annotations

from collections.abc import Iterator

from dxf_export.tables.demand import residents_name
from hydraulics.demand.balance import DayBalance
from hydraulics.demand.consumers import shifts_of
from hydraulics.demand.residents import Residents, all_residents
from hydraulics.inputs.features import Consumer
from hydraulics.site.town import Town
from vodotrasa.exporting.note.blocks import Formula, Steps


def residents_other_uses(town: Town, balance: DayBalance, step: Steps) -> Iterator[Formula]:
    """The unaccounted share and the watering, of the first district."""
    for group in all_residents(town)[:1]:
        if day_m3 := _used_m3(balance, group, "unaccounted"):
            yield step(
                "unaccounted",
                "Q_[u] = a·Q_[max]",
                "{}·{}",
                town.settings.demand.unaccounted_share,
                group.peak_m3,
                value=day_m3,
                unit="m³/day",
                name=residents_name(group, step.say),
            )
        if day_m3 := _used_m3(balance, group, "watering"):
            yield _watering(town, group, day_m3, step)


def _used_m3(balance: DayBalance, group: Residents, purpose: str) -> float:
    """On the peak day. With no district, the group is all the residents at points."""
    return sum(
        use.peak_day_m3
        for use in balance.demand.uses
        if use.purpose == purpose
        and (use.owner is group.district if group.district else isinstance(use.owner, Consumer))
    )


def _watering(town: Town, group: Residents, day_m3: float, step: Steps) -> Formula:
    """The project guide, formula 2.4 by area and 2.5 by head."""
    settings, district = town.settings.demand, group.district
    if district and (district.green_ha is not None or district.paved_ha is not None):
        return step(
            "watering_by_area",
            "Q_[w] = 10·n·(F_[g]·q_[g] + F_[p]·q_[p])",
            "10·{}·({}·{} + {}·{})",
            district.waterings or 1,
            *(district.green_ha or 0, settings.green_l_m2),
            *(district.paved_ha or 0, settings.paved_l_m2),
            value=day_m3,
            unit="m³/day",
        )
    typed_l = district.watering_l_day if district else None
    return step(
        "watering",
        "Q_[w] = N·q/1000",
        "{}·{}/1000",
        group.population,
        settings.watering_l_day if typed_l is None else typed_l,
        value=day_m3,
        unit="m³/day",
    )


def workers_uses(town: Town, step: Steps) -> Iterator[Formula]:
    """In the first shift that has workers: the project guide, formulas 2.8 and 2.9."""
    staffed = (
        (consumer, number, shift)
        for consumer in town.layers.consumers
        for number, shift in enumerate(shifts_of(town, consumer), 1)
        if shift.cold_m3 + shift.hot_m3
    )
    if (first := next(staffed, None)) is None:
        return
    consumer, number, shift = first
    yield step(
        "workers",
        "Q_[d] = (N_[c]·q_[c] + N_[h]·q_[h])/1000",
        "({}·{} + {}·{})/1000",
        *(shift.cold_workers, shift.cold_l),
        *(shift.hot_workers, town.settings.demand.hot_shop_l),
        value=shift.cold_m3 + shift.hot_m3,
        unit="m³",
        name=step.say.label(consumer.label),
        number=number,
    )
    if shift.showering:
        yield step(
            "showers",
            "Q_[s] = N·q/1000",
            "{}·{}/1000",
            shift.showering,
            1000 * shift.showers_m3 / shift.showering,
            value=shift.showers_m3,
            unit="m³",
        )
