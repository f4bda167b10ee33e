import numpy as np
import pytest

from hydraulics.inputs.norms import built_in_norms
from hydraulics.pressure.headloss import PipeSize, Resistance, catalogue


def kilometre_of(size):
    return Resistance([size], np.array([1000.0]), built_in_norms())


def listed(material, diameter_mm):
    return next(s for s in catalogue(built_in_norms(), material) if s.diameter_mm == diameter_mm)


@pytest.mark.parametrize(
    ("diameter_mm", "flow_ls", "loss_m", "velocity_ms"),
    [
        (200, 43.77, 15.717, 1.358),
        (250, 44.23, 5.177, 0.88),
        (250, 64.305, 10.451, None),
        (300, 81.496, 6.376, None),
        (400, 157, 5.396, 1.241),
        (500, 285.6, 5.527, None),
    ],
)
def test_rows_of_a_published_course_project_for_used_cast_iron(
    diameter_mm, flow_ls, loss_m, velocity_ms
):
    pipe, flows = kilometre_of(listed("cast_iron", diameter_mm)), np.array([flow_ls])
    assert pipe(flows)[0] == pytest.approx([loss_m], abs=0.001)
    if velocity_ms:
        assert pipe.velocities_ms(flows) == pytest.approx([velocity_ms], abs=0.001)


@pytest.mark.parametrize(
    ("material", "bore_mm", "flow_ls", "loss_m"),
    [
        ("asbestos_cement", 104, 3, 1.629),
        ("pe", 57, 2, 14.903),
        ("pe", 28, 2, 443.707),
        ("steel", 91.3, 3, 5.916),
    ],
)
def test_outputs_of_an_independent_program(material, bore_mm, flow_ls, loss_m):
    pipe = kilometre_of(PipeSize(material, 100, 100, bore_mm))
    assert pipe(np.array([flow_ls]))[0] == pytest.approx([loss_m], rel=5e-4)


@pytest.mark.parametrize("material", ["cast_iron", "steel", "pe", "asbestos_cement"])
@pytest.mark.parametrize("flow_ls", [0.0, 0.5, -20.0, 90.0])
def test_the_derivative_matches_a_finite_difference(material, flow_ls):
    pipe, step = kilometre_of(listed(material, 200)), 1e-5
    above, below = (pipe(np.array([flow_ls + side]))[0] for side in (step, -step))
    assert pipe(np.array([flow_ls]))[1] == pytest.approx((above - below) / (2 * step), rel=1e-5)
