"""The words of a frame's assessment, as Markdown."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from blastquake.assess.fragility import confidence_band, exceedance_probability
from blastquake.assess.frame_blast import FrameBlast
from blastquake.assess.frame_fragility import MODES, FrameFragility, count_records
from blastquake.frames.description import Frame
from blastquake.study.display import short_number
from blastquake.study.sheet import as_text
from blastquake.units import KN, MM


def _storeys(numbers: Iterable[int]) -> str:
    listed = [str(number) for number in numbers]
    if len(listed) == 1:
        return f"storey {listed[0]}"
    return f"storeys {', '.join(listed[:-1])} and {listed[-1]}"


def _g(value: xr.DataArray | float) -> str:
    return f"{short_number(float(value), 2)} g"


def _column_kinds(frame: Frame) -> set[str]:
    names = {s.exterior_column or s.column for s in frame.storeys}
    names |= {s.column for s in frame.storeys if len(frame.bays) > 1}
    return {frame.sections[name].kind for name in names}


def collapse(result: FrameFragility) -> str:
    """Return the intensity of collapse, or what is known of it where there is no fit."""
    fit, records = (part.sel(state="collapse") for part in (result.fit, result.records))
    fallen, total = records["capacity"][records["reached"]], records.sizes["record"]
    if fit["median"].notnull():
        low, high = fit["band"].to_numpy()
        band = f" (90% band: {_g(low)} to {_g(high)})" if np.isfinite(low) else ""
        return f"The median intensity of collapse is **Sa(T1) = {_g(fit['median'])}**{band}."
    if not fallen.size:
        top = _g(records["capacity"].min())
        return f"**The model does not collapse under any record, up to Sa(T1) = {top}.**"
    return (
        f"The frame collapses under {fallen.size} of {count_records(total)}, first at "
        f"**Sa(T1) = {_g(fallen.min())}**. No curve of collapse can be fitted to that."
    )


def failure_mode(result: FrameFragility) -> str:
    """Return the governing storey and mode, and the other ways in which the records end."""
    mode, storey, count = result.governing
    total = result.records.sizes["record"]
    share = f"under {count} of {count_records(total)}"
    if mode == MODES["none"]:
        return f"At the highest level, **storey {storey}** drifts most, {share}."
    text = f"What governs is **{mode}, in storey {storey}**, {share}."
    modes = Counter(result.records["mode"].values.tolist())
    modes[mode] -= count
    rest = [
        f"{name}{' in another storey' * (name == mode)} ({number})"
        for name, number in modes.most_common()
        if number
    ]
    return f"{text} The rest end in: {', '.join(rest)}." if rest else text


def column_failure(frame: Frame, result: FrameFragility) -> str:
    """Say how the failure of columns enters the answer."""
    kinds, sentences = _column_kinds(frame), []
    if "rc" in kinds and result.ida.failure == "shear":
        seen = (result.records["mode"] == MODES["shear"]).any()
        sentences.append(
            "**Column failure counts as collapse:** a record's curve ends when the first concrete "
            "column fails in shear." + ("" if seen else " No record's curve ended in that way.")
        )
    elif "rc" in kinds:
        runs = result.ida.isel(loading=-1)
        sheared = (runs["shear_ratio"].max(["shock", "storey"]) >= 1) & (runs.status == "completed")
        sentences.append("**Column failure counts as collapse** once a column drops its load.")
        if count := int(sheared.any("level").sum()):
            sentences.append(
                f"**Columns fail in shear before the collapse under {count_records(count)}.** "
                "The model does not weaken for this, so the answer is too favourable."
            )
    if "steel" in kinds:
        sentences.append(
            "**Steel columns are not checked for failure** in the earthquake. The model has no "
            "buckling of plates or out of its plane, and no fracture, so it overstates the "
            "intensity of collapse."
        )
    return " ".join(sentences)


def soft_storeys(storeys: xr.Dataset) -> str:
    """Name the soft storeys."""
    if storeys.sizes["storey"] == 1:
        return "With one storey, there is no soft storey to look for."
    sentences = []
    for name in ("extremely soft", "soft"):
        if numbers := storeys["storey"][storeys["storey_class"] == name].values.tolist():
            verb = "is" if len(numbers) == 1 else "are"
            sentences.append(f"{_storeys(numbers).capitalize()} {verb} **{name}**.")
    return " ".join(sentences) or "No storey is soft, by its initial stiffness."


def strength(curve: xr.Dataset) -> str:
    """Return the pushover's peak force, up to any failure of a column, and how it ended."""
    failed = (curve["shear_ratio"].max("storey") >= 1).to_numpy()
    last = int(failed.argmax()) if failed.any() else curve.sizes["step"] - 1
    if not last:
        return "The pushover analysis did not converge in its first step."
    shear, roof = curve["base_shear"][: last + 1], float(curve["roof_displacement"][last])
    peak, where = float(shear.max()), f"a roof displacement of {short_number(roof / MM)} mm"
    text = (
        f"Pushed sideways, the frame carries {short_number(peak / KN)} kN, which is "
        f"{peak / curve.weight:.0%} of its weight."
    )
    if failed.any():
        storey = int(curve["shear_ratio"][last].idxmax())
        return f"{text} A column of storey {storey} fails in shear at {where}."
    if shear[-1] == peak:
        text += f" The force is still rising where the curve ends, at {where}."
    if curve.status != "completed":
        text += f" The analysis did not converge beyond {where}."
    return text


