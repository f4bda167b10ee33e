import math
import random
from itertools import product

import numpy as np
import pytest

from hydraulics.gravity.optimiser import BREACH, Option, Reach, Rules, cheapest_tree
from tests.support import li_matthew
from tests.support.towns import codes, line, plane, point, problems, random_town, results


@pytest.mark.parametrize(
    ("lift_stations", "stations", "most"), [("never", 0, 1.54e6), ("where_cheaper", 1, 1.47e6)]
)
def test_li_and_matthews_sewer(tmp_path, lift_stations, stations, most):
    found = li_matthew.solve(tmp_path, lift_stations=lift_stations)
    sewer = found["sewer"]
    assert codes(found) == set()
    assert (len(sewer["pipes"]), len(sewer["stations"])) == (79, stations)
    assert sewer["cost"] == pytest.approx(li_matthew.cost_by_hand(sewer))
    assert 0.94 * most < sewer["cost"] <= most
    for pipe in sewer["pipes"].values():
        d, angle = pipe["diameter_mm"] / 1000, 2 * math.acos(1 - 2 * pipe["filling"])
        area = d * d * (angle - math.sin(angle)) / 8
        speed = (2 * area / angle / d) ** (2 / 3) * math.sqrt(pipe["slope"]) / 0.014
        assert 1000 * area * speed == pytest.approx(pipe["flow_ls"], rel=1e-3)
        assert pipe["filling"] <= li_matthew.filling_limit(pipe["diameter_mm"]) + 1e-4
        assert speed >= 0.699 if pipe["flow_ls"] > 15 else pipe["slope"] >= 0.003


def test_pipe_by_pipe_design_is_sound_but_dearer(tmp_path):
    found = li_matthew.solve(tmp_path, "downstream")
    assert codes(found) == set()
    assert found["sewer"]["cost"] > 1.54e6


def small_tree(dice):
    """Three reaches of 100 m, in a line or a fork, with 12 cm of room for their levels."""
    inlets = dice.choice([([], [0], [1]), ([], [], [0, 1])])
    tops = [dice.randint(0, 6) / 100 for _ in range(4)]
    reaches = []
    for number, above in enumerate(inlets):
        end = next((n for n, others in enumerate(inlets) if number in others), 3)
        ceiling, options = np.array([tops[number], tops[end]]), []
        for size, least in ((200, dice.randint(3, 6)), (220, dice.randint(1, 3))):
            fixed, by_depth = size * dice.uniform(0.9, 1.1), dice.uniform(50, 600)

            def cost(starts, ends, fixed=fixed, by_depth=by_depth):
                return fixed + by_depth * (0.2 - starts - ends)

            limits = least * 1e-4, (least + dice.randint(0, 3)) * 1e-4
            options.append(Option(size, *limits, np.array([0, 1.0]), ceiling, cost, np.zeros_like))
        lift = dice.choice([math.inf, 30.0])
        reaches.append(
            Reach(100, above, options, np.array([0, 1.0]), ceiling - 0.12, lift_cost=lift)
        )
    return reaches


def brute_force(reaches, by_crown):
    def ways(reach):
        for option, start, fall in product(reach.options, range(-13, 7), range(1, 10)):
            levels = np.array([start, start - fall]) / 100
            is_within = (levels <= option.ceiling_m + 1e-9) & (levels >= reach.floor_m - 1e-9)
            if (
                is_within.all()
                and option.least_slope - 1e-9 <= fall * 1e-4 <= option.most_slope + 1e-9
            ):
                yield option.diameter_mm, start, start - fall, option.cost(*levels)

    listed = [np.array(list(ways(reach))).reshape(-1, 4) for reach in reaches]
    every = [
        one[place] for one, place in zip(listed, np.indices(list(map(len, listed))), strict=True)
    ]
    total = sum(one[..., 3] for one in every)
    for reach, below in zip(reaches, every, strict=True):
        must_lift = np.zeros(total.shape, bool)
        for above in (every[inlet] for inlet in reach.inlets):
            step_cm = (below[..., 0] - above[..., 0]) / 10
            total = np.where(step_cm < 0, math.inf, total)
            must_lift |= below[..., 1] + step_cm * by_crown > above[..., 2]
        total = total + np.where(must_lift, reach.lift_cost, 0)
    return total.min(initial=math.inf)


@pytest.mark.parametrize("seed", range(60))
def test_small_trees_match_brute_force(seed):
    reaches, by_crown = small_tree(random.Random(seed)), bool(seed % 2)
    cost, least = cheapest_tree(reaches, Rules(1e-4, by_crown))[1], brute_force(reaches, by_crown)
    assert cost == pytest.approx(least) if math.isfinite(least) else cost > BREACH / 1000


LIMITS = (250, 0.6, 0.7), (400, 0.7, 0.8), (500, 0.75, 0.9), (800, 0.75, 1), (900, 0.75, 1.15)
GROUNDS = {"flat": 0.0, "steep": 0.09, "adverse": -0.02}


