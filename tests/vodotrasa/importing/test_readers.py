"""The table of formats."""

from pathlib import Path

import pytest

from vodotrasa.importing.readers import FORMATS, IMPORT_ROLES, file_patterns, format_of


@pytest.mark.parametrize("declared", FORMATS, ids=lambda one: one.suffixes[-1])
def test_no_format_hides_another_in_any_role_or_case(declared):
    for role in declared.roles:
        assert role in IMPORT_ROLES
        for suffix in declared.suffixes:
            assert format_of(Path(f"file{suffix.upper()}"), role) is declared
            assert f"*{suffix}" in file_patterns(role).split()


@pytest.mark.parametrize(
    ("role", "unlisted", "usual"),
    [("streets", "a.gml", "a.gpkg"), ("terrain", "a.vrt", "a.tif"), ("epanet", "a.txt", "a.inp")],
)
def test_an_unlisted_suffix_goes_to_the_usual_reader_of_the_role(role, unlisted, usual):
    assert format_of(Path(unlisted), role) is format_of(Path(usual), role)
