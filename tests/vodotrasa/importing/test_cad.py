import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf.enums import TextEntityAlignment

from tests.support.projects import CRS, ROOT, read_project, read_sheet, run, texts_of, write_project
from tests.support.sheet_check import check_sheets
from tests.support.towns import village

PLAN = ROOT / "tests/data/files/plan.dxf"
X, Y = 300_000, 5_600_000
SPOTS = [148.4, 149.1, 150.2, 151.7]


def imported(project, drawing, layer, *options, status=0):
    if drawing is not PLAN:
        drawing.saveas(project.with_name("a.dxf"))
        drawing = project.with_name("a.dxf")
    run("import", project, drawing, "--as", layer, "--crs", CRS, *options, status=status)
    return read_project(project).tables[layer]


def levels(records):
    return [one.values["elevation_m"] for one in records]


@pytest.mark.parametrize(
    ("cad_layer", "layer", "expected"),
    [
        ("P", "spot_heights", SPOTS),
        ("B", "spot_heights", SPOTS),
        ("BZ", "spot_heights", SPOTS),
        ("TIN", "spot_heights", [148, 149, 150]),
        ("C0", "contours", [150, 151, 152]),
    ],
)
def test_levels_however_they_are_drawn(empty, cad_layer, layer, expected):
    assert sorted(levels(imported(empty, PLAN, layer, "--layer", cad_layer))) == expected


def test_a_point_with_no_level_is_counted(empty, capsys):
    assert sorted(levels(imported(empty, PLAN, "spot_heights", "--layer", "MIX"))) == SPOTS
    assert "no level, or two that differ: 1" in capsys.readouterr().out


@pytest.mark.parametrize(("cad_layer", "count"), [("MIXB", 3), ("LINES", 1), ("HATCH", 1)])
def test_blocks_however_they_are_drawn(empty, cad_layer, count):
    blocks = imported(empty, PLAN, "blocks", "--layer", cad_layer)
    assert [one.geometry.area for one in blocks] == pytest.approx([10_000] * count, rel=0.001)


def test_in_a_dense_survey_each_level_goes_to_its_own_point(empty):
    random, doc, expected = np.random.default_rng(1), ezdxf.new(), []
    space = doc.modelspace()
    for number, (x, y) in enumerate(np.mgrid[:60:5, :60:5].reshape(2, -1).T):
        x, y = np.array([X + x, Y + y]) + random.uniform(-1.2, 1.2, 2)
        expected.append(round(random.uniform(140, 150), 2))
        space.add_point((x, y))
        space.add_text(str(number), height=1).set_placement((x - 1, y))
        space.add_mtext(f"{{\\C1;{expected[-1]:.2f}}}".replace(".", ",")).set_location(
            (x + 1.6, y + 0.6)
        )
    assert levels(imported(empty, doc, "spot_heights")) == expected


def test_contours_that_are_exploded_and_broken_for_their_labels(empty, capsys):
    doc = ezdxf.new()
    space = doc.modelspace()
    for row in range(3):
        for start, end in ((0, 20), (20, 44), (56, 100)) if row == 1 else ((0, 100),):
            space.add_line((X + start, Y + 3 * row), (X + end, Y + 3 * row))
    space.add_text("151.5", height=2).set_placement(
        (X + 50, Y + 3), align=TextEntityAlignment.MIDDLE_CENTER
    )
    contours = imported(empty, doc, "contours")
    assert [(one.geometry.bounds[1], one.geometry.length) for one in contours] == [(Y + 3, 44)] * 2
    assert levels(contours) == [151.5, 151.5]
    assert "two that differ: 2" in capsys.readouterr().out


def test_loose_lines_with_gaps_and_a_hatch_over_its_outline_in_millimetres(empty, capsys):
    random, doc = np.random.default_rng(2), ezdxf.new(units=4)
    space = doc.modelspace()
    for west in range(0, 1200, 120):
        ring = 1000 * np.array(shapely.box(X + west, Y, X + west + 100, Y + 80).exterior.coords)
        for side in range(4):
            space.add_line(*(ring[side : side + 2] + random.uniform(-200, 200, (2, 2))))
    space.add_hatch().paths.add_polyline_path(ring[:-1].tolist())
    space.add_line((1000 * X, 1000 * Y - 50_000), (1000 * X + 90_000, 1000 * Y - 50_000))
    space.add_text("Квартал")
    areas = [one.geometry.area for one in imported(empty, doc, "blocks")]
    assert areas == pytest.approx([8000] * 10, rel=0.01)
    assert "Left out (2): LINE (1), TEXT (1)" in capsys.readouterr().out


@pytest.mark.parametrize(("name", "role"), [("a.dwg", "genplan"), ("a.dxf", "blocks")])
def test_a_dwg_is_named(empty, tmp_path, capsys, name, role):
    (tmp_path / name).write_bytes(b"AC1032\0\0\0\0\0")
    run("import", empty, tmp_path / name, "--as", role, status=1)
    assert "DWG" in capsys.readouterr().err


def test_the_drawing_is_the_base_of_the_plan(tmp_path):
    project, doc = write_project(tmp_path / "town.gpkg", village()), ezdxf.new()
    doc.layers.add("OFF").off()
    space = doc.modelspace()
    space.add_line((-90e6, 130e3), (90e6, 130e3))
    space.add_line((0, 140e3), (300e3, 140e3), dxfattribs={"layer": "OFF"})
    space.add_text("Стадіон", height=4000, rotation=200).set_placement((100e3, 100e3))
    doc.saveas(tmp_path / "plan.dxf")
    run("import", project, tmp_path / "plan.dxf", "--as", "genplan", "--units", "mm")
    run("set", project, "sheets.kinds=plan")
    run("build", project, "-o", tmp_path / "out", "--no-pdf")
    sheet = read_sheet(tmp_path / "out", "plan")
    (line,) = sheet.modelspace().query('*[layer=="BASE-DRAWING"]')
    assert line.dxf.start.y == line.dxf.end.y == 130
    assert 600 < line.dxf.start.distance(line.dxf.end) < 5000
    assert "Стадіон" in texts_of(sheet)
    check_sheets(tmp_path / "out")
