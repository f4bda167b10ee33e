"""Whether a design is one to build: `python -m tests.support.design_check FOLDER...`

It reads results.json alone. Its limits are an engineer's habits and no norm's, so a design with
typed values may pass them for good reason.
"""

import json
import math
import sys
from collections import defaultdict
from pathlib import Path

NOTABLE_DROP_M = 0.5
BRISK_MS = 1.5  # a sewer this fast may slow down, or be flattened by a drop
NOTABLE_SLOWING_MS = 0.05
TRICKLE_LS = 5  # the velocity of less is not designed
TOLERATED_SHARE = 0.02  # of a sewer network that may slow down or stay dry
LONGEST_WITHOUT_WASHOUT_M = 5000
MOST_SUPPLY_OVER_PEAK = 1.02
MOST_PUMPS_AT_WORK = 4
LEAST_MOTOR_OVER_SHAFT = 1.05
MOST_DELIVERY_OVER_DUTY = 1.10
WIDEST_SHAFT_M = {100: 3.2, 400: 9.0, 1000: 12.0, 2500: 15.0}  # for a flow up to so many m³/h

_NO_FLOW_LS, _NO_FLOW_M3H = 1e-6, 1e-3
_GRAVITY_NETWORKS = "sewer", "storm"


def needless_drop(sewer):
    """The pipe dives at a manhole, and then runs flatter than the ground, back towards it."""
    for node, inlets, outlet in _through_manholes(sewer):
        drop_m = min(pipe["invert_end_m"] for pipe in inlets) - outlet["invert_start_m"]
        ground_fall_m = outlet["ground_start_m"] - outlet["ground_end_m"]
        depth_lost_m = ground_fall_m - outlet["slope"] * outlet["length_m"]
        if min(drop_m, depth_lost_m) > NOTABLE_DROP_M and outlet["velocity_ms"] < BRISK_MS:
            yield f"{drop_m:.2f} m at {node}"


def slowing_flow(sewer):
    """Sand settles where the main stream slows down, unless a drop stirs it."""
    places = []
    for node, inlets, outlet in _through_manholes(sewer):
        stream = max(inlets, key=lambda pipe: pipe["flow_ls"])
        drop_m = stream["invert_end_m"] - outlet["invert_start_m"]
        if stream["flow_ls"] <= TRICKLE_LS or drop_m > NOTABLE_DROP_M:
            continue
        before_ms, after_ms = stream["velocity_ms"], outlet["velocity_ms"]
        if min(before_ms, BRISK_MS) - after_ms > NOTABLE_SLOWING_MS:
            places.append(f"{before_ms:.2f} to {after_ms:.2f} m/s at {node}")
    if len(places) > TOLERATED_SHARE * len(sewer["pipes"]):
        yield from places


def dry_pipes(sewer):
    dry = {name: pipe for name, pipe in sewer["pipes"].items() if pipe["flow_ls"] < _NO_FLOW_LS}
    if _length_m(dry) > TOLERATED_SHARE * _length_m(sewer["pipes"]):
        yield from (f"{pipe['length_m']:.0f} m of {name}" for name, pipe in dry.items())


def supply_over_peak(water):
    """A tower is there so that the pumps need not meet the peak."""
    hourly_supply_m3h = (water.get("schedule") or {}).get("supply_m3h")
    if water.get("tower") and hourly_supply_m3h:
        top_m3h, peak_m3h = max(hourly_supply_m3h), max(water["demand"]["hourly_m3h"])
        if top_m3h > MOST_SUPPLY_OVER_PEAK * peak_m3h:
            yield f"{top_m3h:.0f} m³/h for a peak of {peak_m3h:.0f}"


def no_washout(water):
    fittings = [kind for well in water.get("wells", {}).values() for kind in well["fittings"]]
    length_m = max(_length_m(regime["pipes"]) for regime in water["regimes"].values())
    if fittings and "washout" not in fittings and length_m > LONGEST_WITHOUT_WASHOUT_M:
        yield f"{length_m:.0f} m of mains cannot be drained"


def nothing_to_pump(station):
    if _duty_m3h(station) is not None and _duty_m3h(station) < _NO_FLOW_M3H:
        yield "its design flow is nil"


def no_pumps(station):
    if not station["pumps"]:
        yield "none was chosen"


