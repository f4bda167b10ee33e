import numpy as np

from hydraulics.crossings.obstacles import Obstacle
from hydraulics.pressure.laying import lay_pipe
from hydraulics.site.topology.ground import GroundLine


def test_a_dive_under_one_line_does_not_land_on_the_next():
    def pipe(along_m, underside_m, top_m):
        return Obstacle("sewer", "", (along_m, 0), along_m, 0, top_m, underside_m, 0.2)

    ground = GroundLine(np.arange(0.0, 101, 10), np.full(11, 100.0))
    lay = lay_pipe(ground, 1.2, 150, [pipe(50, 97.8, 98.8), pipe(52, 97.7, 97.9)])
    assert lay.level_at(52) + 0.15 + 0.2 <= 97.7 + 1e-6
