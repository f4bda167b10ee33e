import configparser
import re
import zipfile

import vodotrasa


def test_the_zip_is_what_the_plugin_repository_takes(plugin_zip):
    plugin_zip = plugin_zip.parent / "for-repository" / plugin_zip.name
    assert plugin_zip.stat().st_size < 25e6
    with zipfile.ZipFile(plugin_zip) as archive:
        names = archive.namelist()
        metadata = configparser.ConfigParser()
        metadata.read_string(archive.read("vodotrasa_plugin/metadata.txt").decode())
        bandit = archive.read("vodotrasa_plugin/.bandit").decode()
    assert {name.split("/")[0] for name in names} == {"vodotrasa_plugin"}
    assert not [name for name in names if re.search(r"\.(so|pyd|dll|dylib|exe|pyc)$", name)]
    assert "exclude = vendor" in bandit
    assert metadata["general"]["version"] == vodotrasa.__version__
    assert {f"vodotrasa_plugin/{name}" for name in ("LICENSE", metadata["general"]["icon"])} <= {
        *names
    }