def too_many_pumps(station):
    if station["pumps"] and station["pumps"]["duty"] > MOST_PUMPS_AT_WORK:
        yield f"{station['pumps']['duty']} at work"


def weak_motor(station):
    if not station["pumps"]:
        return
    points = dict(station["duty_points"])
    if station.get("fire_pumps"):
        points.pop("fire", None)  # those have motors of their own
    load_kw = max(point["shaft_kw"] for point in [*points.values(), *station["steps"]])
    if station["pumps"]["motor_kw"] < LEAST_MOTOR_OVER_SHAFT * load_kw:
        yield f"{station['pumps']['motor_kw']:g} kW for a load of {load_kw:.1f}"


def surplus_delivery(station):
    duty_m3h = _duty_m3h(station)
    if station["kind"] == "water" and station["pumps"] and duty_m3h is not None:
        delivery_m3h = station["duty_points"]["max"]["flow_m3h"]
        if delivery_m3h > MOST_DELIVERY_OVER_DUTY * duty_m3h:
            yield f"{delivery_m3h:.0f} m³/h for a duty of {duty_m3h:.0f}"


def wide_shaft(station):
    duty_m3h = _duty_m3h(station)
    if station["kind"] == "sewage" and station["pumps"] and duty_m3h is not None:
        limits_m = [width_m for up_to, width_m in WIDEST_SHAFT_M.items() if duty_m3h <= up_to]
        if station["building"]["length_m"] > min(limits_m, default=math.inf):
            yield f"{station['building']['length_m']:g} m for {duty_m3h:.0f} m³/h"


# A rule's name is the kind of its findings.
RULES = {
    "sewers": (needless_drop, slowing_flow, dry_pipes),
    "water": (supply_over_peak, no_washout),
    "stations": (
        nothing_to_pump,
        no_pumps,
        too_many_pumps,
        weak_motor,
        surplus_delivery,
        wide_shaft,
    ),
}


def review_design(results):
    """By group, and then by kind, what was found. A kind with no finding is left out."""
    subjects = _subjects(results)
    findings = {group: {} for group in RULES}
    for group, rules in RULES.items():
        for rule in rules:
            if found := [f"{name}: {text}" for name, one in subjects[group] for text in rule(one)]:
                findings[group][rule.__name__] = found
    return findings


def check_design(results, but=()):
    """The design has no finding, apart from those of the kinds named."""
    kinds = {rule.__name__ for rules in RULES.values() for rule in rules}
    assert kinds >= set(but), f"no such kind: {set(but) - kinds}"
    found = {
        kind: cases
        for group in review_design(results).values()
        for kind, cases in group.items()
        if kind not in but
    }
    assert not found, found


def _subjects(results):
    """By group, what its rules look at, each with its name."""
    networks = {key: results[key] for key in ("water", *_GRAVITY_NETWORKS) if results.get(key)}
    stations = [(f"station {name}", one) for name, one in results.get("stations", {}).items()]
    for key, network in networks.items():
        stations += [(f"{key} station {n}", one) for n, one in network.get("stations", {}).items()]
    return {
        "sewers": [(key, one) for key, one in networks.items() if one.get("pipes")],
        "water": [(key, one) for key, one in networks.items() if one.get("regimes")],
        "stations": stations,
    }


def _through_manholes(sewer):
    """Each node that sewage runs through by gravity, with its inlets and its outlet."""
    inlets = defaultdict(list)
    for pipe in sewer["pipes"].values():
        inlets[pipe["to"]].append(pipe)
    for outlet in sewer["pipes"].values():
        node = outlet["from"]
        if inlets[node] and node not in sewer["stations"]:
            yield node, inlets[node], outlet


def _length_m(pipes):
    return sum(pipe["length_m"] for pipe in pipes.values())


def _duty_m3h(station):
    return (station["duties"].get("max") or {}).get("flow_m3h")


def main(folders):
    paths = [
        path
        for folder in map(Path, folders)
        for path in ([folder] if folder.is_file() else sorted(folder.rglob("results.json")))
    ]
    if not paths:
        print(f"No results.json found. {__doc__}")
        return 2
    status = 0
    for path in paths:
        print(path)
        for group, kinds in review_design(json.loads(path.read_text(encoding="utf-8"))).items():
            for kind, cases in kinds.items():
                print(f"  {group}, {kind} ({len(cases)}):", *cases, sep="\n    ")
                status = 1
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
