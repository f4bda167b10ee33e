import configparser
import re
import subprocess
import sys
import zipfile

import pytest

import vodotrasa
from tests.support.projects import ROOT

pytestmark = pytest.mark.xdist_group("loading")

PUBLISHER = {
    "author": "Автор",
    "email": "author@example.org",
    "tracker": "https://example.org/water%20design/issues",
    "repository": "https://example.org/code",
    "homepage": "https://example.org/",
}


def contents(path):
    with zipfile.ZipFile(path) as archive:
        assert {name.split("/")[0] for name in archive.namelist()} == {"vodotrasa_plugin"}
        return {name.split("/", 1)[1]: archive.read(name) for name in archive.namelist()}


def metadata_of(files):
    metadata = configparser.ConfigParser()
    metadata.read_string(files["metadata.txt"].decode())
    return metadata["general"]


def test_the_second_zip_is_what_the_plugin_repository_takes(tmp_path):
    options = [f"--{field}={text}" for field, text in PUBLISHER.items()]
    command = [sys.executable, ROOT / "scripts" / "build-plugin", tmp_path, *options]
    done = subprocess.run(command, check=True, capture_output=True, text=True)
    (path,) = (tmp_path / "for-repository").iterdir()
    assert done.stdout.splitlines() == [str(path), str(tmp_path / path.name)]
    assert path.stat().st_size < 25e6
    files = contents(path)
    metadata = metadata_of(files)
    assert not [name for name in files if re.search(r"\.(so|pyd|dll|dylib|exe|pyc|whl)\b", name)]
    assert b"exclude = vendor" in files[".bandit"]
    assert metadata["version"] == vodotrasa.__version__
    assert metadata["icon"] in files
    assert {field: metadata[field] for field in PUBLISHER} == PUBLISHER


def test_the_metadata_claims_no_publisher_and_no_qgis_4(plugin_zip):
    files = contents(plugin_zip)
    assert not PUBLISHER.keys() & metadata_of(files).keys()
    assert b"\nqgisMaximumVersion=3.99\n" in files["metadata.txt"]


def test_every_licence_is_carried(plugin_zip):
    files = contents(plugin_zip)
    assert b"END OF TERMS AND CONDITIONS" in files["LICENSE"]
    licences = " ".join(name.lower() for name in files if "/LICENSE" in name)
    for library in (
        "ezdxf",
        "pydyf",
        "python_docx",
        "xlsxwriter",
        "typing_extensions",
        "shapely",
        "geos",
    ):
        assert library in licences
