"""Work 4, and the course project of a station that is designed alone."""

import openpyxl
import pytest

from tests.support.assignments import near, solve
from tests.support.projects import make_project, read_results, read_sheet, run, texts_of
from tests.support.towns import codes, point, results

WORK_4 = {
    "ground_m": 100,
    "water_level_m": 100,
    "delivery_m": 106,
    "outlet_head_m": 0,
    "lines": 1,
    "pump_curve": "0:10; 14.4:10.2; 28.8:9.7; 43.2:8.8; 57.6:7.6; 72:6",
    "pump_efficiency": "0:0; 14.4:28; 28.8:51; 43.2:63; 57.6:65; 72:55",
}
MAIN = {"main_length_m": 700, "diameter_mm": 150, "friction_factor": 0.03, "minor_loss": 12}


def test_work_4_one_pump_two_in_parallel_and_two_in_series(tmp_path):
    """Its answers are read off a graph, to 3 %."""
    stations = [
        point(0, 0, name="one", **WORK_4, **MAIN),
        point(50, 0, name="by S", resistance_s2m5=24_800, **WORK_4),
        point(100, 0, name="parallel", pumps=2, **WORK_4, **MAIN),
        point(150, 0, name="series", series=2, **WORK_4, **MAIN),
    ]
    found = solve(tmp_path, {"stations": stations}, "station.losses_m=0")
    published = {
        "one": (11.2, 9.1),
        "by S": (11.2, 9.1),
        "parallel": (12.8, 10),
        "series": (17.8, 13.8),
    }
    for name, expected in published.items():
        duty = found["stations"][name]["duty_points"]["max"]
        assert (duty["flow_m3h"] / 3.6, duty["head_m"]) == pytest.approx(expected, rel=0.03), name
    one = found["stations"]["one"]
    assert one["duty_points"]["max"]["shaft_kw"] == pytest.approx(1.6, rel=0.03)
    assert one["mains"]["resistance_s2m5"] == pytest.approx(24_800, rel=0.001)
    assert "pump_too_weak" not in codes(found)
    assert "single_main" in codes(found, "note")


def test_work_4_variant_14_is_beyond_one_pump():
    station = point(0, 0, **WORK_4 | MAIN | {"delivery_m": 112})
    found = results({"stations": [station]}, station__losses_m=0)
    assert codes(found, "error") == {"pump_cannot_lift"}


def test_the_day_and_the_mains_of_stations_designed_alone(tmp_path):
    """Table 4.1 of the pump stations course text, and its formulas 4.2, 4.5 and 4.12 to 4.14."""
    given = {"daily_m3": 24_000, "hour_factor": 1.35, "ground_m": 100, "water_level_m": 97}
    given |= {"main_length_m": 2000, "diameter_mm": 300}
    stations = [
        point(0, 0, name="W", delivery_m=140, **given),
        point(99, 0, name="S", kind="sewage", delivery_m=112, **given),
    ]
    settings = "storage.schedule=23-5:2.5; 5-23:4.7222", "sheets.kinds=demand-chart"
    project, out = make_project(tmp_path, {"stations": stations}, *settings), tmp_path / "out"
    run("build", project, "-o", out, "--no-pdf", "--lang", "en")
    water, sewage = (read_results(out)["stations"][name] for name in "WS")
    for station in (water, sewage):
        assert station["hourly"]["demand_m3h"][8:11] == near([1176, 1344, 1176], 0.01)
    assert water["hourly"]["supply_m3h"][4:6] == near([600, 1133.33], 0.01)
    # 157.4 L/s in each bore of 311 mm: v = 2.072 m/s, and i = 0.00107·v²/d^1.3 = 0.02097.
    assert water["mains"]["velocity_ms"] == near(2.072, 0.001)
    assert water["mains"]["headloss_m"] == near(1.1 * 0.02097 * 2000, 0.03)
    assert water["duties"]["max"]["static_head_m"] == near(140 - 97 + 1, 1e-6)

    assert {"1344.00", "1133.33", "2.07"} <= set(texts_of(read_sheet(out, "demand-chart")))
    titles = " ".join(sheet["A1"].value for sheet in openpyxl.load_workbook(out / "tables.xlsx"))
    assert titles.count("Pressure mains, 2×DN300") == 2
    assert "Sewage inflow by the hour" in titles
