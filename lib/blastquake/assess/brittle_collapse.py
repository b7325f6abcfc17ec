"""Counting the failure of columns as collapse, in an incremental dynamic analysis."""

from typing import Literal

import numpy as np
import xarray as xr

from blastquake.errors import InputError
from blastquake.frames.column_failure import FAILURES


def count_as_collapse(ida: xr.Dataset, failure: Literal["shear", "axial"] = "axial") -> xr.Dataset:
    """Return the analysis with every run in which a column fails marked as ``collapsed``.

    ``shear`` counts the first column to fail in shear. ``axial`` waits until such a column can no
    longer carry its load, which the model reaches too late, as it does not weaken meanwhile. As
    with a sideways collapse, a failure in the mainshock also counts at every higher level. Pass
    the result to :func:`blastquake.drift_curves`.
    """
    check_failure(failure)
    if not {"level", "loading", "shock", "storey"} <= set(ida.dims):
        raise InputError("Give the whole analysis to count_as_collapse, and select afterwards.")
    ratios = ida.get(f"{failure}_ratio", np.nan * ida["storey_peak_drift"]).max("storey")
    ratios = ratios.rename(shock="loading").assign_coords(loading=ida["loading"])
    if (ratios.isnull() & (ida["status"] == "completed")).all("loading").any():
        raise InputError(
            "Some of these runs were stored without the check of their columns. Compute them "
            "again, in a new store."
        )
    alone = (ratios.isel(loading=0, drop=True) >= 1).cumsum("level") > 0
    failed = ((ratios >= 1) | alone) & (ida["status"] != "skipped")
    return ida.assign(status=ida["status"].where(~failed, "collapsed"))


def check_failure(failure: str) -> None:
    """Raise InputError unless ``failure`` names a way in which a column fails."""
    if failure not in FAILURES:
        raise InputError(f"The failure is 'shear' or 'axial', not {failure!r}.")
