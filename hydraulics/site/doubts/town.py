"""All the doubts about a town that can be raised before its networks are traced."""

from __future__ import annotations

from hydraulics.problems import Report
from hydraulics.recall import Recall
from hydraulics.site.doubts import amounts, dem, levels
from hydraulics.site.odd_heights import ODD_STEP_M
from hydraulics.site.town import Town


def question_town(town: Town, report: Report, recall: Recall) -> None:
    layers, terrain = town.layers, town.terrain
    pipes = (*layers.water_pipes, *layers.sewer_pipes, *layers.storm_pipes)
    nodes = (*layers.water_nodes, *layers.sewer_nodes, *layers.storm_nodes)
    recall.reported((), report, levels.question_ground, terrain, nodes)
    recall.reported((), report, dem.compare_with_survey, terrain)
    dem.find_steps(terrain, pipes, report)
    dem.check_cover(terrain, pipes or (*layers.streets, *layers.districts), report)
    amounts.question_districts(town, report)
    amounts.question_consumers(town, report)
    amounts.question_lengths(layers.water_pipes, report)
    amounts.question_lengths(layers.sewer_pipes, report)
    amounts.question_lengths(layers.storm_pipes, report)
    _question_lone_stations(town, report)


def _question_lone_stations(town: Town, report: Report) -> None:
    for station in town.layers.stations:
        typed_m, terrain_m = station.ground_m, float(town.terrain.heights_m([station.position])[0])
        if typed_m is not None and abs(typed_m - terrain_m) > ODD_STEP_M:
            report.warn("odd_ground", station.LAYER, station, level_m=typed_m, usual_m=terrain_m)
