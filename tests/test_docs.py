import re
import subprocess
import sys

from tests.support.projects import ROOT


def test_the_reference_page_is_current():
    printed = subprocess.check_output([sys.executable, ROOT / "scripts/write-reference", "--print"])
    assert printed == (ROOT / "docs/reference.md").read_bytes(), "run scripts/write-reference"


def test_every_link_leads_somewhere():
    for page in (*ROOT.glob("README*.md"), *ROOT.glob("docs/*.md")):
        for target in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
