"""Incremental dynamic analysis under single shocks and mainshock-aftershock sequences."""

from collections import Counter
from collections.abc import Generator, Iterable, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any, Literal

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from blastquake.arrays import positive
from blastquake.assess.engine_runs import check_sample, engine_of
from blastquake.assess.sequence_run import SHOCKS, SequenceSettings, sequence_run
from blastquake.campaign import Chain, Run, run_campaign
from blastquake.errors import InputError, suggestion
from blastquake.frames.description import Frame, as_frame
from blastquake.frames.engines import Engine
from blastquake.frames.modal import modal_analysis
from blastquake.frames.time_grid import warn_if_too_coarse
from blastquake.plausible import warn, warn_if_unusual
from blastquake.records import Record, spectral_acceleration
from blastquake.records.sequences import ShockSequence, absent_message
from blastquake.store import Result, RunStore, as_store
from blastquake.units import GRAVITY

LOADINGS = ("mainshock", "sequence")

_HIGHEST_USUAL_LEVEL = {"pga": 5.0, "sa": 10.0}  # g
_OTHER_UNITS = {"m/s²": 1 / GRAVITY, "cm/s²": 0.01 / GRAVITY}
_BY_RUN: dict[str, tuple[float | str, dict[str, Any]]] = {  # What a run without it has; attributes
    "fallbacks": (0, {"units": "-"}),
    "restarts": (0, {"units": "-"}),
    "cpu_seconds": (0, {"units": "s", "regression": "ignore"}),
    "key": ("", {"units": "-"}),
    "engine": ("", {"units": "-"}),
    "opensees_key": ("", {"units": "-"}),
    "opensees_difference": (np.nan, {"units": "1", "atol": 0.01}),
}
_BY_STOREY = {
    "peak": "storey_peak_drift",
    "residual": "residual_drift",
    "shear": "shear_ratio",
    "axial": "axial_ratio",
}

Tracer = Generator[float, bool, None]
"""Yields the next intensity, and is sent whether the mainshock collapsed the frame there."""


def fixed_steps(levels: Sequence[float]) -> Tracer:
    """Go through the levels up to the first collapse."""
    for level in levels:
        if (yield level):
            return


def hunt_and_fill(first: float, step: float, runs: int, resolution: float = 0.1) -> Tracer:
    """Trace a curve in ``runs`` analyses, after Vamvatsikos and Cornell.

    Hunt upward in steps that grow by half of ``step``, close in on the collapse until its bracket
    is within ``resolution`` of the last survival, and spend what is left on the widest gaps.
    """
    survived, collapse = [0.0], np.inf
    for count in range(runs):
        top = survived[-1]
        if collapse == np.inf:
            level = top + step * (1 + (count - 1) / 2) if count else first
        elif collapse - top > resolution * top:
            level = top + (collapse - top) / 3
        else:
            widest = int(np.argmax(np.diff(survived)))
            level = (survived[widest] + survived[widest + 1]) / 2
        if (yield level):
            collapse = level
            survived = [other for other in survived if other < level]
        else:
            survived = sorted([*survived, level])


