from collections import Counter
from itertools import pairwise

import pytest

from dxf_export.album import draw_album
from dxf_export.saving import save_sheet
from tests.support.sheet_check import check_sheets, review_sheet
from tests.support.towns import calculation, lone_station


@pytest.mark.parametrize("kind", ["water", "sewage"])
@pytest.mark.parametrize(("flow_m3h", "lift_m"), [(40, 20), (600, 30), (4000, 35)])
def test_views_agree_on_their_sizes_and_pass_the_sheet_check(tmp_path, kind, flow_m3h, lift_m):
    wanted = "pump-station sewage-station pump-curves"
    done = calculation(lone_station(kind, flow_m3h, lift_m), sheets__kinds=wanted)
    album = draw_album(done.design, done.settings.sheets, None)
    (tmp_path / "sheets").mkdir()
    for name, sheet in album.items():
        save_sheet(sheet, tmp_path / "sheets" / name)
    check_sheets(tmp_path)
    drawing = next(iter(album.values()))
    assert review_sheet(drawing.doc).filled_share > 0.7
    assert [sheet.size.name for sheet in album.values()][1:] == ["A1"]  # nothing runs over

    # Each dimension measures the drawing, so a size found twice is the same in two views.
    dimensions = drawing.doc.modelspace().query("DIMENSION")
    measured = Counter(round(one.get_measurement()) for one in dimensions)
    building = done.design.stations[0].plant.building
    texts = {text.dxf.text for text in drawing.doc.modelspace().query("TEXT")}
    for valve in (piece for piece in building.pieces if piece.kind == "gate_valve"):
        assert f"Ø{valve.dn}" in texts
    if kind == "water":
        assert measured[building.grids[0][-1]] == 2  # the plan and the long section
    shared = Counter(round(b - a) for grid in building.grids for a, b in pairwise(grid))
    for size, count in shared.items():
        assert measured[size] >= 2 * count
    for grid, chain in zip(building.grids, building.chains, strict=True):
        for size in (round(b - a) for a, b in pairwise(sorted(chain)) if len(grid) == 2):
            assert size < 100 or measured[size] >= 2