def breaches_of(sewer):
    """Worked out from the results and the norm alone."""
    for name, pipe in sewer["pipes"].items():
        d = pipe["diameter_mm"] / 1000
        fullest, slowest = next((r[1:] for r in LIMITS if d * 1000 <= r[0]), (0.8, 1.15))
        between = [m for key, m in sewer["manholes"].items() if key.startswith(pipe["from"] + ".")]
        depths = [pipe[f"ground_{end}_m"] - pipe[f"invert_{end}_m"] for end in ("start", "end")]
        depths += [manhole["depth_m"] for manhole in between]
        inlets = [other for other in sewer["pipes"].values() if other["to"] == pipe["from"]]
        lowest = min((other["invert_end_m"] for other in inlets), default=math.inf)
        broken = {
            "too_full": pipe["filling"] > fullest + 0.005,
            "sewage_too_slow": pipe["flow_ls"] > 5 and pipe["velocity_ms"] < slowest - 0.005,
            "sewage_too_fast": pipe["velocity_ms"] > 4.005,
            "too_shallow": min(depths) < 0.7 + d - 0.02,
            "too_deep": max(depths) > 7.02,
            "diameter_shrinks": any(other["diameter_mm"] > pipe["diameter_mm"] for other in inlets),
            "outlet_above_inlet": pipe["from"] not in sewer["stations"]
            and pipe["invert_start_m"] > lowest + 0.005,
        }
        yield from ((code, name) for code, is_broken in broken.items() if is_broken)


@pytest.mark.parametrize("ground", GROUNDS)
@pytest.mark.parametrize("seed", range(12))
def test_no_breach_goes_untold_and_none_is_made_needlessly(ground, seed):
    dice = random.Random(seed)
    town = random_town(dice) | {"water_pipes": [], "water_nodes": []}
    town["spot_heights"] = plane(600, GROUNDS[ground], GROUNDS[ground] / 2)
    is_free, settings = seed % 3 == 0, {}
    if seed % 3 == 1:
        settings["sewer__lift_stations"] = "never"
    elif not is_free:
        for _, typed in town["sewer_pipes"]:
            typed |= dice.choice([{}, {"diameter_mm": 200}, {"slope": dice.choice([0.002, 0.03])}])
    found = results(town, **settings)
    told = {(problem["code"], problem["feature"]) for problem in found["problems"]}
    assert set(breaches_of(found["sewer"])) <= told
    assert not is_free or codes(found) <= {"sharp_turn", "blocks_far_from_sewer", "odd_population"}
    for pipe in found["sewer"]["pipes"].values():
        fall_m = pipe["invert_start_m"] - pipe["invert_end_m"]
        assert fall_m == pytest.approx(pipe["slope"] * pipe["length_m"], abs=0.00501)


def chain(*typed, length=200, inflow_ls=3):
    pipes = [
        line((n * length, 0), ((n + 1) * length, 0), name="ABCDEFGH"[n], **values)
        for n, values in enumerate(typed)
    ]
    ends = [point(0, 0, inflow_ls=inflow_ls), point(len(typed) * length, 0, kind="outfall")]
    return {"spot_heights": plane(), "sewer_pipes": pipes, "sewer_nodes": ends}


def test_the_lock_that_prevents_a_design_is_named():
    found = results(
        chain({"diameter_mm": 200}, {}, {"invert_end_m": 97.5}), sewer__lift_stations="never"
    )
    (blame,) = problems(found, "lock_prevents_design")
    assert blame["feature"] == "C"
    assert found["sewer"]["pipes"]["C"]["invert_end_m"] == 97.5
    assert codes(found)


def test_the_limit_that_prevents_a_design_is_named_where_it_is_passed():
    # 1.75 m at the start and 1.4 m more in each section: 7 m is passed in the fourth.
    found = results(chain(*[{"diameter_mm": 200}] * 5), sewer__lift_stations="never")
    assert [problem["feature"] for problem in problems(found, "too_deep")] == ["D", "E"]
    assert [problem["feature"] for problem in problems(found, "limits_prevent_design")] == ["D"]


@pytest.mark.parametrize(("soil", "stations"), [("clay", 1), ("wet", 2), ("rock", 5)])
def test_depth_calls_for_as_few_stations_as_will_do(soil, stations):
    found = results(chain(*[{"diameter_mm": 200}] * 6), town__soil=soil)
    assert len(found["sewer"]["stations"]) == len(problems(found, "lift_added")) == stations
    assert codes(found) == set()


def test_the_cost_model_is_the_users_to_change(tmp_path):
    town = chain({}, {}, inflow_ls=14)
    rows = ["item;depth_m;fixed;by_d2;by_dh;by_h2", "pipe;100;1;1;0;1000", "manhole;100;1;1;0;2"]
    (tmp_path / "sewer_costs.csv").write_text("\n".join(rows))
    usual, dear_digging = (
        results(town, **own)["sewer"]["pipes"]["B"] for own in ({}, {"files__catalogues": tmp_path})
    )
    assert dear_digging["invert_end_m"] >= usual["invert_end_m"]
    assert dear_digging["diameter_mm"] == 250  # the least size that may lie flatter than 0.007
