"""Catalogue folders written by an earlier version."""

import pytest

from vodotrasa.project.catalogues import read_catalogues
from vodotrasa.project.first_columns import FIRST_COLUMNS
from vodotrasa.refusal import RefusalError


def test_a_column_added_since_takes_the_built_in_rows_value_or_the_commonest(tmp_path, monkeypatch):
    monkeypatch.setitem(FIRST_COLUMNS, "manholes", "diameter_mm spacing_m")
    (tmp_path / "manholes.csv").write_text("diameter_mm;spacing_m\n500;60\n1400;120\n")
    rows = read_catalogues(tmp_path)["manholes"].rows
    assert [(row["spacing_m"], row["chamber_mm"]) for row in rows] == [(60, 1000), (120, 2000)]


def test_a_column_that_was_always_there_is_still_asked_for(tmp_path):
    (tmp_path / "manholes.csv").write_text("diameter_mm;spacing_m;chambre\n500;60;1500\n")
    with pytest.raises(RefusalError, match="catalogue_columns"):
        read_catalogues(tmp_path)
