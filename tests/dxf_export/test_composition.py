"""How the sheets are composed and chosen, and how a CAD program shows them."""

import random

import ezdxf
import numpy as np
import pytest
from ezdxf.colors import aci2rgb, int2rgb
from shapely import box

from dxf_export.album import draw_album
from dxf_export.kit.canvas import readable
from dxf_export.kit.paper import Zone, largest_free_zone
from dxf_export.options import SheetSettings
from dxf_export.ring.layout import anchors_of, lay_out
from hydraulics.inputs.notation import read_wind_rose
from styles.cad import cad_standard, text_width
from tests.support.projects import read_sheet, texts_of
from tests.support.towns import calculation, line, point, random_town, village

WHITE, DARK = (255, 255, 255), (33, 40, 48)  # the paper, and AutoCAD's Model tab


@pytest.fixture(scope="module")
def design():
    return calculation(village()).design


def sheets_of(design, **settings):
    return list(draw_album(design, SheetSettings(language="en", **settings), None).values())


def contrast(first, second):
    """WCAG 2's ratio."""
    shares = np.array([first, second]) / 255
    linear = np.where(shares <= 0.04045, shares / 12.92, ((shares + 0.055) / 1.055) ** 2.4)
    low, high = sorted(linear @ (0.2126, 0.7152, 0.0722) + 0.05)
    return high / low


def test_every_colour_reads_on_both_grounds():
    for name, look in cad_standard()["layers"].items():
        if "transparency" in look:
            tint, clear = np.array(int2rgb(look["true_color"])), look["transparency"]
            assert contrast(WHITE, clear * np.array(DARK) + (1 - clear) * tint) > 7, name
        elif look["color"] != 7:  # which is black or white to suit the ground
            least = 2.2 if name.startswith("BASE") else 3
            assert min(contrast(aci2rgb(look["color"]), one) for one in (WHITE, DARK)) > least, name


@pytest.mark.parametrize("kind", ["plan", "general-data"])
def test_the_header_names_what_exists(demo, kind):
    doc = read_sheet(demo / "out", kind)
    assert doc.header["$DIMSTYLE"] in doc.dimstyles
    low, high = (ezdxf.math.Vec2(doc.header[name]) for name in ("$EXTMIN", "$EXTMAX"))
    assert 0 < high.x - low.x < 5000
    for text in doc.modelspace().query("TEXT"):
        assert low.y <= text.dxf.insert.y <= high.y


def test_a_word_has_the_room_that_it_takes_in_isocpeur():
    assert text_width("сухо", 10) >= 10 * (0.7 + 0.6 + 0.7 + 0.7) - 1e-9  # its letters' advances


@pytest.mark.parametrize(("line_deg", "text_deg"), [(-85, 95), (275, 95), (85, 85), (150, -30)])
def test_text_along_an_upright_line_reads_upward(line_deg, text_deg):
    assert readable(line_deg) == text_deg


@pytest.mark.parametrize("seed", range(3))
def test_every_run_of_every_ring_is_level_or_upright(seed):
    made = calculation(random_town(random.Random(seed))).design
    zone = Zone(22, 7, 648, 572)
    for ring in made.water.rings:
        anchors = anchors_of(made.water.graph, made.detailing, ring)
        chains = lay_out(anchors, zone)
        for chain in chains:
            assert np.abs(np.diff(chain.points, axis=0)).min(axis=1).max() < 1e-3
            assert all(zone.left < x < zone.right for x, _ in chain.points)
        laid = [well for chain in chains for one in chain.anchors[:-1] for well in one.wells]
        assert laid == [well for anchor in anchors for well in anchor.wells]


def test_the_largest_free_zone_is_found():
    taken = [box(0, 0, 59, 125), box(60, 0, 240, 29)]
    assert largest_free_zone(Zone(0, 0, 241, 121), taken) == Zone(60, 30, 240, 120)


