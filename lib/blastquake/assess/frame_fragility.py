"""A frame's fragility in one call: what each record takes to damage it, and how it collapses."""

import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral
from pathlib import Path
from typing import Any, Literal

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from blastquake.arrays import positive
from blastquake.assess.brittle_collapse import check_failure, count_as_collapse
from blastquake.assess.capacities import fit_capacities, record_capacities
from blastquake.assess.collapse_tracing import trace_collapse
from blastquake.assess.engine_runs import LARGE_DIFFERENCE
from blastquake.assess.fragility import confidence_band
from blastquake.assess.hazus import DAMAGE_STATES, hazus_drift_limits
from blastquake.errors import InputError
from blastquake.frames.description import Frame, as_frame
from blastquake.frames.time_grid import Stepping
from blastquake.records import Record
from blastquake.records.sequences import ShockSequence, absent_message
from blastquake.store import RunStore, as_store
from blastquake.summaries import Table, sized, summarised

STATES = (*DAMAGE_STATES, "collapse")
FEWEST_RECORDS, FEWEST_RUNS = 3, 8

MODES = {
    "shear": "shear failure of columns",
    "axial": "axial failure of columns",
    "sway": "sideways collapse",
    "unfinished": "an analysis that did not finish",
    "none": "no collapse",
}
"""How a record's curve can end."""

_RESAMPLES = 500
_FEW_RECORDS, _WIDE_BRACKET = 11, 0.2


def count_records(number: int) -> str:
    """Return "1 record", "2 records" and so on."""
    return f"{number} record{'s' * (number != 1)}"


@summarised(
    {
        "records": lambda result: result.records.sizes["record"],
        "ida.period": "s",
        "governing": lambda result: "{}, storey {}, in {} of them".format(*result.governing),
    }
)
@dataclass(frozen=True, eq=False)
class FrameFragility:
    """The results of :func:`frame_fragility`. Every intensity is Sa(T1), in g.

    ``ida`` has the runs, with failed columns marked as collapses. ``records`` has each record's
    ``capacity`` by ``state``, which is only a lower bound where ``reached`` is false, and its
    collapse's ``mode``, ``failed_storey`` and ``bracket``. ``fit`` has each state's ``median``,
    ``dispersion`` and the median's 90% ``band``, and ``resampled`` the fits behind that band.
    """

    ida: xr.Dataset
    records: xr.Dataset
    fit: xr.Dataset
    resampled: xr.Dataset

    @property
    def governing(self) -> tuple[str, int, int]:
        """The commonest mode of collapse, its commonest storey, and how many records have both.

        If no record collapses the frame, the storey is the one that most often drifts most.
        """
        ends = zip(self.records["mode"].values, self.records["failed_storey"].values, strict=True)
        pairs = [(str(mode), int(storey)) for mode, storey in ends]
        pairs = [pair for pair in pairs if pair[0] != MODES["none"]] or pairs
        mode = Counter(mode for mode, _ in pairs).most_common(1)[0][0]
        storey, count = Counter(s for m, s in pairs if m == mode).most_common(1)[0]
        return mode, storey, count

    @property
    def cautions(self) -> list[str]:
        """What makes these results less sure than usual, whatever the frame."""
        records, found = self.records, []
        if (total := records.sizes["record"]) < _FEW_RECORDS:
            found.append(
                f"With {count_records(total)}, the answer is rough and any band is too narrow. "
                f"A curve needs at least {FEWEST_RECORDS}, and 20 or more are usual."
            )
        if unfinished := int((records["mode"] == MODES["unfinished"]).sum()):
            found.append(
                f"Under {count_records(unfinished)} an analysis did not finish. That is counted "
                "as a collapse, although it may be the solver's failure and not the frame's."
            )
        if wide := int((records["bracket"] > _WIDE_BRACKET).sum()):
            found.append(
                f"The collapse under {count_records(wide)} is located no closer than "
                f"{_WIDE_BRACKET:.0%}. Give more runs to each record."
            )
        if records["mode"].isin([MODES["sway"], MODES["none"]]).any():
            found.append(
                "Unless its columns are heavily loaded, the model loses strength later than tested "
                "members do, so a real frame would collapse sideways sooner. The lighter "
                "states of damage depend less on this."
            )
        return found

    def to_dataset(self) -> xr.Dataset:
        """Return the runs, the records' capacities and the fit as one dataset."""
        kept = ["intensity", "peak_drift", "status", "storey_peak_drift"]
        runs = self.ida[[*kept, "shear_ratio", "axial_ratio"]]
        return xr.merge([runs, self.records, self.fit], combine_attrs="override")

    def _alerts(self) -> list[str]:
        runs = self.ida.isel(loading=-1)
        sheared = (runs["shear_ratio"] >= 1) & (runs["status"] == "completed")
        early = "Columns fail in shear before the collapse, so these results are too favourable."
        differs = (abs(self.ida["opensees_difference"]) > LARGE_DIFFERENCE).any()
        unlike = "OpenSees disagrees with the compiled engine in a run that it repeated."
        return [early] * bool(sheared.any()) + [unlike] * bool(differs) + self.cautions

    def _tables(self) -> list[Table]:
        fit = self.fit.assign(reached=self.records["reached"].sum("record"))
        units = {"drift_limit": "", "median": "g", "band": "g", "dispersion": "", "reached": ""}
        rows = [
            [
                state,
                *(sized(fit[key].sel(state=state).values.tolist(), units[key]) for key in units),
            ]
            for state in STATES
        ]
        return [Table("fit, in Sa(T1)", ["state", *units], rows)]


