import random

import pytest

from dxf_export.tables.specification import project_specification
from hydraulics.networks import NETWORKS
from styles.cad import cad_standard
from styles.wording import Wording
from tests.support.projects import read_sheet, tables_of
from tests.support.towns import (
    across,
    area,
    calculation,
    design,
    line,
    outgrown_village,
    plane,
    point,
    random_town,
    village,
)
from vodotrasa.exporting.export import export
from vodotrasa.results.remedies import remedy_for
from vodotrasa.zoning import records_in_place

OLD = {"status": "existing"}
OVERLOADS = {"water_too_fast", "too_full", "diameter_shrinks", "shut_section_cuts_off"}


def proposals(done):
    return [problem for problem in done.problems if "pieces" in problem.values]


def codes(done):
    return {problem.code for problem in done.problems if problem.severity != "note"}


def remedied(layers, done, problem):
    remedy, traced = remedy_for(problem, done.town.layers), tables_of(layers)[problem.layer]
    kept = [one for one in traced if one.fid != remedy.fid]
    added = records_in_place(traced, {remedy.fid: remedy.pieces})
    return layers | {problem.layer: [(one.geometry, one.values) for one in (*kept, *added)]}


def cured(layers, **settings):
    """Clicks the first remedy until none is left."""
    for _ in range(30):
        done = design(layers, **settings)
        if not proposals(done):
            return done
        layers = remedied(layers, done, proposals(done)[0])
    raise AssertionError("the remedies never end")


def as_built(layers, **settings):
    """The same town, with every designed pipe in the ground."""
    done = design(layers, **settings)
    (sewer,) = done.sewers
    mains = [
        (pipe.line, {**OLD, "diameter_mm": size.diameter_mm, "material": size.material})
        for pipe, size in zip(done.water.graph.pipes, done.water.sizes, strict=True)
    ]
    sewers = [
        (
            pipe.line,
            OLD
            | {"diameter_mm": grade.channel.diameter_mm, "kind": grade.kind}
            | {"invert_start_m": grade.invert_start_m, "invert_end_m": grade.invert_end_m},
        )
        for pipe, grade in zip(sewer.graph.pipes, sewer.grades, strict=True)
    ]
    return layers | {"water_pipes": mains, "sewer_pipes": sewers}


def grown(layers, times):
    districts = [(s, v | {"population": v["population"] * times}) for s, v in layers["districts"]]
    return layers | {"districts": districts}


def one_main(flow_ls, **typed):
    return {
        "spot_heights": plane(),
        "water_pipes": [line((0, 0), (500, 0), **OLD, **typed), line((500, 0), (600, 0))],
        "water_nodes": [point(0, 0, kind="station"), point(600, 0, demand_ls=flow_ls)],
    }


def one_sewer(flow_ls, **typed):
    typed = {"diameter_mm": 200, "invert_start_m": 97.5, "invert_end_m": 96.5} | typed
    return {
        "spot_heights": plane(east=-0.005),
        "sewer_pipes": [line((0, 0), (200, 0), **OLD, **typed)],
        "sewer_nodes": [point(0, 0, inflow_ls=flow_ls), point(200, 0, kind="outfall")],
    }


@pytest.mark.parametrize("layer", ["water_pipes", "sewer_pipes"])
def test_an_existing_pipe_with_no_size_stops_its_network_alone(layer):
    layers = village()
    layers[layer][1][1].update(OLD)
    done = design(layers)
    (error,) = (problem for problem in done.problems if problem.severity == "error")
    assert (error.code, error.layer, error.fid) == ("existing_needs_size", layer, 2)
    assert (bool(done.water), bool(done.sewers)) == (layer != "water_pipes", layer == "water_pipes")


def test_levels_that_are_assumed_are_said_to_be():
    assert "existing_needs_levels" in codes(design(one_sewer(10, invert_end_m=None)))
    assert not codes(design(one_sewer(10, invert_end_m=None, slope=0.007)))


def test_a_town_as_built_needs_nothing_and_costs_nothing():
    done = design(as_built(village()))
    assert not proposals(done)
    assert project_specification(done, Wording("en")).rows == []
    assert (done.sewers[0].quantities, done.sewers[0].cost) == ((), 0)


