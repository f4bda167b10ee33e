import shutil

import pytest

from tests.support.projects import make_project


@pytest.fixture(scope="session")
def _empty_project(tmp_path_factory):
    return make_project(tmp_path_factory.mktemp("empty"), {})


@pytest.fixture
def empty(_empty_project, tmp_path):
    return shutil.copyfile(_empty_project, tmp_path / "town.gpkg")