def damage_limits(
    frame: Frame, building_type: str = "", code_level: str = "", drifts: ArrayLike = ()
) -> xr.DataArray:
    """Return the storey drift ratio at which each of the four damage states begins.

    They are ``drifts`` if given, and otherwise Hazus's. The type defaults to a moment frame of the
    ground storey's material (C1 or S1), at the moderate code level. With infills in every storey it
    is an infilled frame (C3 or S5), at the low level, which is the highest that Hazus has for them.
    """
    if np.size(drifts):
        values = np.ravel(positive("A drift limit", drifts))
        rising = (np.diff([*values, Stepping().collapse_drift]) > 0).all()
        if len(values) != len(DAMAGE_STATES) or not rising:
            raise InputError(
                "Give four rising drift limits, as ratios under 0.1, such as 0.004, 0.008, 0.02, "
                "0.05."
            )
        return xr.DataArray(values, {"state": list(DAMAGE_STATES)}, attrs={"units": "1"})
    bare, infilled = ("C1", "C3")
    if frame.sections[frame.storeys[0].column].kind == "steel":
        bare, infilled = ("S1", "S5")
    kind = building_type or (infilled if all(s.infill for s in frame.storeys) else bare)
    level = code_level or ("low" if kind.strip().upper() in ("C3", "S5", "URM") else "moderate")
    return hazus_drift_limits(len(frame.storeys), kind, level)


def frame_fragility(
    frame: Frame | str | Path,
    records: Sequence[Record | ShockSequence],
    store: RunStore | str | Path,
    *,
    limits: xr.DataArray | None = None,
    failure: Literal["shear", "axial"] = "shear",
    runs: int = 12,
    check_runs: int = 1,
    **campaign: Any,
) -> FrameFragility:
    """Scale each record until the frame collapses, and fit a fragility curve to each state.

    A collapse is a storey drift of 10%, the ``failure`` of a concrete column, or a run that cannot
    finish. It also counts as reaching every damage state, whose drift ``limits`` default to
    :func:`damage_limits`. The levels and the time step follow from the frame. Each record gets
    ``runs`` analyses, at up to 10 g. A sequence is scaled by its mainshock, and judged as a whole.

    A state that fewer than three records reach, or fewer than half, has NaN for its fit.
    ``check_runs`` runs are repeated in OpenSees. ``campaign`` takes ``jobs``, ``scheduler`` and
    ``progress``.

    Each curve is Φ(ln(Sa / median) / dispersion), with Sa(T1) in g. Three records keep this example
    quick, but an assessment needs twenty or more, and a store that lasts.

    >>> import blastquake as bq
    >>> from tempfile import TemporaryDirectory
    >>> frame = bq.load_frame(bq.project_root() / "examples/frames/open_ground_storey.toml")
    >>> records, quick = bq.p695_records()[:6:2], {"runs": 8, "check_runs": 0, "jobs": 1}
    >>> with TemporaryDirectory() as store:
    ...     result = bq.frame_fragility(frame, records, store, progress=False, **quick)
    >>> result.governing
    ('shear failure of columns', 1, 3)
    >>> print(f"{result.fit['median'].sel(state='collapse'):.1f} g")
    0.5 g
    """
    frame = as_frame(frame)
    limits = damage_limits(frame) if limits is None else limits
    limits = damage_limits(frame, drifts=limits).assign_attrs(getattr(limits, "attrs", {}))
    sequences = _as_sequences(records)
    check_failure(failure)
    if not isinstance(runs, Integral) or runs < FEWEST_RUNS:
        raise InputError(f"Give each record {FEWEST_RUNS} or more runs, not {runs!r}.")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Columns fail in shear in")  # They are counted below.
        inputs = (frame, sequences, limits.values.tolist(), failure, runs, as_store(store))
        ida = trace_collapse(*inputs, check_runs, **campaign)
    by_record = record_outcomes(ida, limits, failure)
    fit, resampled = fit_outcomes(by_record)
    return FrameFragility(
        count_as_collapse(ida, failure).assign_attrs(failure=failure),
        by_record,
        fit.assign(drift_limit=limits.reindex(state=list(STATES))),
        resampled,
    )


