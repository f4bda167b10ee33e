"""The same ground, or the same feature, never counts twice."""

import random

import pytest
import shapely

from hydraulics.site.overlaps import share_out
from styles.wording import Wording
from tests.support.towns import area, codes, design, lone_station, point, results, village
from vodotrasa.results.messages import summary
from vodotrasa.results.remedies import remedy_for


def told(done):
    return [(one.code, one.fid) for one in done.problems if one.severity != "note"]


def dense(*blocks):
    districts = [area(-50, -50, 650, 450, name="I", density_per_ha=200)]
    return village() | {"districts": districts, "blocks": list(blocks)}


def test_overlapping_blocks_count_once_and_the_summary_shows_the_area():
    # 6 ha and 9 ha, which share a strip of 30 m by 300 m.
    done = design(dense(area(20, 20, 220, 320), area(190, 20, 490, 320)))
    assert told(done) == [("blocks_overlap", 2)]
    assert done.problems[0].values == {"other": "#1", "area_ha": pytest.approx(0.9)}
    assert done.problems[0].position == (205, 170)
    assert sum(plot.area_ha for plot in done.sewers[0].plots) == pytest.approx(14.1)
    assert summary(done, Wording("en"))[0] == (
        "District I: 35.0 ha, 14.1 ha of it housing; 2820 residents, 200 a hectare"
    )


def test_a_sliver_counts_once_and_is_not_told():
    done = design(dense(area(20, 20, 220, 320), area(217, 20, 490, 320)))
    assert (told(done), done.town.population) == ([], pytest.approx(2820))


@pytest.mark.parametrize(("west", "expected"), [(200, [("districts_overlap", 2)]), (290, [])])
def test_ground_in_two_districts_houses_the_people_of_the_smaller(west, expected):
    districts = [
        area(0, 0, 300, 400, density_per_ha=300),
        area(west, 0, 650, 400, density_per_ha=100),
    ]
    done = design(village() | {"districts": districts})
    assert told(done) == expected
    assert [one.population for one in done.town.housing] == pytest.approx([12 * 300, 14 * 100])


def test_a_district_pasted_a_little_aside_stops_the_design():
    town = village()
    town["districts"].append(area(-30, -60, 670, 440, population=6000))
    done = design(town)
    assert (told(done), done.water, done.sewers) == ([("district_covered", 2)], None, ())
    assert remedy_for(done.problems[0], done.town.layers).action == "delete"


@pytest.mark.parametrize(
    "layer",
    ["districts", "blocks", "consumers", "stations"]
    + [f"{network}_{part}" for network in ("water", "sewer") for part in ("pipes", "nodes")],
)
def test_a_pasted_twin_changes_no_figure_and_is_deleted_in_one_click(layer):
    town = dense(area(20, 20, 220, 320)) | lone_station("sewage", 200, 12)
    town["consumers"] = [point(0, 0, daily_m3=100)]
    doubled = town | {layer: [*town[layer], town[layer][0]]}
    assert results(doubled) | {"problems": []} == results(town) | {"problems": []}
    done = design(doubled)
    (twin,) = (one for one in done.problems if one.code == "twin")
    remedy = remedy_for(twin, done.town.layers)
    assert (remedy.action, remedy.layer, remedy.fid) == ("delete", layer, len(doubled[layer]))


def test_like_consumers_with_their_own_names_both_count():
    found = results(village() | {"consumers": [point(0, 0, daily_m3=50, name=n) for n in "AB"]})
    assert codes(found) == set()
    assert found["water"]["daily_m3"] == pytest.approx(1884 + 100)


@pytest.mark.parametrize("seed", range(10))
def test_the_shares_add_up_to_the_ground_that_is_covered(seed):
    dice = random.Random(seed)
    shapes = [
        shapely.Point(dice.uniform(0, 600), dice.uniform(0, 600)).buffer(dice.uniform(20, 150), 2)
        for _ in range(30)
    ]
    own, _ = share_out(shapes + shapes[:3], sliver_m=6)
    assert sum(shape.area for shape in own) == pytest.approx(shapely.union_all(shapes).area)