def at_site(result: FrameFragility, level: float) -> str:
    """Return each fitted state's probability at this spectral acceleration (g)."""
    chances = exceedance_probability(result.fit, level).squeeze("intensity")
    parts = []
    for state, chance in zip(chances["state"].values, chances.values, strict=True):
        words = "under 1%" if chance < 0.01 else "over 99%" if chance > 0.99 else f"{chance:.0%}"
        name = state if state == "collapse" else f"{state} damage"
        parts.append(f"{name} {'not fitted' if np.isnan(chance) else words}")
    return (
        f"At Sa(T1) = {level:g} g, the chance of reaching each state is: {', '.join(parts)}. These "
        "hold the scatter of the records and no error of the model, so small ones are understated."
    )


def aftershocks(alone: FrameFragility, both: FrameFragility) -> str:
    """Compare the median of collapse with and without aftershocks, on the same resamples."""
    fits, resamples = (
        getattr(both, part)["median"].sel(state="collapse")
        / getattr(alone, part)["median"].sel(state="collapse")
        for part in ("fit", "resampled")
    )
    if fits.isnull():
        return f"With aftershocks: {collapse(both)}"
    low, high = confidence_band(resamples).to_numpy() - 1
    band = f" (90% band: {low:+.0%} to {high:+.0%})" if np.isfinite(low) else ""
    median = _g(both.fit["median"].sel(state="collapse"))
    return (
        f"With aftershocks, the mainshock's median intensity of collapse is **{median}**, a change "
        f"of {float(fits) - 1:+.0%}{band}."
    )


def blast(result: FrameBlast) -> str:
    """Return the verdict on a blast."""
    mass, distance = result.charge.charge_mass, result.charge.standoff
    return (
        f"Under {mass:.4g} kg of TNT at {distance:.4g} m, with no factor of safety: "
        f"**{result.verdict}**. {as_text(result.summary())}"
    )


def batch_line(values: Mapping[str, Any]) -> dict[str, str]:
    """Return what a batch's report shows of a frame, from the single values of its dataset."""
    median, mode = values["collapse_median_g"], values["governing_mode"]
    storey, under_blast = values["governing_storey"], values["blast_verdict"]
    verdict = f"median collapse at {_g(median)}" if np.isfinite(median) else "no curve of collapse"
    governing = f"{mode}, in storey {storey}" if mode != MODES["none"] else "no record collapses it"
    if under_blast != "not asked":
        governing += f"; blast: {under_blast}"
    return {"member": values["frame"], "verdict": verdict, "governing": governing}


def cautions(frame: Frame, result: FrameFragility) -> list[str]:
    """Return what makes this answer less sure than usual."""
    found = result.cautions
    if "rc" in _column_kinds(frame):
        found.append(
            "The check of concrete columns misses some of the shear failures that follow yield in "
            "tests, so a real column may fail sooner."
        )
    if "rc" in _column_kinds(frame) and not frame.bond_slip:
        found.append("The frame has no bar slip, so it is stiffer than tested ones. Set bond_slip.")
    if frame.transverse_bays:
        found.append(
            f"The model is the mean of {frame.frame_lines} frame lines, shaken along x. Sway along "
            "y, and twist from any eccentricity of the mass, are not assessed."
        )
    if any(storey.infill for storey in frame.storeys):
        found.append("The shear that an infill puts on the ends of its columns is not checked.")
    return found


def limits_source(limits: xr.DataArray) -> str:
    """Say where the drift limits come from."""
    if "building_type" not in limits.attrs:
        return "The drift limits are those that were given."
    return (
        f"The drift limits are those of Hazus, the US method for estimating losses, for type "
        f"{limits.building_type} at its {limits.code_level}-code level. Hazus means a building's "
        "average drift, so holding the worst storey to them is stricter than Hazus itself. A "
        "brittle frame can still fail below them."
    )
