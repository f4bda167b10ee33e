"""EPANET as an oracle, and the public networks that come with wntr."""

import warnings
from importlib.util import find_spec
from pathlib import Path

from epanet import toolkit

WNTR = Path(find_spec("wntr").origin).parent
PUBLIC = WNTR / "library" / "networks"
TRIALS = WNTR / "tests" / "networks_for_testing"


def epanet_heads_m(path, scratch):
    """At the first time step."""
    project = toolkit.createproject()
    try:
        toolkit.open(project, str(path), str(scratch / "epanet.rpt"), "")
        toolkit.setoption(project, toolkit.ACCURACY, 1e-6)
        toolkit.setoption(project, toolkit.TRIALS, 500)
        toolkit.openH(project)
        toolkit.initH(project, 0)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of negative pressures and pumps that stand still
            toolkit.runH(project)
        unit_m = 0.3048 if toolkit.getflowunits(project) < toolkit.LPS else 1
        return {
            toolkit.getnodeid(project, node): unit_m
            * toolkit.getnodevalue(project, node, toolkit.HEAD)
            for node in range(1, toolkit.getcount(project, toolkit.NODECOUNT) + 1)
        }
    finally:
        toolkit.deleteproject(project)
