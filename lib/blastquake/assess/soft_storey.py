"""The lateral stiffness of each storey, and whether it makes a soft storey."""

from pathlib import Path

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from blastquake.arrays import positive
from blastquake.errors import InputError
from blastquake.frames.description import Frame, as_frame
from blastquake.frames.engines import Engine
from blastquake.frames.modal import modal_analysis

SOFT_LIMITS = {"extremely soft": (0.6, 0.7), "soft": (0.7, 0.8)}
"""A class's shares of the stiffness of the storey above, and of the mean of the three above."""


def soft_storey_classes(stiffness: ArrayLike) -> xr.Dataset:
    """Class each storey by its lateral stiffness (N/m), listed from the ground up.

    A storey is ``soft`` under 70% of the stiffness of the storey above, or under 80% of the mean of
    the three above. It is ``extremely soft`` under 60% or 70%, and otherwise ``regular``. These are
    the limits of the NEHRP Provisions of 2000, as Table 7.7 of *Design of Reinforced Masonry
    Structures* gives them. The result has ``stiffness``, ``storey_class`` and the two ratios,
    ``to_storey_above`` and ``to_three_above``, which are NaN where those storeys do not exist.

    >>> import blastquake as bq
    >>> bq.soft_storey_classes([65e6, 100e6, 100e6]).storey_class.values.tolist()
    ['soft', 'regular', 'regular']
    """
    values = np.atleast_1d(positive("A storey's stiffness", stiffness))
    if values.ndim != 1 or not values.size:
        raise InputError("Give one stiffness for each storey, from the ground up.")
    padded = np.r_[values, np.full(3, np.nan)]
    above = np.lib.stride_tricks.sliding_window_view(padded[1:], 3)
    to_next, to_three = values / above[:, 0], values / above.mean(axis=1)
    under = [(to_next < one) | (to_three < three) for one, three in SOFT_LIMITS.values()]
    return xr.Dataset(
        {
            "stiffness": ("storey", values, {"units": "N/m"}),
            "to_storey_above": ("storey", to_next, {"units": "1"}),
            "to_three_above": ("storey", to_three, {"units": "1"}),
            "storey_class": ("storey", np.select(under, list(SOFT_LIMITS), "regular")),
        },
        coords={"storey": ("storey", np.arange(1, len(values) + 1), {"units": "-"})},
    )


def storey_stiffness(frame: Frame | str | Path, *, engine: Engine = "auto") -> xr.Dataset:
    """Return :func:`soft_storey_classes` for a frame, with all of its frame lines together.

    A storey's stiffness is its shear over its sway, under the inertia forces of the first mode:
    k_i = ω² Σ m_j φ_j / (φ_i - φ_(i-1)), summed over the floors from i up. It is that of small
    motions under gravity, with any infills whole.
    """
    frame = as_frame(frame)
    mode = modal_analysis(frame, 1, engine=engine).sel(mode=1, direction="x")
    shape = mode["shape"].to_numpy()
    forces = (2 * np.pi / mode["period"].item()) ** 2 * frame.floor_masses * shape
    return soft_storey_classes(np.cumsum(forces[::-1])[::-1] / np.abs(np.diff(shape, prepend=0)))
