"""The refusal of something that a figure cannot draw, before any axes are touched."""

import xarray as xr

from blastquake.errors import InputError


def wrong_input(given: object, wanted: str) -> InputError:
    """Return the error that says what the figure takes, and what it got."""
    return InputError(f"This plot takes {wanted}, and was given the type {type(given).__name__}.")


def require_variables(given: object, wanted: str, *names: str) -> None:
    """Refuse anything but a dataset that has these variables or coordinates."""
    if not isinstance(given, xr.Dataset):
        raise wrong_input(given, wanted)
    for name in names:
        if name not in given.variables:
            raise InputError(f"This plot takes {wanted}, and the dataset given has no '{name}'.")
