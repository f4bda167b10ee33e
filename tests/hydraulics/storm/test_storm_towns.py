"""Proposed storm sewers on seeded ground, checked from the results by separate arithmetic."""

import math
import random
from pathlib import Path

import numpy as np
import pytest
import shapely

from styles.wording import Wording
from tests.support.design_check import review_design
from tests.support.hilly_towns import hilly_town, routed
from tests.support.projects import CRS, tables_of
from tests.support.towns import area, codes, line, plane, results
from vodotrasa.pipeline import Source
from vodotrasa.project.raster_file import open_raster
from vodotrasa.routing import propose_routes


def proposed(town, network, **settings):
    source = Source(Path("town.gpkg"), CRS, tables_of(town), settings, open_raster)
    return propose_routes(source, network, Wording("en"))


def full_pipe_ls(pipe):
    radius_m = pipe["diameter_mm"] / 4000
    return 1000 * 4 * math.pi * radius_m ** (8 / 3) * math.sqrt(pipe["slope"]) / 0.014


@pytest.mark.parametrize("seed", range(3))
def test_flows_and_capacities(seed):
    dice = random.Random(seed)
    q20, n = dice.randint(60, 120), dice.choice((0.55, 0.65, 0.72))
    town = routed(routed(hilly_town(dice, size=5)), "storm")
    found = results(town, storm__q20=q20, storm__n=n, storm__formula="manning")
    assert codes(found) <= {"manhole_on_line"}
    assert not review_design(found)["sewers"]
    storm = found["storm"]
    sections = storm["pipes"] | storm["pressure_mains"] | storm["siphons"]
    for name, pipe in storm["pipes"].items():
        above = [one for one in sections.values() if one["to"] == pipe["from"]]
        own_ha = sum(plot["area_ha"] for plot in storm["plots"] if plot["pipe"] == name)
        area_ha = own_ha + sum(one["area_ha"] for one in above)
        minutes = max((one["duration_min"] for one in above), default=8)
        minutes += 0.017 * pipe["length_m"] / pipe["velocity_ms"]
        runoff_ls = pipe["z_mid"] * (q20 * 20**n) ** 1.2 * area_ha / minutes ** (1.2 * n - 0.1)
        runoff_ls *= np.interp(minutes, [7, 10], [0.9, 1])
        figures = pipe["area_ha"], pipe["duration_min"], pipe["runoff_ls"]
        assert figures == pytest.approx((area_ha, minutes, runoff_ls), rel=1e-3)
        least_ls = max([pipe["beta"] * runoff_ls, *(one["flow_ls"] for one in above)])
        assert 0.999 * least_ls <= pipe["flow_ls"] <= full_pipe_ls(pipe)


def riverside():
    steps = range(0, 1001, 200)
    return {
        "spot_heights": plane(north=0.01),
        "districts": [area(-50, -50, 1050, 450, population=5000)],
        "streets": [
            *(line((x, 0), (x, 400)) for x in steps),
            *(line((0, y), (1000, y)) for y in (0, 200, 400)),
        ],
        "utilities": [line((-500, -150), (1500, -150), kind="river", width_m=40)],
    }


def test_outfalls_are_proposed_on_the_rivers_bank():
    routes = proposed(riverside(), "storm")
    outfalls = [record.geometry for record in routes.tables["storm_nodes"]]
    assert [point.y for point in outfalls] == pytest.approx([-126] * len(outfalls), abs=1)
    laid = shapely.union_all([record.geometry for record in routes.tables["storm_pipes"]])
    assert outfalls
    assert all(point.distance(laid) < 0.1 for point in outfalls)
    assert any("rain is not typed" in remark for remark in routes.remarks)


def test_plain_route_proposes_storm_sewers_only_where_the_rain_is_set():
    assert "storm_pipes" not in proposed(riverside(), None).tables
    tables = proposed(riverside(), None, **{"storm.q20": "90", "storm.n": "0.7"}).tables
    town = riverside() | {
        layer: [(one.geometry, dict(one.values)) for one in records]
        for layer, records in tables.items()
    }
    found = results(town, storm__q20=90, storm__n=0.7)
    assert found["storm"]["pipes"]
    assert not codes(found) & {"too_close_beside", "crossing_too_close", "manhole_on_line"}
