"""What is typed for one design section locks that section, and changes nothing else."""

from collections import Counter
from random import Random

import pytest

from hydraulics.gravity import reasons
from hydraulics.networks import FOUL
from styles.wording import LANGUAGES, Wording
from tests.support.projects import tables_of
from tests.support.towns import area, design, line, plane, point, random_town, village
from vodotrasa.project.schema import LAYERS
from vodotrasa.results.captions import result_caption
from vodotrasa.results.layers import RESULT_SHAPES
from vodotrasa.workbench.designed import form_hints
from vodotrasa.workbench.listings import listings
from vodotrasa.workbench.locks import (
    END,
    SLOPE,
    START,
    drop_locks,
    lock_nodes,
    lock_sections,
    switch_station,
    typed_value,
)


def edited(town, *edits):
    tables, town = tables_of(town), dict(town)
    for edit in edits:
        town[edit.layer] = [
            (record.geometry, {**record.values, **edit.changed.get(record.fid, {})})
            for record in (*tables.get(edit.layer, ()), *edit.added)
            if record.fid not in edit.removed
        ]
    return town


def lines(town, layer="sewer_pipes"):
    return tables_of(town)[layer]


def locked(town, wanted):
    return edited(town, lock_sections(design(town).sewers[0], lines(town), wanted))


def street(*points, fall=0.0, flow_ls=1, **typed):
    """One sewer that runs east, from 0 to 1200 m."""
    return {
        "spot_heights": plane(east=-fall),
        "sewer_pipes": [line(*(points or ((0, 0), (1200, 0))), **typed)],
        "sewer_nodes": [point(0, 0, inflow_ls=flow_ls), point(1200, 0, kind="outfall")],
    }


def layout(designed):
    return [(pipe.name, pipe.length_m) for pipe in designed.graph.pipes]


@pytest.mark.parametrize("seed", range(4))
def test_a_lock_falls_on_its_section_alone_and_moves_no_node(seed):
    random = Random(seed)
    town = random_town(random, most=3)
    settings = {"sewer__section_length_m": 200}
    before = design(town, **settings).sewers[0]
    index = random.randrange(len(before.grades))
    name, value = random.choice(
        [("diameter_mm", 600), (SLOPE, 0.02), (END, before.grades[index].invert_end_m - 0.3)]
    )
    edit = lock_sections(before, lines(town), {index: {name: value}})
    after = design(edited(town, edit), **settings).sewers[0]
    assert layout(after) == layout(before)
    typed = {i: typed_value(after, i, name) for i in range(len(after.grades))}
    assert {i: one for i, one in typed.items() if one is not None} == {index: value}


def test_a_section_over_the_usual_length_is_not_divided_anew():
    town = street((0, 0), (450, 0), (1200, 0), fall=0.01)
    before = design(town).sewers[0]
    assert before.graph.pipes[0].length_m > 400
    assert layout(design(locked(town, {1: {"diameter_mm": 300}})).sewers[0]) == layout(before)
    ground = lock_nodes(FOUL, before, lines(town), {2: {"ground_m": 92.1}})
    after = design(edited(town, *ground)).sewers[0]
    assert (layout(after), after.graph.nodes[2].ground_m) == (layout(before), 92.1)


def test_a_line_stays_whole_if_all_its_sections_get_the_same_size():
    town = locked(street(), {index: {"diameter_mm": 300} for index in range(3)})
    assert [values["diameter_mm"] for _, values in town["sewer_pipes"]] == [300]


def test_what_was_typed_for_a_whole_line_is_shared_out():
    town = street(fall=0.01, length_m=1260, invert_start_m=98.0, invert_end_m=86.0)
    town["sewer_nodes"].append(point(400, 0))
    sewer = design(locked(town, {1: {"diameter_mm": 300}})).sewers[0]
    assert [pipe.length_m for pipe in sewer.graph.pipes] == [420, 840]
    assert [(one.invert_start_m, one.invert_end_m) for one in sewer.grades] == [(98, 94), (94, 86)]