@pytest.mark.parametrize(
    ("project", "kinds", "marks"),
    [
        ("water_project", {"plan", "piezometric", "specification"}, {"W1"}),
        ("sewer_project", {"plan", "sewer-course", "specification"}, {"S1"}),
        ("pump_station", {"pump-curves"}, set()),
    ],
)
def test_a_project_gets_only_its_own_sheets(design, project, kinds, marks):
    asked = "plan piezometric sewer-course specification pump-curves"
    sheets = sheets_of(design, project=project, kinds=asked)
    assert {sheet.kind for sheet in sheets} == kinds
    common = (sheet for sheet in sheets if sheet.kind in ("plan", "specification"))
    words = {word for sheet in common for text in texts_of(sheet.doc) for word in text.split()[:1]}
    assert words & {"W1", "S1"} == marks


def test_each_network_can_have_its_own_plan(design):
    assert len(sheets_of(design, kinds="plan")) == 1
    drawn = [
        {name for name in ("WATER-PIPES", "SEWER-PIPES") if name in sheet.doc.layers}
        for sheet in sheets_of(design, kinds="plan", plans="always")
    ]
    assert drawn == [{"WATER-PIPES", "SEWER-PIPES"}, {"WATER-PIPES"}, {"SEWER-PIPES"}]


def test_a_town_a_little_too_wide_keeps_its_scale_on_one_sheet():
    """1270 m are 635 mm at 1:2000: more than the usual window's 623, less than the broad one's."""
    town = village() | {"sewer_pipes": [], "sewer_nodes": []}
    town["water_pipes"][0] = line((-570, 0), (0, 0))
    town["water_nodes"][0] = point(-570, 0, kind="station")
    (sheet,) = sheets_of(calculation(town).design, kinds="plan")
    assert sheet.title.endswith("(1:2000)")


def test_the_plan_offers_headworks_a_wind_rose_and_black_plotting(design):
    rose = "31; 9; 11; 13; 10; 12; 7; 5"
    (sheet,) = sheets_of(design, kinds="plan", intake="wells", wind_rose=rose, monochrome=True)
    blocks = {block.dxf.name for block in sheet.doc.modelspace().query("INSERT")}
    assert blocks >= {"RESERVOIRS", "WATER-WORKS", "WELL-FIELD"}
    assert sheet.doc.modelspace().query("*[layer=='WATER-SANITARY']")
    assert {"NW", "31"} <= set(texts_of(sheet.doc))
    assert sheet.paper.layout.dxf.current_style_sheet == "monochrome.ctb"


@pytest.mark.parametrize("text", ["1; 2; 3", "0;0;0;0;0;0;0;0", "50;50;50;1;1;1;1;1"])
def test_a_wind_rose_is_eight_percentages(text):
    with pytest.raises(ValueError, match=text):
        read_wind_rose(text)


def test_the_first_guess_is_drawn_as_its_table_has_it(design):
    """The village's ring is fed at its south-west corner, so its water goes east and north."""
    (sheet,) = sheets_of(design, kinds="ring-balancing")
    layout, ring = sheet.paper.layout, design.review.balancings["fire"]
    drawn = [text.plain_text() for text in layout.query("TEXT[layer=='WATER-TEXT']")]
    tabled = {text[1:] for text in texts_of(sheet.doc) if text[0] in "-−"}
    assert len(drawn) == 2 * len(design.water.graph.pipes)
    assert {f"{abs(flow):.2f}" for flow in ring.steps[0].flows_ls} <= set(drawn)
    assert tabled & set(drawn)  # the pipe that runs anticlockwise
    bearings = [
        round(one.dxf.rotation) % 360 for one in layout.query("INSERT[name=='WATER-ARROW']")
    ]
    assert (bearings.count(0), bearings.count(90)) == (6, 2)


def test_a_profile_with_room_lists_the_wells_of_its_main(design):
    (sheet,) = sheets_of(design, kinds="water-profile", paper="A0")
    texts = " ".join(texts_of(sheet.doc))
    assert "Precast parts" in texts
    assert "Scheme" not in texts  # the ring's sheet numbers those
