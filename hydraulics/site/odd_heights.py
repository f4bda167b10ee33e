"""Finds heights that no ground could have beside their neighbours."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from scipy.spatial import Delaunay

from hydraulics.arrays import Floats
from hydraulics.inputs.features import LEVEL_LIMITS_M

ODD_STEP_M = 15.0

_ODD_SLOPE = 0.25
_SPIKE_M = 60.0
_FILLERS = -99.0, -88.0, -1.0, 0.0, 255.0, 999.0  # what files put where they know nothing


def odd_levels(mesh: Delaunay, heights_m: Floats, owners: NDArray[np.int_]) -> dict[int, float]:
    """By feature that stands far over or under most of those next to it, their usual level."""
    starts, others = mesh.vertex_neighbor_vertices
    own = np.repeat(np.arange(len(heights_m)), np.diff(starts))
    own, others = (side[owners[own] != owners[others]] for side in (own, others))
    rises_m = heights_m[own] - heights_m[others]
    runs_m = np.hypot(*(mesh.points[own] - mesh.points[others]).T)
    # Over a long run no slope is odd, so the step is also set against the whole town's relief.
    relief_m = np.ptp(np.percentile(heights_m[np.unique(owners, return_index=True)[1]], [20, 80]))
    is_odd = np.abs(rises_m) > ODD_STEP_M + np.minimum(_ODD_SLOPE * runs_m, 3 * relief_m)
    votes = np.bincount(owners[own], np.where(is_odd, np.sign(rises_m), 0))
    odd = np.flatnonzero(np.abs(votes) > 0.7 * np.bincount(owners[own]))
    return {int(one): float(np.median(heights_m[others[owners[own] == one]])) for one in odd[:100]}


def sound_cells(heights_m: Floats) -> NDArray[np.bool_]:
    """False for a DEM's voids, declared or not, and for its spikes."""
    lowest, highest = LEVEL_LIMITS_M
    is_sound = (heights_m >= lowest) & (heights_m <= highest)
    for filler in _FILLERS:
        if (is_filler := heights_m == filler).any():
            rim_m = heights_m[ndimage.binary_dilation(is_filler) & is_sound & ~is_filler]
            # The sea is at zero too, but the shore comes down to it.
            if not len(rim_m) or np.median(np.abs(rim_m - filler)) > ODD_STEP_M:
                is_sound &= ~is_filler
    if is_sound.any():
        filled_m = np.where(is_sound, heights_m, np.median(heights_m[is_sound]))
        is_sound &= ~_spikes(filled_m, is_sound)
    return np.asarray(is_sound)


def _spikes(heights_m: Floats, is_sound: NDArray[np.bool_]) -> NDArray[np.bool_]:
    # The median filter is slow, and a spike needs a step of half its height between two cells.
    steps_m = (np.abs(np.diff(heights_m, axis=axis)).max(initial=0) for axis in (0, 1))
    if max(steps_m) <= _SPIKE_M / 2:
        return np.zeros_like(is_sound)
    is_inland = ndimage.binary_erosion(is_sound, np.ones((3, 3)), border_value=1)
    off_m = np.abs(heights_m - ndimage.median_filter(heights_m, 3, mode="nearest"))
    return np.asarray(is_inland & (off_m > _SPIKE_M))
