"""The note's chapter on the comparison of variants."""

from __future__ import annotations

from collections.abc import Iterator

from dxf_export.marks import money_name
from vodotrasa.exporting.note.blocks import Block, Steps
from vodotrasa.variants.comparison import Comparison
from vodotrasa.variants.table import comparison_remarks, comparison_table


def variants(comparison: Comparison, step: Steps) -> Iterator[Block]:
    say = step.say
    yield step.heading("variants")
    yield say("note.variants", name=comparison.variants[0].name)
    yield from step.cited("variants", comparison_table(comparison, say))
    for one in comparison.variants:
        if one.estimate is None or one.reduced_cost is None:
            continue
        yield step(
            "reduced_cost",
            "П = К/Т + С",
            "{}/{} + {}",
            round(one.estimate.building_cost / 1000),
            one.prices.payback_years,
            round(one.estimate.yearly_cost / 1000),
            value=one.reduced_cost / 1000,
            decimals=0,
            name=one.name,
            currency=money_name(one.prices.currency, say),
        )
    yield from comparison_remarks(comparison, say)
