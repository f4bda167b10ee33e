"""Looks over the existing pipes of every network."""

from __future__ import annotations

from collections.abc import Sequence

from hydraulics.gravity.design import SewerDesign
from hydraulics.problems import Report
from hydraulics.recall import Recall
from hydraulics.reconstruction.main_works import propose_mains
from hydraulics.reconstruction.sewers import propose_sewers
from hydraulics.site.town import Town
from hydraulics.water.design import WaterDesign, reporting_failure


def review_existing(
    town: Town,
    water: WaterDesign | None,
    sewers: Sequence[SewerDesign],
    report: Report,
    recall: Recall,
) -> None:
    """Each problem holds, as `pieces`, the lines that its remedy puts in the traced one's place."""
    if water and any(pipe.feature.is_existing for pipe in water.graph.pipes):
        with reporting_failure(water.graph, report):
            propose_mains(town, water, report, recall)
    for sewer in sewers:
        propose_sewers(sewer, report)
