"""The main station, its main, the works and the buildings' connections on the sheets."""

import ezdxf

from tests.support.projects import make_project, run
from tests.support.towns import area, line, plane, point


def sheets_of(folder, pipes, nodes):
    town = {
        "spot_heights": plane(east=-0.01),
        "districts": [area(0, -100, 600, 100, population=3000)],
        "consumers": [point(100, 60, name="Dairy", daily_m3=100)],
        "sewer_pipes": [line((0, 0), (600, 0)), *pipes],
        "sewer_nodes": nodes,
    }
    project = make_project(folder, town)
    run("set", project, "sheets.kinds=plan,sewer-profile")
    run("build", project, "-o", folder / "out", "--no-pdf", "--lang", "en")
    return [
        ezdxf.readfile(next((folder / "out" / "sheets").glob(f"*{kind}*.dxf"))).modelspace()
        for kind in ("plan", "sewer-profile")
    ]


def texts(space):
    return " | ".join(text.dxf.text for text in space.query("TEXT"))


def test_a_terminal_stations_main_is_drawn_with_a_break_to_the_works(tmp_path):
    outfall = point(600, 0, kind="outfall", delivery_m=111.5, main_length_m=1234)
    plan, profile = sheets_of(tmp_path, [], [outfall])
    for sheet in (plan, profile):
        for words in ("Main station", "Treatment works", "L=1234", "111.50"):
            assert words in texts(sheet)
        assert len(sheet.query('INSERT[name=="LINE-BREAK"]')) == 1
    assert len(plan.query('*[layer=="SEWER-CONNECTIONS"]')) == 1


def test_the_works_stand_at_the_end_of_a_traced_pressure_main(tmp_path):
    main = line((600, 0), (600, 400), kind="pressure")
    nodes = [point(600, 0, kind="station"), point(600, 400, kind="outfall")]
    plan, profile = sheets_of(tmp_path, [main], nodes)
    (works,) = plan.query('INSERT[name=="TREATMENT-WORKS"]')
    (station,) = plan.query('INSERT[name=="SEWAGE-STATION"]')
    assert (works.dxf.insert - station.dxf.insert).isclose((0, 400, 0))
    assert not plan.query('INSERT[name=="LINE-BREAK"]')
    assert "Treatment works" in texts(profile)


def test_a_gravity_outfall_leads_with_a_break_to_the_works(tmp_path):
    for sheet in sheets_of(tmp_path, [], [point(600, 0, kind="outfall")]):
        assert "Treatment works" in texts(sheet)
        assert "Main station" not in texts(sheet)
        assert len(sheet.query('INSERT[name=="LINE-BREAK"]')) == 1
