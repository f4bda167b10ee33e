import math
import random
import re
from collections import Counter

import pytest
from ezdxf.lldxf.const import VSF_LOCK_ZOOM

from dxf_export.album import draw_album
from dxf_export.kit.panels import Panels
from dxf_export.kit.paper import PAPERS
from dxf_export.kit.sheet import Press
from dxf_export.ring.fittings import symbol_of
from dxf_export.table_sheets import table_sheets
from dxf_export.tables.table import Table
from styles.wording import Wording
from tests.support.projects import KINDS, read_sheet, sheet_kinds, texts_of
from tests.support.sheet_check import check_sheets
from tests.support.towns import area, calculation, line, plane, point, random_town, village
from vodotrasa.exporting.export import export


def album(layers, **settings):
    done = calculation(layers, **settings)
    return done.design, list(draw_album(done.design, done.settings.sheets, None).values())


def ring_town(nodes, radius=400):
    corners = [
        (radius * math.cos(2 * math.pi * n / nodes), radius * math.sin(2 * math.pi * n / nodes))
        for n in range(nodes)
    ]
    pipes = [line(corners[n - 1], corners[n]) for n in range(nodes)]
    pipes += [line((x, y), (1.2 * x, 1.2 * y)) for x, y in corners]
    return {
        "spot_heights": plane(east=0.003),
        "districts": [area(-2 * radius, -2 * radius, 2 * radius, 2 * radius, population=20_000)],
        "water_pipes": pipes,
        "water_nodes": [point(1.2 * radius, 0, kind="station")],
    }


@pytest.mark.parametrize("kind", sorted(KINDS))
def test_a_sheet_is_built_of_native_things(demo, kind):
    doc = read_sheet(demo / "out", kind)
    paper = doc.paperspace("A1")
    assert doc.header["$TILEMODE"] == 0
    assert doc.styles.get("OpenGostTypeA-Regular").dxf.font == "isocpeur.ttf"
    viewports = paper.viewports()[1:]
    # A station's views have each their own, as their scales may differ; so have a ring's wells.
    several = {"pump-station": 4, "sewage-station": 5, "ring-detailing": 2}
    assert len(viewports) == several.get(kind, 1)
    for viewport in viewports:
        assert viewport.dxf.flags & VSF_LOCK_ZOOM
        scale = viewport.dxf.view_height / viewport.dxf.height * (1000 if kind == "plan" else 1)
        assert round(scale, 6) in (1, 20, 25, 40, 50, 75, 100, 5000)
    for entity in (*doc.modelspace(), *paper):
        assert entity.dxf.color == 256
        assert entity.dxftype() != "TEXT" or entity.dxf.style == "OpenGostTypeA-Regular"


def test_the_plan_lies_in_project_coordinates():
    _, sheets = album(village(), sheets__kinds="plan")
    pipes = sheets[0].doc.modelspace().query("LWPOLYLINE[layer=='WATER-PIPES']")
    assert [list(pipe.vertices()) for pipe in pipes] == [[(0, 0), (600, 0), (600, 400)]]


def test_the_genplan_lies_where_its_world_file_puts_it(demo):
    (image,) = read_sheet(demo / "out", "plan").modelspace().query("IMAGE")
    size, _, _, _, x, y = map(float, (demo / "town-genplan.pgw").read_text().split())
    top_left = image.dxf.insert + image.dxf.v_pixel * image.dxf.image_size.y
    assert (top_left.x, top_left.y) == pytest.approx((x - size / 2, y + size / 2))
    assert (demo / "out" / "sheets" / image.image_def.dxf.filename).exists()


@pytest.mark.parametrize(("nodes", "material"), [(3, "cast_iron"), (6, "pe"), (20, "steel")])
def test_the_blocks_on_a_ring_are_the_quantities_in_its_specification(nodes, material):
    design, sheets = album(
        ring_town(nodes),
        water__material=material,
        sheets__language="en",
        sheets__kinds="ring-detailing",
    )
    rings = [sheet.doc for sheet in sheets if sheet.kind == "ring-detailing"]
    cells = [text.dxf.text for doc in rings for text in doc.paperspace().query("TEXT")]
    printed = [int(cells[n - 2]) for n, text in enumerate(cells) if text == "pcs"]
    listed, parts = Counter(), design.detailing.parts_on(design.detailing.route)
    for (part, _), quantity in zip(parts, printed, strict=True):
        listed[symbol_of(part.kind).name] += quantity
    assert Counter(b.dxf.name for doc in rings for b in doc.modelspace().query("INSERT")) == listed
    schemes = [doc.modelspace() for doc in rings if doc.modelspace().query("INSERT")]
    unscaled = "TEXT[height<10]"  # the enlarged wells are lettered at their scale
    numbers = Counter(t.dxf.text for space in schemes for t in space.query(unscaled))
    assert [numbers[str(n)] for n in range(1, len(printed) + 1)] == printed


def test_every_ring_can_be_detailed():
    design, sheets = album(
        random_town(random.Random(5)), sheets__rings="all", sheets__kinds="ring-detailing"
    )
    titles = {
        sheet.title for sheet in sheets if re.fullmatch(r"Деталювання кільця \S+", sheet.title)
    }
    assert len(titles) == len(design.water.rings) > 1


