"""One declaration makes a kind of sheet."""

import subprocess
import sys
from pathlib import Path

from dxf_export.kinds import SHEET_KINDS
from styles.wording import phrases
from tests.support.projects import sheet_kinds

ROOT = Path(__file__).parents[2]


def test_the_list_of_kinds_does_not_load_ezdxf():
    code = "import sys, dxf_export.kinds, dxf_export.options; sys.exit('ezdxf' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=False).returncode == 0


def test_each_kind_has_a_caption_and_a_row_in_the_manual():
    manual = (ROOT / "docs" / "album.md").read_text(encoding="utf-8")
    for kind in SHEET_KINDS:
        assert f"word.{kind.name}" in phrases()
        assert f"`{kind.name}`" in manual


def test_no_sheet_is_of_an_undeclared_kind(demo):
    assert sheet_kinds(demo / "out") <= {kind.name for kind in SHEET_KINDS}
