"""The design as `results.json`. Every key here is a promise: add keys, never change one."""

from __future__ import annotations

from typing import Any

from hydraulics.design import Design
from hydraulics.networks import GRAVITY_NETWORKS
from styles.wording import Wording
from vodotrasa.results.demand import unpiped_results
from vodotrasa.results.messages import problem_message
from vodotrasa.results.sewer import sewer_results
from vodotrasa.results.stations import station_results
from vodotrasa.results.water import water_results

Json = dict[str, Any]

_HOLDERS = dict, list


def results_of(design: Design, crs_name: str, say: Wording) -> Json:
    """A network is null where it is absent or has errors."""
    results = {
        "crs": crs_name,
        "water": _water(design),
        **dict.fromkeys(network.key for network in GRAVITY_NETWORKS),
        **{sewer.network.key: sewer_results(design, sewer) for sewer in design.sewers},
        "stations": {
            one.brief.name: station_results(one) for one in design.stations_in("stations")
        },
        "problems": [
            {
                "code": problem.code,
                "severity": problem.severity,
                "layer": problem.layer,
                "feature": problem.feature,
                "x": problem.position and problem.position[0],
                "y": problem.position and problem.position[1],
                "message": problem_message(problem, say),
            }
            for problem in design.problems
        ],
        "unverified_sources": [t.source for t in design.town.norms.values() if not t.verified],
    }
    _sweep(results)
    return results


def _water(design: Design) -> Json | None:
    if design.water and design.review:
        return water_results(design, design.water, design.review)
    return unpiped_results(design.town, design.unpiped) if design.unpiped else None


def _sweep(holder: Any) -> None:
    """Sweeps the dust off floats. In place, since a city's results are large."""
    for key, value in holder.items() if isinstance(holder, dict) else enumerate(holder):
        if isinstance(value, float):
            holder[key] = round(float(value), 6) + 0.0
        elif isinstance(value, _HOLDERS):
            _sweep(value)