def test_a_long_collector_goes_on_to_further_sheets_with_no_gap():
    town = {
        "spot_heights": plane(300, east=-0.012),
        "sewer_pipes": [line((-4500, 0), (4500, 0))],
        "sewer_nodes": [point(-4500, 0, inflow_ls=20), point(4500, 0, kind="outfall")],
    }
    design, sheets = album(town, sheets__language="en", sheets__kinds="sewer-profile")
    ends = [
        re.findall(r"manhole (\S+) to (\S+)", s.title)[0]
        for s in sheets
        if s.kind == "sewer-profile"
    ]
    assert len(ends) == 3
    assert [start for start, _ in ends] == ["1", *(end for _, end in ends[:-1])]
    assert ends[-1][1] == design.sewers[0].graph.nodes[-1].name


def test_a_broken_rule_is_printed_on_the_sheet():
    town = village()
    town["sewer_pipes"][0][1].update(name="Deep", invert_start_m=90.0)
    _, sheets = album(
        town,
        sheets__language="en",
        sheets__kinds="general-data sewer-profile",
        sheets__sewer_profiles="all",
    )
    warned = {
        s.kind for s in sheets for t in texts_of(s.doc) if "Depth over the limit: Deep.1" in t
    }
    assert warned == {"general-data", "sewer-profile"}


def test_a_structure_on_another_line_is_printed_on_its_own_sheet():
    town = village() | {"utilities": [line((150, 400), (250, 360), kind="gas")]}
    town["utilities"].append(line((590, -10), (610, 10), kind="gas"))
    town["water_nodes"].append(point(600, 0, kind="junction", name="K"))
    town["sewer_nodes"].append(point(200, 380, name="M"))
    _, sheets = album(
        town,
        sheets__language="en",
        sheets__kinds="sewer-profile ring-detailing",
        sheets__sewer_profiles="all",
    )
    notes = {(s.kind, t) for s in sheets for t in texts_of(s.doc) if "another line" in t}
    assert {(kind, text.split("! ")[1]) for kind, text in notes} == {
        ("sewer-profile", "Manhole on another line: M."),
        ("ring-detailing", "Well on another line: K."),
    }


def wordy_village():
    town = village()
    for layer in ("water_pipes", "water_nodes", "sewer_pipes", "sewer_nodes"):
        for number, (_, values) in enumerate(town[layer]):
            values["name"] = f"Дуже довга назва %%c об'єкта на вулиці Щедрій {number}"
    return town


def dead_end():
    town = village()
    town["water_pipes"] = [line((-200, 0), (3000, 0)), line((300, 0), (700, 550))]
    return town


SHAPES = {
    "long names": (
        wordy_village,
        {"sheets__site": "Дуже довга назва міста " * 14, "sheets__author": "Х" * 30},
    ),
    "branched": (dead_end, {"sheets__language": "ru"}),
    "ring of 20": (lambda: ring_town(20), {"sheets__language": "en"}),
    **{
        f"random {seed}": (lambda seed=seed: random_town(random.Random(seed)), {})
        for seed in range(3)
    },
}


@pytest.mark.parametrize("shape", SHAPES)
def test_towns_of_other_shapes_pass_the_sheet_check(tmp_path, shape):
    make, settings = SHAPES[shape]
    export(calculation(make(), **settings), tmp_path, with_pdf=False)
    assert sheet_kinds(tmp_path) >= {"plan", "piezometric", "ring-detailing"}
    check_sheets(tmp_path, most_struck=0.02)


def test_both_profiles_explain_their_groundwater_line():
    kinds = "sewer-profile water-profile"
    _, sheets = album(
        village(), town__groundwater_m=2.5, sheets__language="en", sheets__kinds=kinds
    )
    told = {s.kind for s in sheets for t in texts_of(s.doc) if "groundwater, 2.5 m deep" in t}
    assert told == set(kinds.split())


@pytest.mark.parametrize("rows", range(125, 131))
def test_notes_under_a_wide_table_never_get_a_sheet_to_themselves(rows):
    table = Table(
        "Parts", ["Name", "Count"], (345, 50), [[f"Part {n}", "1"] for n in range(rows)], [0]
    )
    press = Press(Wording("en"), PAPERS["A1"])
    sheets = table_sheets("Parts", [table], ["First.", "Second."], press)
    assert {"Second.", f"Part {rows - 1}"} <= set(texts_of(sheets[-1].doc))


def test_a_narrow_table_goes_on_beside_itself_before_it_takes_another_sheet():
    paper, say = PAPERS["A1"], Wording("en")
    sheet = Press(say, paper, "specification").new_sheet("Parts")
    panels = Panels(sheet, [paper.body], say)
    panels.table(
        Table("Parts", ["Name", "Count"], (200, 50), [[f"Part {n}", "1"] for n in range(170)], [0])
    )
    assert not panels.left_over
    rows = [text for text in sheet.doc.query("TEXT") if re.fullmatch(r"Part \d+", text.dxf.text)]
    assert Counter(text.dxf.insert.x for text in rows) == {27.5: 60, 284.5: 60, 541.5: 50}