def incremental_dynamic_analysis(
    frames: Frame | str | Path | Sequence[Frame | str | Path],
    records: Record | ShockSequence | Sequence[Record | ShockSequence],
    levels: ArrayLike,
    store: RunStore | str | Path,
    *,
    measure: Literal["pga", "sa"] = "pga",
    tracing: Literal["steps", "hunt-and-fill"] = "steps",
    settings: SequenceSettings | None = None,
    engine: Engine = "auto",
    check_runs: int | None = None,
    **campaign: Any,
) -> xr.Dataset:
    """Scale each record or sequence to rising intensities, and return the storey drift ratios.

    ``levels`` (g) are the mainshock's peak acceleration, or with ``measure="sa"`` its 5%-damped
    spectral acceleration at the frame's first period. ``hunt-and-fill`` starts with the first two
    levels and spends as many runs as there are levels. ``campaign`` takes ``jobs``, ``scheduler``
    and ``progress``, as :func:`blastquake.campaign.run_campaign` does.

    ``intensity`` is by building, record and level. ``peak_drift`` and ``status`` add ``loading``:
    the mainshock alone, or the whole sequence. ``storey_peak_drift`` and ``residual_drift`` add
    ``shock`` and ``storey``. A level above a collapse in the mainshock is ``skipped``. The drift
    of a run that stopped early is the peak up to then. ``shear_ratio`` and ``axial_ratio``, also by
    shock and storey, reach 1 where a concrete column fails; see ``count_as_collapse``.

    ``engine`` is as for :func:`blastquake.response_history`, and the variable of that name says
    which gave each result. A seeded sample of ``check_runs`` compiled runs is repeated in
    OpenSees: by default one in 200, and at most six. ``opensees_difference`` holds their relative
    differences in peak drift, and a large one raises a warning.

    ``store`` keeps the finished runs. Give a folder that lasts, and they are not computed again.

    >>> import blastquake as bq
    >>> from tempfile import TemporaryDirectory
    >>> frame = bq.load_frame(bq.project_root() / "examples/tutorial/frame.toml")
    >>> record = bq.p695_record("KOBE/NIS090")
    >>> with TemporaryDirectory() as store:
    ...     ida = bq.incremental_dynamic_analysis(
    ...         frame, record, [0.2, 0.4], store, check_runs=0, jobs=1, progress=False
    ...     )
    >>> ida.peak_drift.squeeze().round(3).values.tolist()
    [0.004, 0.013]
    """
    buildings = [as_frame(frame) for frame in _listed(frames)]
    sequences, store = [_as_sequence(record) for record in _listed(records)], as_store(store)
    for name in campaign.keys() - {"jobs", "scheduler", "progress"}:
        known = ["measure", "tracing", "settings", "engine", "check_runs", "jobs", "scheduler"]
        raise InputError(f"There is no option '{name}'. {suggestion(name, [*known, 'progress'])}")
    if check_runs is not None and (not isinstance(check_runs, int) or check_runs < 0):
        raise InputError(f"check_runs must be a whole number, 0 or more, not {check_runs!r}.")
    steps = np.atleast_1d(positive("An intensity level", levels)).tolist()
    if not (buildings and sequences and steps) or steps != sorted(set(steps)):
        raise InputError("Give one or more frames, records and levels, with the levels rising.")
    if measure not in ("pga", "sa") or tracing not in ("steps", "hunt-and-fill"):
        raise InputError(
            "The measure is 'pga' or 'sa', and the tracing 'steps' or 'hunt-and-fill'."
        )
    usual = (0.0, _HIGHEST_USUAL_LEVEL[measure])
    warn_if_unusual("The highest intensity level", steps[-1], "g", usual, _OTHER_UNITS)
    settings = settings or SequenceSettings()
    if not isinstance(settings, SequenceSettings):
        raise InputError("Give settings as SequenceSettings(stepping=..., modelling=...).")
    missing = absent_message(sequences)
    if measure == "sa" and missing:
        raise InputError(missing)
    periods = [_sway_period(frame, engine) if measure == "sa" else 0.0 for frame in buildings]
    traces: dict[tuple[int, int], dict[float, Result]] = {}

    def run_at(building: int, record: int, pga: float, engine: Engine) -> Run:
        run = sequence_run(buildings[building], sequences[record], pga, settings, engine=engine)
        return replace(run, missing=run.missing and missing)

    def chain(building: int, record: int) -> Chain:
        trace, to_pga = traces[building, record], 1.0
        if measure == "sa" and isinstance(shock := sequences[record].mainshock, Record):
            to_pga = shock.pga / spectral_acceleration(shock, periods[building])
        tracer = fixed_steps(steps)
        if tracing == "hunt-and-fill":
            tracer = hunt_and_fill(steps[0], np.diff([0, *steps[:2]])[-1], len(steps))
        level: float | None = next(tracer)
        while level is not None:
            inputs = (building, record, level * to_pga)
            run = run_at(*inputs, engine)
            result = yield run
            trace[level] = {**result, "engine": engine_of(result), "key": run.key, "inputs": inputs}
            level = _send(tracer, result.get("mainshock", {}).get("status") == "collapsed")
        if tracing == "steps":
            trace |= {level: {"status": "skipped"} for level in steps[len(trace) :]}

    traces |= {pair: {} for pair in product(range(len(buildings)), range(len(sequences)))}
    chains = [chain(*pair) for pair in traces]
    computed = run_campaign(chains, store, runs_per_chain=len(steps), **campaign)
    results = [result for trace in traces.values() for result in trace.values()]
    shortest = min((result["period"] for result in results if "period" in result), default=np.nan)
    warn_if_too_coarse(settings.stepping.step, shortest)

    _warn_of_unfinished_runs(results)
    _warn_of_failed_columns(results)

    def reference(index: int) -> Run:
        building, record, pga = results[index]["inputs"]
        return run_at(building, record, pga, "opensees")

    checks = check_sample(results, reference, _peak_drift, store, check_runs, **campaign)
    for index, (key, difference) in checks.items():
        results[index] |= {"opensees_key": key, "opensees_difference": difference}
    return _dataset(buildings, sequences, traces, len(steps)).assign_attrs(
        measure=measure, collapse_drift=settings.stepping.collapse_drift, computed_runs=computed
    )


