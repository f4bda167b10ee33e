"""The economic diameters of the course text on branched networks. Its flows are in m³/s."""

import pytest

from hydraulics.water.sizing import economic_diameter_m


def test_task_9_2():
    found = [economic_diameter_m(1, 2.8, flow) for flow in (0.1, 0.3, 1.6, 2.0, 2.8)]
    assert found == pytest.approx([0.60, 0.82, 1.32, 1.40, 1.54], abs=0.01)
