"""Records from ObsPy: its traces, and the seismological formats that it reads."""

import glob
import io
import os
import re
import warnings
from collections import Counter
from typing import Any

import numpy as np

from blastquake.errors import InputError
from blastquake.plausible import warn
from blastquake.records.channel import Channel
from blastquake.records.headers import refuse_other_kind
from blastquake.records.record import Record
from blastquake.tables.statements import Stated
from blastquake.tables.unit_names import unit_factor
from blastquake.units import GRAVITY

OBSPY_TEXT = re.compile(r"\A(TIMESERIES \S+_|DELTA: )|^(WID[12] |XW01)|(-12345\.0*\s+){3}", re.M)
"""How ObsPy's text formats begin: SLIST and TSPAIR, SH ASCII, GSE, and alphanumeric SAC."""

_SAC_KINDS = {6: "displacement", 7: "velocity"}
_BEYOND_ANY_GROUND = 20 * GRAVITY


def record_from_trace(trace: Any, units: str | None = None, scale: float | None = None) -> Record:
    """Return an ObsPy or gmprocess trace of acceleration as a record.

    The unit is known after ``trace.remove_response(output="ACC")``, and for gmprocess's traces.
    Otherwise give ``units``. Raw counts also need ``scale``, the acceleration of one count in
    those units, which is one over the instrument's sensitivity.
    """
    if not (hasattr(trace, "stats") and hasattr(trace, "data")):
        raise InputError(f"Give one ObsPy trace, such as stream[0], not {type(trace).__name__}.")
    source = f"Trace {trace.id}"
    channel = _channel(trace, source, units, scale)
    return channel.to_record(source, trace.id.strip("."), None, units, scale)


def read_with_obspy(
    content: bytes, source: str, units: str | None, scale: float | None
) -> list[Channel]:
    """Return the channels of a file in a format that ObsPy detects, or else none."""
    try:
        import obspy
    except ImportError:
        raise InputError(
            f"{source} is binary, or in a seismological format. To read miniSEED, SAC and their "
            "like, install ObsPy, the extra blastquake[seismic]: python -m pip install obspy. "
            "Or export it as plain text."
        ) from None
    if b"obspy.core.stream" in content[:100]:  # A pickle, which would run code when loaded.
        return []
    # Some formats keep their samples in a second file, which ObsPy finds by the first one's name.
    file = glob.escape(os.path.abspath(source)) if os.path.isfile(source) else io.BytesIO(content)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            stream = obspy.read(file, check_compression=False)
        except Exception as error:  # Each of ObsPy's readers has errors of its own.
            if isinstance(error, TypeError):
                return []
            reason = " ".join(str(error).split())[:200]
            raise InputError(f"{source} is damaged or truncated. ObsPy says: {reason}") from None
    for message in {str(item.message) for item in caught if issubclass(item.category, UserWarning)}:
        warn(f"{source}: ObsPy says: {message}")
    for name, pieces in Counter(trace.id for trace in stream if trace.stats.channel).items():
        if pieces > 1:
            raise InputError(
                f"{source} holds {name} in {pieces} pieces, with gaps or overlaps. Merge them in "
                "ObsPy, and pass the trace to blastquake.records.record_from_trace."
            )
    return [_channel(trace, source, units, scale) for trace in stream]


def _channel(trace: Any, source: str, units: str | None, scale: float | None) -> Channel:
    if np.ma.is_masked(trace.data):
        raise InputError(f"{source} has gaps. Fill them, as stream.merge(fill_value=...) does.")
    if trace.data.dtype.kind not in "iuf" or not np.isfinite(trace.data).all():
        raise InputError(f"{source} holds text, NaN or infinity among its samples. Cut it out.")
    values = np.asarray(trace.data, dtype=np.float64)
    unit = _stated_unit(trace.stats, source)
    peak = np.abs(values).max(initial=0)
    # Counts are whole numbers, until a mean is removed; then only their size betrays them.
    large = peak * (unit_factor(str(units), "acceleration") or 0) > _BEYOND_ANY_GROUND
    if (
        not unit_factor(unit, "acceleration")
        and peak
        and (large or (values == np.round(values)).all())
    ):
        unit = "counts"
    if unit in ("", "counts") and (units or scale) and trace.stats.channel[1:2] == "H":
        warn(f"{source}: channel {trace.stats.channel} is a seismometer's, and may hold velocity.")
    stated = Stated((unit,) if unit else ())
    return Channel.of(values, float(trace.stats.delta), stated, trace.stats.channel)


def _stated_unit(stats: Any, source: str) -> str:
    """Return the unit that a trace's history or header gives; refuse other quantities."""
    history = " ".join(stats.get("processing", []))
    standard = stats.get("standard", {})  # gmprocess's, which it keeps up to date.
    if standard.get("units"):
        refuse_other_kind(standard.get("units_type") or "", source)
        unit = standard["units"]
    elif output := re.findall(r"remove_response\(.*?output=\W*(ACC|VEL|DISP)", history, re.I):
        steps = ["DISP", "VEL", "ACC"].index(output[-1].upper())
        steps += history.count("differentiate(") - history.count("integrate(")
        unit = {0: "m", 1: "m/s", 2: "m/s2"}.get(steps, "m")
    elif "remove_sensitivity(" in history and stats.channel[1:2] == "N":
        unit = "m/s" if "integrate(" in history else "m/s2"
    elif "differentiate(" in history:
        unit = ""
    else:
        refuse_other_kind(_SAC_KINDS.get(stats.get("sac", {}).get("idep"), ""), source)
        unit = stats.get("ascii", {}).get("unit", "")
    refuse_other_kind(f"({unit})", source)
    return str(unit)