def test_only_the_extension_is_specified():
    layers = as_built(village())
    layers["water_pipes"].append(line((0, 400), (0, 520), diameter_mm=100))
    layers["sewer_pipes"].append(line((200, 440), (200, 380)))
    done = design(layers)
    rows = project_specification(done, Wording("en")).rows
    assert [row[6].value for row in rows if len(row) > 1 and row[5] == "m"] == [120, 60]
    # Both ends, and one between them for the spacing.
    assert {one.position[1] for one in done.sewers[0].new_manholes} == {440, 410, 380}
    assert {well.position[0] for well in done.detailing.new_wells} == {0}


def test_a_full_sewer_is_replaced_by_the_least_size_that_carries_its_flow():
    """By Manning at 0.005 and n = 0.014, Ø250 carries 26 L/s at 0.6 full and Ø300 53 at 0.7."""
    layers = one_sewer(40)
    done = design(layers, sewer__formula="manning")
    (found,) = proposals(done)
    assert (found.code, found.values["diameter_mm"]) == ("sewer_needs_replacing", 300)
    too_full = next(problem for problem in done.problems if problem.code == "too_full")
    assert remedy_for(too_full, done.town.layers) is None
    after = cured(layers, sewer__formula="manning")
    (grade,) = after.sewers[0].grades
    assert (grade.invert_start_m, grade.invert_end_m, codes(after)) == (97.5, 96.5, set())


def test_a_storm_sewer_is_treated_alike():
    """By Manning at 0.005 and n = 0.014, Ø300 carries 63 L/s when full, and Ø400 137."""
    foul = one_sewer(80, diameter_mm=250)
    layers = {name.replace("sewer", "storm"): rows for name, rows in foul.items()}
    layers["blocks"] = [area(10, 10, 30, 20)]
    rain = {
        "storm__q20": 80,
        "storm__n": 0.7,
        "storm__period_years": 1,
        "storm__formula": "manning",
    }
    done = design(layers, **rain)
    (found,) = proposals(done)
    assert (found.layer, found.values["diameter_mm"]) == ("storm_pipes", 400)
    assert project_specification(done, Wording("en")).rows == []
    assert not codes(cured(layers, **rain))


def test_every_network_has_a_thin_layer():
    layers = cad_standard()["layers"]
    for network in NETWORKS:
        existing, new = (layers[network.cad_layer(part)] for part in ("EXISTING", "PIPES"))
        assert 2 * existing["lineweight"] <= new["lineweight"]


def test_a_sewer_that_runs_uphill_is_regraded():
    layers = one_sewer(20, invert_end_m=97.6)
    assert [one.code for one in proposals(design(layers))] == ["sewer_needs_regrading"]
    assert not codes(cured(layers))


def test_only_the_overloaded_part_of_a_line_is_replaced():
    layers = one_sewer(10, name="A")
    layers["sewer_nodes"].append(point(100, 0, inflow_ls=30))
    sewer = cured(layers).sewers[0]
    found = {
        (pipe.feature.status, grade.invert_start_m, grade.invert_end_m)
        for pipe, grade in zip(sewer.graph.pipes, sewer.grades, strict=True)
    }
    assert found == {("existing", 97.5, 97.0), ("new", 97.0, 96.5)}


def test_a_fast_pressure_main_is_replaced():
    """25 L/s runs at 3.2 m/s in Ø100, 2.0 in Ø125 and 1.4 in Ø150."""
    layers = one_sewer(25, kind="pressure", diameter_mm=100)
    assert [one.values["diameter_mm"] for one in proposals(design(layers))] == [150]


def test_a_fast_main_gets_a_parallel_line_that_takes_its_excess():
    """90 L/s runs at 2.8 m/s in Ø200."""
    layers = one_main(90, diameter_mm=200)
    (found,) = proposals(design(layers, water__regimes="max"))
    assert found.code == "main_needs_parallel"
    assert found.values["parallel_mm"] <= found.values["diameter_mm"]
    water = cured(layers, water__regimes="max").water
    twins = [i for i, pipe in enumerate(water.graph.pipes) if pipe.length_m >= 500]
    assert [water.graph.pipes[i].feature.status for i in twins] == ["existing", "new"]
    assert water.sizes[twins[1]].diameter_mm == found.values["parallel_mm"]
    assert abs(water.regimes["max"].flows_ls[twins]).sum() == pytest.approx(90)
    assert water.regimes["max"].velocities_ms[twins].max() < 1.5


