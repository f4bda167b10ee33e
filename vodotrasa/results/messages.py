"""Problems and results in words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from dxf_export.marks import approximate
from hydraulics.design import Design
from hydraulics.problems import ERROR, NOTE, WARNING, Problem
from hydraulics.site.town import M2_PER_HA, Housing
from hydraulics.station.day import PumpedDay
from hydraulics.water.regimes import PEAK
from styles.wording import Wording

_MOST_DISTRICTS = 6


def problem_message(problem: Problem, say: Wording) -> str:
    """The feature, what is wrong with it, and how to mend it."""
    subject = say(f"subject.{problem.layer}", name=problem.feature) if problem.feature else ""
    text = say(f"problem.{problem.code}", **problem.values)
    return f"{subject}: {text}" if subject else text[0].upper() + text[1:]


def group_title(first: Problem, count: int, say: Wording) -> str:
    """Of several problems of one kind."""
    return f"{count} × {say.known(first.code, 'brief', 'group') or problem_message(first, say)}"


def problem_line(problem: Problem, say: Wording) -> str:
    """For the command line: with its code, and with the keys that one types there."""
    say = replace(say, names_keys=True)
    where = " (x {:.1f}, y {:.1f})".format(*problem.position) if problem.position else ""
    severity = say(f"severity.{problem.severity}")
    return f"{severity} [{problem.code}]{where} {problem_message(problem, say)}"


def problem_counts(problems: Sequence[Problem], say: Wording) -> str:
    counts = Counter(problem.severity for problem in problems)
    return say(
        "summary.problems", errors=counts[ERROR], warnings=counts[WARNING], notes=counts[NOTE]
    )


def hour_message(pumped: PumpedDay, hour: int, say: Wording) -> str:
    day = pumped.day
    text = say(
        "day.summary",
        hour=hour,
        end=hour + 1,
        supply=day.supply_m3h[hour],
        pumps=pumped.pumps(hour),
        spare=day.least_spare_heads_m[hour],
    )
    if day.tank_m3 is None:
        return text
    return f"{text} {say('day.summary_tank', volume=day.tank_m3[hour])}"


def summary(design: Design, say: Wording) -> list[str]:
    lines = _housing_lines(design.town.housing, say)
    if water := design.water:
        peak, nodes = water.regimes[PEAK], water.graph.nodes
        lines.append(
            say(
                "summary.water",
                pipes=len(water.graph.pipes),
                rings=len(water.rings),
                daily=water.demand_m3h.sum(),
                peak=peak.load.draws_ls.sum(),
                node=nodes[peak.dictating].name,
            )
        )
        if tower := water.tower:
            lines.append(say("summary.tower", height=tower.height_m, volume=tower.tank.volume_m3))
    if unpiped := design.unpiped:
        lines.append(
            say(
                "summary.unpiped",
                daily=unpiped.balance.demand_m3h.sum(),
                peak=unpiped.balance.design_m3h,
                fire=unpiped.fires_ls,
                tank=unpiped.tank.needed_m3,
                reservoirs=unpiped.reservoirs.volume_m3,
            )
        )
    for sewer in design.sewers:
        lines.append(
            say(
                f"summary.{sewer.network.key}",
                pipes=len(sewer.graph.pipes),
                manholes=len(sewer.manholes),
                flow=max(flow.design_ls for flow in sewer.flows),
                depth=max(manhole.depth_m for manhole in sewer.manholes),
            )
        )
    for station in (station for station in design.stations if station.brief.is_placed):
        duty, name = station.duties[PEAK], station.brief.name
        line = say(
            "summary.station",
            kind=station.brief.kind,
            name=name,
            flow=duty.flow_m3h,
            head=duty.head_m,
        )
        if plant := station.plant:
            counts = {"duty": plant.selection.duty_pumps, "standby": plant.standby[0]}
            line += say(
                "summary.pumps", pump=approximate(plant.pump.name, plant.pump.verified), **counts
            )
        lines.append(line)
    return lines


def _housing_lines(housing: Sequence[Housing], say: Wording) -> list[str]:
    """The areas and the people, so that a wrongly traced district is noticed."""

    def line(key: str, some: Sequence[Housing], **values: object) -> str:
        housed_ha = sum(one.area_ha for one in some)
        population = sum(one.population for one in some)
        return say(
            key,
            whole_ha=sum(one.district.geometry.area for one in some) / M2_PER_HA,
            housed_ha=housed_ha,
            population=population,
            density=population / housed_ha,
            **values,
        )

    listed, rest = housing[:_MOST_DISTRICTS], housing[_MOST_DISTRICTS:]
    lines = [line("summary.district", [one], name=one.district.label) for one in listed]
    if rest:
        lines.append(line("summary.more_districts", rest, count=len(rest)))
    return lines
