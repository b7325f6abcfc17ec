"""Hazus damage states, by building type, height and level of seismic code.

``hazus.csv`` holds figures of FEMA's Hazus Earthquake Model Technical Manual, version 6.1: the
height classes of Table 5-1, the drifts of Tables 5-19 to 5-22, and the equivalent peak ground
accelerations of Tables 5-37 to 5-40. They were taken from NHERI SimCenter's Damage and Loss Model
Library 3.2. The drifts agree with the ``hazus-loss`` package, which lacks the eight low-code rows
of S5, C3 and URM. The accelerations agree with Appendix E of the USGS ShakeCast 3 manual.
"""

import csv
from importlib.resources import files

import xarray as xr

from blastquake.errors import InputError

DAMAGE_STATES = ("slight", "moderate", "extensive", "complete")


def hazus_drift_limits(
    storeys: int, building_type: str = "C1", code_level: str = "moderate"
) -> xr.DataArray:
    """Return the drift ratio at which each damage ``state`` begins.

    The default is a concrete moment frame (C1) designed to a moderate seismic code.
    ``code_level`` is "high", "moderate", "low" or "pre" (no seismic design). ``building_type``
    leaves out Hazus's letter for the height, which ``storeys`` decides:

    - steel: S1 moment frame, S2 braced frame, S3 light frame, S4 with concrete shear walls,
      S5 with unreinforced infill;
    - concrete: C1 moment frame, C2 shear walls, C3 frame with unreinforced infill, PC1 tilt-up
      walls, PC2 precast frame;
    - masonry: RM1 reinforced with flexible floors, RM2 with precast floors, URM unreinforced;
    - W1 light wood frame, W2 commercial wood, MH mobile home.

    Hazus means the building's average drift, so comparing the worst storey's with it is stricter
    than Hazus itself. A brittle frame can still fail below these limits.

    >>> import blastquake as bq
    >>> limits = bq.hazus_drift_limits(2)
    >>> limits.state.values.tolist(), limits.values.tolist()
    (['slight', 'moderate', 'extensive', 'complete'], [0.005, 0.0087, 0.0233, 0.06])
    """
    return _by_state("drift", "1", storeys, building_type, code_level)


def hazus_pga_medians(
    storeys: int, building_type: str = "C1", code_level: str = "moderate"
) -> xr.DataArray:
    """Return the median equivalent peak ground acceleration (g) of each damage ``state``.

    The default is a concrete moment frame (C1) designed to a moderate seismic code;
    :func:`hazus_drift_limits` lists the other types and levels.
    """
    return _by_state("pga", "g", storeys, building_type, code_level)


def _by_state(
    measure: str, unit: str, storeys: int, building_type: str, code_level: str
) -> xr.DataArray:
    if not storeys >= 1:
        raise InputError(f"A building has one or more storeys, not {storeys}.")
    kind = str(building_type).strip().upper()
    level = str(code_level).strip().lower().removesuffix("code").rstrip("-_ ")
    table = files("blastquake.assess").joinpath("hazus.csv").read_text(encoding="utf-8")
    rows = list(csv.DictReader(table.splitlines()))
    for column, wanted in (("building_type", kind), ("code_level", level)):
        known = dict.fromkeys(row[column] for row in rows)
        if wanted not in known:
            advice = f"Choose from: {', '.join(known)}."
            raise InputError(f"Hazus has no {column} '{wanted}' for this building. {advice}")
        rows = [row for row in rows if row[column] == wanted]
    row = [row for row in rows if int(row["from_storeys"]) <= storeys][-1]
    return xr.DataArray(
        [float(row[f"{measure}_{state}"]) for state in DAMAGE_STATES],
        {"state": list(DAMAGE_STATES)},
        attrs={"units": unit, "building_type": kind, "code_level": level},
    )