@pytest.mark.parametrize(("old_mm", "code"), [(300, "parallel"), (250, "replacing")])
def test_one_remedy_cures_a_feed_even_for_a_repair(old_mm, code):
    """A Ø250 is too small to stand in for its parallel line, so it is replaced."""
    layers = outgrown_village() | {"sewer_pipes": [], "sewer_nodes": []}
    layers["water_pipes"][0][1]["diameter_mm"] = old_mm
    done = design(layers)
    (found,) = proposals(done)
    assert found.code == f"main_needs_{code}"
    assert not codes(design(remedied(layers, done, found)))


def test_a_main_with_no_room_beside_it_is_replaced():
    layers = one_main(90, diameter_mm=200, hazen_c=80)
    layers["utilities"] = [line((0, y), (500, y), kind="gas") for y in (-4, 4)]
    (found,) = proposals(design(layers, water__regimes="max"))
    assert found.code == "main_needs_replacing"
    assert cured(layers, water__regimes="max").water.graph.pipes[0].feature.hazen_c is None


def test_a_main_that_starves_the_town_of_its_tower_s_head_is_found():
    """Ø200 loses about 10 m/km at 35 L/s: too much for a tower with 3 m to spare."""
    layers = one_main(35, diameter_mm=200)
    layers["water_nodes"] = [
        point(0, 0, kind="tower", height_m=23),
        point(600, 0, demand_ls=35, required_head_m=20),
    ]
    done = design(layers, water__regimes="max")
    assert [one.values["cause"] for one in proposals(done)] == ["head"]
    assert "head_too_low" in codes(done) - codes(cured(layers, water__regimes="max"))


def test_an_existing_main_does_not_dip_for_a_new_sewer():
    layers = one_sewer(10)
    layers["sewer_pipes"] = [line((0, 0), (200, 0))]
    layers["water_pipes"] = [across(100, diameter_mm=150, **OLD)]
    layers["water_nodes"] = [point(100, -80, kind="station"), point(100, 80, demand_ls=5)]
    (crossing,) = design(layers, water__regimes="max").sewers[0].crossings
    assert crossing.is_below
    assert crossing.gap_m >= 0.395


def test_a_parallel_line_takes_no_houses_from_the_old_one():
    layers = grown(as_built(village()), 8)
    layers["blocks"] = [area(20, 20, 180, 380), area(220, 120, 580, 380)]
    done = design(layers)
    found = next(one for one in proposals(done) if one.code == "main_needs_parallel")
    before, after = (
        dict(
            zip(
                (n.position for n in one.graph.nodes), one.regimes["max"].load.draws_ls, strict=True
            )
        )
        for one in (done.water, design(remedied(layers, done, found)).water)
    )
    assert after == pytest.approx(before)


@pytest.mark.parametrize("seed", [1, 2])
def test_the_remedies_cure_a_town_that_has_grown(seed):
    layers = random_town(random.Random(seed), most=2)
    layers["districts"][0][1]["population"] = 8000
    layers = grown(as_built(layers), 8)
    assert proposals(design(layers))
    assert not codes(cured(layers)) & (OVERLOADS | {"unjoined_crossing", "repeated_name"})


def test_existing_pipes_are_drawn_thin(tmp_path):
    kinds = "plan sewer-profile water-profile scheme ring-detailing"
    done = calculation(as_built(village()), sheets__kinds=kinds)
    export(done, tmp_path, with_pdf=False)
    for kind in kinds.split():
        sheet = read_sheet(tmp_path, kind)
        used = {one.dxf.layer for one in sheet.modelspace().query("LINE LWPOLYLINE")}
        thin = used & {"WATER-EXISTING", "SEWER-EXISTING"}
        assert {sheet.layers.get(name).dxf.lineweight for name in thin} == {25}, kind
        assert "SEWER-PIPES" not in used