def _as_sequences(records: Sequence[Record | ShockSequence]) -> list[ShockSequence]:
    listed = list(records) if isinstance(records, list | tuple) else [records]
    sequences = [ShockSequence(r.name, r) if isinstance(r, Record) else r for r in listed]
    checked = [each for each in sequences if isinstance(each, ShockSequence)]
    if not checked or len(checked) < len(listed):
        raise InputError("Give a list of records or sequences, as read_records(path) returns.")
    if len({len(sequence.shocks) for sequence in checked}) > 1:
        raise InputError("Give every record an aftershock, or none of them.")
    if missing := absent_message(checked):
        raise InputError(missing)
    return checked


def record_outcomes(ida: xr.Dataset, limits: xr.DataArray, failure: str) -> xr.Dataset:
    """Return the ``records`` of :class:`FrameFragility`, from one frame's unmarked runs.

    These are :func:`blastquake.record_capacities`, but a record reaches every state by the time
    that it collapses the frame.
    """
    runs = ida.isel(loading=-1, drop=True)
    ends = [_end(runs.sel(record=name), failure) for name in ida["record"].values]
    level, mode, storey, bracket = (
        xr.DataArray(list(column), {"record": ida["record"].values})
        for column in zip(*ends, strict=True)
    )
    by_drift = record_capacities(runs, limits).reindex(
        state=list(STATES), fill_value={"capacity": np.inf, "reached": False}
    )
    return xr.Dataset(
        {
            "capacity": by_drift["capacity"].clip(max=level).assign_attrs(units="g"),
            "reached": by_drift["reached"] | (mode != MODES["none"]),
            "mode": mode,
            "failed_storey": storey.assign_attrs(units="-"),
            "bracket": bracket.assign_attrs(units="1"),
        }
    )


def _end(runs: xr.Dataset, failure: str) -> tuple[float, str, int, float]:
    """Return the level, mode, storey and bracket of a record's first collapse, or last run.

    The collapse lies midway in its bracket.
    """
    status = runs["status"].to_numpy()
    drift, ratio = (
        runs[name].max("shock").fillna(0).to_numpy()
        for name in ("storey_peak_drift", f"{failure}_ratio")
    )
    fell = (status != "completed") | (ratio.max(axis=1) >= 1)
    last = int(fell.argmax()) if fell.any() else len(fell) - 1
    below, above = np.r_[0.0, runs["intensity"][: last + 1]][-2:]
    if not fell.any():
        return above, MODES["none"], int(drift[last].argmax()) + 1, np.nan
    mode, by_storey = "sway" if status[last] == "collapsed" else "unfinished", drift[last]
    if ratio[last].max() >= 1:
        mode, by_storey = failure, ratio[last]
    return (below + above) / 2, MODES[mode], int(by_storey.argmax()) + 1, 1 - below / above


def fit_outcomes(by_record: xr.Dataset) -> tuple[xr.Dataset, xr.Dataset]:
    """Return each state's :func:`blastquake.fit_capacities` with its band, and its resamples."""
    count = by_record.sizes["record"]
    capacities = by_record[["capacity", "reached"]].drop_vars("record", errors="ignore")
    enough = capacities["reached"].sum("record") >= max(FEWEST_RECORDS, count / 2)
    # The seed is fixed, so that two analyses of one set of records have the same draws.
    times_drawn = np.random.default_rng(0).multinomial(count, [1 / count] * count, _RESAMPLES)
    draws = [np.repeat(np.arange(count), row) for row in times_drawn]
    redrawn = capacities.isel(record=xr.DataArray(draws, dims=("resample", "record")))
    fit, resampled = (fit_capacities(each).where(enough) for each in (capacities, redrawn))
    resampled = resampled.transpose("state", "resample")
    return fit.assign(band=confidence_band(resampled["median"]).assign_attrs(units="g")), resampled
