"""Short names for the arrays that the calculations pass about."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int_]
Shapes = NDArray[np.object_]