def _listed(items: Any) -> list[Any]:
    single = isinstance(items, Frame | str) or not isinstance(items, Iterable)
    return [items] if single else list(items)


def _as_sequence(record: Record | ShockSequence) -> ShockSequence:
    if not isinstance(record, Record | ShockSequence):
        raise InputError(
            f"Each record must be a Record or a ShockSequence, not {record!r:.60}. Read files "
            "with read_records(path)."
        )
    return ShockSequence(record.name, record) if isinstance(record, Record) else record


def _warn_of_unfinished_runs(results: list[Result]) -> None:
    counts = Counter(result["status"] for result in results)
    kinds = [f"{counts[s]} {s}" for s in ("not converged", "crashed", "timed out") if counts[s]]
    if kinds:
        warn(
            f"Some runs have no end: {', '.join(kinds)}. drift_curves counts them as collapses "
            "unless it is given unconverged='survival'. Repeat the call to retry any that crashed "
            "or timed out."
        )


def _warn_of_failed_columns(results: list[Result]) -> None:
    failed = sum(
        any(max(result.get(shock, {}).get("shear", [0])) >= 1 for shock in SHOCKS)
        for result in results
        if result["status"] == "completed"
    )
    if failed:
        warn(
            f"Columns fail in shear in {failed} of the runs that are marked completed. The model "
            "does not weaken for this: use count_as_collapse before fitting a fragility curve."
        )


def _peak_drift(result: Result) -> float:
    return float(max(max(result[shock]["peak"]) for shock in SHOCKS if shock in result))


def _sway_period(frame: Frame, engine: Engine) -> float:
    """Return the planar model's first period, rounded so that machines agree on the scale."""
    return round(modal_analysis(frame, 1, engine=engine)["period"].item(), 3)


def _send(tracer: Tracer, collapsed: bool) -> float | None:
    try:
        return tracer.send(collapsed)
    except StopIteration:
        return None


def _labels(names: list[str], fallback: str) -> list[str]:
    """Return the names, numbered where they are blank or repeated."""
    return [
        name if name and names.count(name) == 1 else f"{name or fallback} ({number})"
        for number, name in enumerate(names, start=1)
    ]


def _dataset(
    frames: list[Frame],
    sequences: list[ShockSequence],
    traces: dict[tuple[int, int], dict[float, Result]],
    levels: int,
) -> xr.Dataset:
    shape, storeys = (len(frames), len(sequences), levels), max(len(f.storeys) for f in frames)
    intensity, status = np.zeros(shape), np.full((*shape, 2), "", "U13")
    by_run = {
        name: np.full(shape, blank, "U24" if blank == "" else float)
        for name, (blank, _) in _BY_RUN.items()
    }
    by_storey = {name: np.full((*shape, 2, storeys), np.nan) for name in _BY_STOREY}
    for pair, trace in traces.items():
        for position, (level, result) in enumerate(sorted(trace.items())):
            at = (*pair, position)
            intensity[at] = level
            for name in by_run.keys() & result.keys():
                by_run[name][at] = result[name]
            status[at] = result.get("mainshock", result)["status"], result["status"]
            for index, shock in enumerate(SHOCKS):
                for name, array in by_storey.items():
                    values = result.get(shock, {}).get(name, [])
                    array[at][index, : len(values)] = values
    so_far = np.fmax.accumulate(np.fmax.reduce(by_storey["peak"], axis=-1), axis=-1)
    dims, ratio = ("building", "record", "level"), {"units": "1"}
    dataset = xr.Dataset(
        {
            "intensity": (dims, intensity, {"units": "g"}),
            "peak_drift": ((*dims, "loading"), so_far, ratio),
            "status": ((*dims, "loading"), status, {"units": "-"}),
            **{
                _BY_STOREY[name]: ((*dims, "shock", "storey"), values, ratio)
                for name, values in by_storey.items()
            },
            **{name: (dims, by_run[name], attrs) for name, (_, attrs) in _BY_RUN.items()},
        },
        coords={
            "building": _labels([frame.name for frame in frames], "frame"),
            "record": _labels([sequence.name for sequence in sequences], "record"),
            "loading": list(LOADINGS),
            "shock": list(SHOCKS),
            "storey": ("storey", np.arange(1, storeys + 1), {"units": "-"}),
        },
    )
    if all(sequence.aftershock is None for sequence in sequences):
        return dataset.isel(loading=[0], shock=[0])
    return dataset
