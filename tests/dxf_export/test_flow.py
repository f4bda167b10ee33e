"""Tables and notes on sheets of their own, and the small rules that keep a figure by its owner."""

import random
from itertools import combinations, pairwise

import numpy as np
import pytest
import shapely

from dxf_export.kit.blocks import Notes, TableBlock
from dxf_export.kit.flow import pages_of
from dxf_export.kit.labels import Label, Labeller
from dxf_export.kit.panels import Panels
from dxf_export.kit.paper import PAPERS
from dxf_export.kit.sheet import Press
from dxf_export.profiles.band import COLUMN_MM, Scales, places_in_a_row
from dxf_export.tables.table import Table
from dxf_export.water.schematic import moved_apart
from styles.cad import text_width, wrapped
from styles.wording import Wording
from tests.support.projects import texts_of

SAY = Wording("en")


def table(name, rows, width=185):
    cells = [[f"{name} {number}", "1"] for number in range(rows)]
    return Table(name, ["Name", "Count"], (width - 30, 30), cells, [0])


def blank():
    return Press(SAY, PAPERS["A1"], "plan").new_sheet("Plan")


@pytest.mark.parametrize("seed", range(25))
def test_every_row_is_placed_once_in_order_and_clear_of_all_else(seed):
    draw = random.Random(seed)
    tables = [
        table(name, draw.randint(1, 150), draw.choice((130, 185, 264, 380)))
        for name in "ABCD"[: draw.randint(1, 4)]
    ]
    blocks = [*(TableBlock.of(one, SAY) for one in tables), Notes.of(["A note."] * 3, SAY)]
    pages = pages_of(blocks, PAPERS[draw.choice(("A0", "A1", "A2", "A3"))])
    parts = [block for page in pages for block, _ in page.placed if isinstance(block, TableBlock)]
    placed = [row.cells[0][0] for part in parts for row in part.rows]
    assert placed == [row[0] for one in tables for row in one.rows]
    for page in pages:
        boxes = [zone.box for _, zone in page.placed]
        assert all(page.paper.frame.inset(-0.2).box.contains(box) for box in boxes)
        for first, second in combinations([page.paper.title_block.box, *boxes], 2):
            assert first.intersection(second).area == 0
        assert any(isinstance(block, TableBlock) for block, _ in page.placed)


@pytest.mark.parametrize(("rows", "papers"), [(24, ["A3"]), (70, ["A2"]), (270, ["A1", "A3"])])
def test_the_end_of_a_table_takes_the_least_paper_that_holds_it(rows, papers):
    """In rows of 8 mm under 26 of headings, an A1 holds 3 × 68 + 61, and an A3 31 + 24."""
    pages = pages_of([TableBlock.of(table("A", rows), SAY)], PAPERS["A1"])
    assert [page.paper.name for page in pages] == papers


def test_what_a_panel_does_not_hold_goes_on_a_small_sheet_and_not_as_a_lone_row():
    sheet = blank()
    panels = Panels(sheet, [sheet.size.side_panel], SAY)
    panels.table(table("A", 62))  # the panel holds (519 − 26) / 8 = 61
    _, rest = panels.finish()
    assert rest.size.name == "A3"
    assert [text for text in texts_of(rest.doc) if text[2:].isdigit()] == ["A 59", "A 60", "A 61"]


def test_a_word_a_little_too_long_is_not_broken_and_a_figure_keeps_its_unit():
    assert wrapped("Монолітний бетон", 17, 2.5, narrowest=0.7) == ["Монолітний", "бетон"]
    assert wrapped("нижче на 0,4 м", text_width("нижче на 0,4", 2.5), 2.5) == ["нижче на", "0,4 м"]


def test_crowded_columns_give_way_on_both_sides():
    """At 1:1000, three points 1 mm apart need 16 mm, round their middle."""
    columns = Scales(1000, 100).columns_mm([0, 99, 100, 101, 200])
    assert columns.tolist() == [0, 100 - COLUMN_MM, 100, 100 + COLUMN_MM, 200]


@pytest.mark.parametrize("seed", range(10))
def test_a_depth_stands_by_its_own_ordinate_or_is_left_out(seed):
    draw = random.Random(seed)
    xs = sorted(draw.uniform(0, 80) for _ in range(30))
    places = places_in_a_row(xs, [number == 7 for number in range(30)])
    assert places[7] == xs[7]
    assert all(abs(x - xs[number]) < 4 for number, x in places.items())
    assert all(places[b] - places[a] > 3.5 for a, b in pairwise(sorted(places)))


def test_close_nodes_are_moved_apart_and_others_stay():
    points = np.array([(0, 0), (4, 0), (100, 0), (100, 0), (50, 50)])
    moved = moved_apart(points, 10)
    assert moved[:2].tolist() == [[-3, 0], [7, 0]]
    assert np.hypot(*(moved[2] - moved[3])) >= 9.8
    assert moved[4].tolist() == [50, 50]


def test_no_leader_runs_over_another_node():
    sheet, at = blank(), (100, 100)
    other = shapely.Point(102.5, 104.3).buffer(1)  # on the first leader that is tried
    labeller = Labeller(sheet.paper, sheet.size.body, [], nodes=[other])
    assert labeller.on_leader(Label(["7"]), at)
    assert not any(shape.intersects(other) for shape in labeller.taken if not shape.area)


def test_a_form_that_would_leave_half_an_a1_empty_takes_less_paper():
    """In rows of 8 mm, an A2 holds about 40 over its title block, and an A3 24."""
    pages = pages_of([TableBlock.of(table("A", 60, 395), SAY)], PAPERS["A1"])
    assert [page.paper.name for page in pages] == ["A2", "A3"]
