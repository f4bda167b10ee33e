"""A project's own materials in the forms and the settings, in QGIS with no window."""

import json
import os
import subprocess
import sys

from tests.support.materials import GRP, PP, add_materials
from tests.support.projects import ROOT, run, write_project
from tests.support.towns import village

CHOOSE_MATERIALS = """
import json, os, sys
from pathlib import Path
from qgis.core import QgsApplication
application = QgsApplication([], True)
application.initQgis()
from qgis_plugin.dialogs.settings import SettingsDialog
from qgis_plugin.workspace import Workspace
from styles.wording import Wording

workspace = Workspace(Path(sys.argv[1]), Wording("uk"))
seen = {}
for name in ("water_pipes", "sewer_pipes"):
    field = workspace.layer(name).fields().field("material")
    seen[name] = field.editorWidgetSetup().config()["map"][-1]
dialog = SettingsDialog(None, workspace)
for key, name in (("water.material", "склопластик"), ("sewer.material", "поліпропілен")):
    dialog.editors[key].setCurrentText(name)
dialog.accept()
Path(sys.argv[1]).with_name("office").joinpath("pipes_grp.csv").unlink()
SettingsDialog(None, workspace).accept()  # a faulty folder must not undo the choice
print(json.dumps(seen | workspace.stored_settings), flush=True)
os._exit(0)  # QGIS may crash while Python takes it apart
"""


def test_the_forms_and_the_settings_offer_added_materials(tmp_path):
    project = write_project(tmp_path / "town.gpkg", village())
    add_materials(tmp_path / "office", GRP, PP)
    run("set", project, "files.catalogues=office")
    own = {"QT_QPA_PLATFORM": "offscreen", "HOME": str(tmp_path), "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-c", CHOOSE_MATERIALS, project]
    done = subprocess.run(
        command, env=os.environ | own, capture_output=True, text=True, check=False, timeout=120
    )
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == {
        "water_pipes": {"склопластик": "grp"},
        "sewer_pipes": {"поліпропілен": "pp"},
        "files.catalogues": "office",
        "water.material": "grp",
        "sewer.material": "pp",
    }