def test_a_main_keeps_its_device_at_its_end_and_its_whole_reduced_length():
    town = village()
    town["water_pipes"][1][1].update(device="check_valve", reduced_length_m=500)
    town["water_nodes"].append(point(600, 0))
    before = design(town).water
    first = next(
        i for i, pipe in enumerate(before.graph.pipes) if pipe.line.bounds == (0, 0, 600, 0)
    )
    edit = lock_sections(before, lines(town, "water_pipes"), {first: {"diameter_mm": 300}})
    pieces = sorted(edit.added, key=lambda one: -one.geometry.length)
    assert [one.values.get("diameter_mm") for one in pieces] == [300, None]
    assert [one.values["device"] for one in pieces] == [None, "check_valve"]
    assert [one.values["reduced_length_m"] for one in pieces] == pytest.approx([300, 200])


def test_levels_on_a_line_traced_uphill_are_not_swapped():
    town = street((1200, 0), (0, 0), name="A")
    grade = design(locked(town, {0: {START: 97.0, END: 98.0}})).sewers[0].grades[0]
    assert (grade.invert_start_m, grade.invert_end_m) == (97, 98)


def test_of_two_inverts_and_a_slope_the_oldest_gives_way():
    town = locked(street(fall=0.01, invert_start_m=98.0, invert_end_m=86.0), {0: {SLOPE: 0.011}})
    assert design(town).sewers[0].grades[0].invert_end_m == pytest.approx(98 - 13.2)
    grade = design(locked(town, {0: {END: 85.4}})).sewers[0].grades[0]
    assert grade.slope == pytest.approx(12.6 / 1200)


def test_a_drop_has_its_height_and_a_station_comes_and_goes():
    town = street(fall=0.005)
    sewer = design(town).sewers[0]
    town = locked(town, drop_locks(sewer, 1, 1.2))
    sewer = design(town).sewers[0]
    assert sewer.node_manholes[1].drop_m == pytest.approx(1.2)
    town = edited(town, *switch_station(sewer, lines(town), 1))
    sewer = design(town).sewers[0]
    assert sewer.grades[1].invert_start_m > sewer.grades[0].invert_end_m
    town = edited(town, *switch_station(sewer, lines(town), 1))
    assert len(town["sewer_nodes"]) == 2


@pytest.mark.parametrize(
    ("town", "size", "slope"),
    [
        # A trickle on the flat lies at the table's least slope; on a hill it goes with the ground.
        (street(fall=0.004), "least_size", "least_slope"),
        (street(fall=0.02), "least_size", "follows_ground"),
        # By Manning with n = 0.014, 200 mm at 0.02 and a filling of 0.6 carries 29 L/s.
        (street(fall=0.02, flow_ls=40, slope=0.02), "smaller_too_full", "typed"),
        # 6 L/s in 300 mm at its least slope runs under 0.6 m/s.
        (street(fall=0.004, flow_ls=6, diameter_mm=300), "typed", "least_speed"),
    ],
)
def test_the_rule_that_decided_is_named(town, size, slope):
    sewer = design(town).sewers[0]
    assert (reasons.size_reason(sewer, 0), reasons.slope_reason(sewer, 0)) == (size, slope)
    assert reasons.start_reason(sewer, 1) == (
        "yard_depth" if sewer.grades[1].is_lifted else "joint"
    )


def test_a_form_tells_defaults_and_what_follows_from_the_typed():
    town = village() | {"districts": [area(0, 0, 600, 400, population=6000)]}
    hints = form_hints(design(town, demand__norm_l_day=210), "districts", 1, Wording("en"))
    assert hints["norm_l_day"] == "210 – from the settings"
    assert hints["density_per_ha"].startswith("250 – ")  # on 24 ha
    hints = form_hints(design(street(fall=0.02)), "sewer_pipes", 1, Wording("en"))
    assert hints["length_m"] == "1200 – from the map"  # of all three sections
    assert "…" not in hints[START] + hints[END]


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_cell_hint_and_heading_has_its_words(language):
    say, town, texts = Wording(language), village(), Counter()
    done = design(town)
    for layer, listing in listings(done, done.water.regimes["max"]).items():
        for row in range(len(listing.items)):
            texts.update(column.text(row, say) for column in listing.columns)
            texts.update(say(one.why) for one in listing.taken(row).values())
        texts.update(say(f"column.{column.key}") for column in listing.columns)
        texts.update(form_hints(done, layer, 1, say).values())
    for layer in LAYERS:
        texts.update(form_hints(done, layer, 1, say).values())
    for field in (field for shape in RESULT_SHAPES.values() for field in shape.fields):
        assert say.known(field, "result", "field"), field
        texts[result_caption(field, say)] += 1
    assert len(texts) > 200
    assert not [text for text in texts if "_" in text or "None" in text or "nan" in text.split()]
