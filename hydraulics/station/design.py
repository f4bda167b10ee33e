"""Each water station: its duties from the network, its pumps, and the building that holds them."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

from hydraulics.features import WaterNode
from hydraulics.laying import burial_depth_m
from hydraulics.notation import read_curve
from hydraulics.pressure.curves import M3H_PER_LS, Battery
from hydraulics.problems import Report
from hydraulics.station.building import GROUND_Z, Building, erect
from hydraulics.station.hall import Bores, choose_bores, plan_row
from hydraulics.station.pumps import Duty, Pump, Selection, real_pump, select_pumps
from hydraulics.town import Town
from hydraulics.water.design import WaterDesign
from hydraulics.water.model import Pumping
from hydraulics.water.regimes import FIRE, PEAK, SHUT, TRANSIT

_WASTEFUL_HEAD_RATIO = 1.25


@dataclass(frozen=True)
class Plant:
    selection: Selection
    standby_pumps: int
    bores: Bores
    building: Building
    zero_level_m: float

    @property
    def equipment(self) -> tuple[tuple[str, int], ...]:
        """Items of the equipment list with their quantities, in order of position."""
        kinds = "pump", "motor", "gate_valve", "check_valve", "meter", "insert", "reducer", "crane"
        counts = Counter(solid.item for solid in self.building.solids if solid.item)

        def order(item: str) -> tuple[int, ...]:
            kind, *sizes = item.split()
            return kinds.index(kind), *map(int, sizes)

        return tuple((item, counts[item]) for item in sorted(counts, key=order))


@dataclass(frozen=True)
class Station:
    node: int
    duties: Mapping[str, Duty]
    water_levels_m: Mapping[str, float]  # in the clear-water reservoir
    plant: Plant | None  # none where no pump fits
    pumping: Mapping[str, Pumping] = field(default_factory=dict)  # by regime in which it runs


def design_stations(town: Town, water: WaterDesign, report: Report) -> tuple[Station, ...]:
    return tuple(_station(town, water, node, report) for node in water.network.shares)


def _station(town: Town, water: WaterDesign, index: int, report: Report) -> Station:
    settings, node = town.settings.station, water.graph.nodes[index]
    tanks = water.reservoirs[index]
    levels_m = {
        name: tanks.floor_m if name == FIRE else tanks.fire_level_m for name in water.regimes
    }
    duties = {
        name: Duty(
            float(regime.load.supplies_ls[index]) * M3H_PER_LS,
            float(regime.heads_m[index]) - levels_m[name] + settings.losses_m,
        )
        for name, regime in water.regimes.items()
        if name in (PEAK, FIRE, TRANSIT)
    }
    selection = _select(town, water, index, duties, report)
    if selection is None:
        return Station(index, duties, levels_m, None)

    each_m3h = max(duties[_main(duties)].flow_m3h / selection.running[_main(duties)], 1e-6)
    working_m3h = max(duty.flow_m3h for name, duty in duties.items() if name != FIRE)
    bores = choose_bores(town.norms, selection.pump, each_m3h, working_m3h)
    row = plan_row(town.norms, selection.pump, selection.duty_pumps + settings.standby_pumps, bores)
    highest_pipe_z = (
        GROUND_Z - 1000 * burial_depth_m(town, bores.pressure_main) + bores.pressure_main / 2
    )
    water_z = GROUND_Z - 1000 * settings.reservoir_depth_m
    building = erect(town.norms, selection.pump, row, highest_pipe_z, water_z)
    plant = Plant(
        selection, settings.standby_pumps, bores, building, node.ground_m - GROUND_Z / 1000
    )
    resistance = settings.losses_m / max(working_m3h / M3H_PER_LS, 1e-6) ** 2
    pumping = {}
    for name, regime in water.regimes.items():
        if (flow_m3h := regime.load.supplies_ls[index] * M3H_PER_LS) > 0:
            by_flow = min(math.ceil(flow_m3h / each_m3h - 0.01), selection.duty_pumps)
            count = selection.running.get(
                name, selection.running[PEAK] if name == SHUT else by_flow
            )
            lift = Battery(selection.pump.curve, max(count, 1), selection.trim, resistance)
            pumping[name] = Pumping(levels_m[name], lift)
    return Station(index, duties, levels_m, plant, pumping)


def _main(duties: Mapping[str, Duty]) -> str:
    """The duty that the pumps are chosen for: the peak hour, unless they rest then."""
    return (
        PEAK if duties[PEAK].flow_m3h > 0 else max(duties, key=lambda name: duties[name].flow_m3h)
    )


def _select(
    town: Town, water: WaterDesign, index: int, duties: Mapping[str, Duty], report: Report
) -> Selection | None:
    node, catalogue = water.graph.nodes[index], town.norms["water_pumps"]

    def warn(code: str, regime: str, **values: object) -> None:
        duty = duties[regime]
        values |= {"regime": regime, "flow_m3h": duty.flow_m3h, "head_m": duty.head_m}
        report.warn(code, WaterNode.LAYER, node, **values)

    hardest = max(duties, key=lambda name: duties[name].head_m)
    if duties[hardest].head_m <= 0:
        warn("no_pumping_needed", hardest)
        return None
    feature, typed = node.feature, None
    if feature and feature.pump_curve:
        typed = real_pump(feature.pump or "–", read_curve(feature.pump_curve), catalogue)
    elif feature and feature.pump:
        if not (listed := catalogue.where(name=feature.pump)):
            known = ", ".join(row["name"] for row in catalogue.rows)
            warn("unknown_pump", PEAK, pump=feature.pump, known=known)
            return None
        typed = Pump(**listed[0])
    main, running = _main(duties), water.schedule.running
    step = running[water.regimes[main].load.hour] if running else None
    selection = select_pumps(
        duties, main, step, catalogue, typed, feature.pumps if feature else None
    )
    if selection is None:
        warn("no_pump_fits", hardest)
        return None
    for name, duty in duties.items():
        if selection.heads_m[name] < duty.head_m - 0.005:
            warn("pump_too_weak", name, pump=selection.pump.name, value=selection.heads_m[name])
    is_wasteful = all(
        selection.heads_m[n] > _WASTEFUL_HEAD_RATIO * d.head_m for n, d in duties.items()
    )
    if is_wasteful or not selection.is_in_range:
        warn("pump_out_of_range", PEAK, pump=selection.pump.name)
    return selection
