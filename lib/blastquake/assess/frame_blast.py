"""A charge in front of a frame: each storey's load, the front columns' check, and the sway."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import hypot, inf, isclose
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from blastquake.assess.charge import Charge
from blastquake.assess.check import MemberCheck, check_member
from blastquake.assess.frame_face import Face, line_shares, line_widths, storey_pulses
from blastquake.errors import InputError
from blastquake.frames.description import Frame, as_frame
from blastquake.frames.engines import Engine
from blastquake.frames.history import response_history
from blastquake.frames.modal import modal_analysis
from blastquake.frames.problem import StoreyPulse
from blastquake.frames.time_grid import Stepping
from blastquake.members.description import OneWayMember
from blastquake.plausible import warn
from blastquake.summaries import ItemTuple, Table, sized, summarised

Length = float | str
_VERDICTS = ("pass", "fail", "outside scope")
_MOST_DRIFT = 1 / 25  # For a steel frame, by Table 5-8 of UFC 3-340-02.
_COLUMNS = {
    "Storey": ("storey", ""),
    "Pressure": ("peak_pressure_pa", "Pa"),
    "Impulse": ("impulse_pa_s", "Pa s"),
    "Front column": ("column_verdict", ""),
    "Governing check": ("governing_check", ""),
    "Ratio": ("governing_ratio", ""),
    "Peak drift ratio": ("peak_drift", ""),
}


@summarised(
    {
        "verdict": "",
        "meaningful": "",
        "charge.charge_mass": "kg",
        "charge.standoff": "m",
        "summary": lambda blast: blast.summary() if blast.verdict == "stands" else None,
    }
)
@dataclass(frozen=True, eq=False)
class FrameBlast:
    """What a charge does to a frame. Print it for a summary, and read ``meaningful`` first.

    ``front`` and ``rear`` hold each storey's load on one frame line; the rear pressures are
    negative, as they push back. ``columns`` holds the check of each storey's worst front column.
    """

    charge: Charge
    front: tuple[StoreyPulse, ...]
    rear: tuple[StoreyPulse, ...]
    columns: tuple[MemberCheck, ...]
    history: xr.Dataset

    @property
    def meaningful(self) -> bool:
        """Whether the history can be used, which needs every front column to pass."""
        return not _why_meaningless(self.columns)

    @property
    def verdict(self) -> str:
        """One of "outside scope", "front columns fail", "columns fail in sway" or "stands".

        In place of the last, a history that ended early gives its status, such as "collapsed",
        and one with a storey drift over 1/25 gives "sways too far".
        """
        worst = max((check.verdict for check in self.columns), key=_VERDICTS.index)
        if worst != "pass":
            return "front columns fail" if worst == "fail" else worst
        if self.history.column_failure:
            return "columns fail in sway"
        if self.history.status != "completed":
            return str(self.history.status)
        return "sways too far" if self.peak_drift.max() > _MOST_DRIFT else "stands"

    @property
    def peak_drift(self) -> xr.DataArray:
        """Each storey's largest drift ratio, or NaN if it is meaningless or unfinished."""
        drift = np.fmax.reduce(abs(self.history["drift"].to_numpy()), initial=np.nan)
        peak = xr.DataArray(drift, {"storey": self.history["storey"]}, attrs={"units": "1"})
        return peak.where(self.meaningful and self.history.status in ("completed", "collapsed"))

    def summary(self) -> str:
        """Return the outcome in a few sentences."""
        if not self.meaningful:
            return _why_meaningless(self.columns)
        history, opening = self.history, "The front columns pass their check as members."
        if history.status not in ("completed", "collapsed"):
            sway = f"The frame's analysis has no result ({history.status}). {history.message}"
        else:
            drift = self.peak_drift
            storey = int(drift.idxmax())
            sway = f"The frame's peak drift is {float(drift.max()):.2%}, in storey {storey}."
            if history.status == "collapsed":
                sway = f"The frame collapses sideways, in storey {storey}."
            elif drift.max() > _MOST_DRIFT:
                sway += f" UFC 3-340-02 allows a steel frame {_MOST_DRIFT:.0%} (Table 5-8)."
        if history.column_failure:
            sway += f" It is the sway that then does harm. {history.column_failure}"
        return f"{opening} {sway}"

    def rows(self) -> list[dict[str, Any]]:
        """Return a line for each storey, in SI units."""
        storeys = zip(self.front, self.columns, self.peak_drift.to_numpy(), strict=True)
        return [
            {
                "storey": load.storey,
                "arrival_s": load.pulse.start,
                "peak_pressure_pa": load.pulse.peak,
                "impulse_pa_s": load.pulse.impulse,
                "loaded_width_m": load.width,
                "column_width_m": getattr(check.member, "loaded_width", None),
                "column_axial_load_n": check.member.axial_load,
                "column_verdict": check.verdict,
                "governing_check": check.governing.name,
                "governing_ratio": check.governing.ratio,
                "peak_drift": float(drift),
                "reasons": " ".join(check.reasons),
            }
            for load, check, drift in storeys
        ]

    def _alerts(self) -> list[str]:
        by_column = [
            f"Storey {storey}: {text}"
            for storey, check in enumerate(self.columns, start=1)
            for text in check.reasons + check.notes_in("SI")
        ]
        return [f"{self.verdict.upper()}. {self.summary()}"] * (
            self.verdict != "stands"
        ) + by_column

    def _tables(self) -> list[Table]:
        rows = [[sized(row[key], unit) for key, unit in _COLUMNS.values()] for row in self.rows()]
        return [Table("", list(_COLUMNS), rows)]


def frame_blast(
    frame: Frame | str | Path,
    charge_mass: float | str,
    standoff: Length,
    *,
    loaded_width: Length | None = None,
    building_width: Length | None = None,
    column_width: Length | None = None,
    rear_face: bool = False,
    clearing: bool = True,
    method: str = "ufc",
    protection: str = "people",
    engine: Engine = "auto",
) -> FrameBlast:
    """Load a frame with ``charge_mass`` (kg of TNT) on the ground, ``standoff`` (m) before x = 0.

    The face is closed, and its cladding holds. Each storey takes the normally reflected pulse at
    the distance of its mid-height, with ``clearing``, and passes it to its two floors.
    ``rear_face`` adds the later push from behind. Quantities may be text with units.

    ``loaded_width`` (m) is the width of face that one frame line collects, and ``building_width``
    that of the whole face, which decides the clearing. Both follow from ``transverse_bays``.
    Without those, the first is taken as the mean bay, with a warning, and the face as endless.

    Each storey's front column goes to :func:`blastquake.check_member`, with ``method`` and
    ``protection``. It carries its share of the weight, and collects the pressure of its frame line,
    or of ``column_width`` (m) where walls span from floor to floor. If one does not pass, the
    history means nothing: a warning, ``meaningful`` and the history's attribute ``meaningless``
    all say so.

    >>> import blastquake as bq
    >>> office = bq.project_root() / "examples/frames/concrete_office.toml"
    >>> blast = bq.frame_blast(office, "50 kg", "40 m")
    >>> print(f"{blast.verdict}, with a peak drift of {blast.peak_drift.max().item():.2%}")
    stands, with a peak drift of 0.07%
    """
    given: dict[str, Any] = {"charge_mass": charge_mass, "standoff": standoff}
    frame, charge = as_frame(frame), Charge(**given)
    given = {"loaded_width": loaded_width, "building_width": building_width}
    face = Face(**given, column_width=column_width)  # type: ignore[arg-type]
    lines, plan = line_widths(frame, face), sum(frame.transverse_bays)
    whole = face.building_width or (max(plan, *lines) if plan else inf)
    if whole < max(lines):
        raise InputError(
            f"building_width is {whole:g} m, less than the {max(lines):g} m that one frame line "
            "collects. Give the width of the whole face."
        )
    if whole < plan and not isclose(whole, plan):
        warn(
            f"building_width is {whole:g} m, but transverse_bays add up to {plan:g} m. The "
            "narrower face is used, which lightens the load."
        )
    # A loaded_width may be the lines' mean, and an inner line's column collects more than that.
    own = [share * whole for share in line_shares(frame.transverse_bays)] if plan else lines
    widths = [face.column_width or max(pair) for pair in zip(lines, own, strict=True)]
    columns = ItemTuple(
        _worst_column(frame, index, widths, charge, method, protection)
        for index in range(len(frame.storeys))
    )
    # The planar model is the mean frame line, with an equal share of the mass and of the load.
    front, rear = storey_pulses(frame, charge, float(np.mean(lines)), whole, clearing, rear_face)
    period = modal_analysis(frame, 1, engine=engine)["period"].item()
    history = response_history(
        frame,
        pulses=front + rear,
        duration=max(load.pulse.end for load in front + rear) + max(1.0, 4 * period),
        stepping=Stepping(step=min(0.005, period / 50)),
        engine=engine,
    )
    if reason := _why_meaningless(columns):
        warn(reason)
    return FrameBlast(charge, front, rear, columns, history.assign_attrs(meaningless=reason))


def _worst_column(
    frame: Frame, index: int, widths: list[float], charge: Charge, method: str, protection: str
) -> MemberCheck:
    """Check a storey's front column in each frame line, and return the worst check.

    Each takes the fully reflected pulse at the storey's foot. Clearing is an average over the
    face, and comes too late for a column at its middle.
    """
    storey, above = frame.storeys[index], frame.storeys[index:]
    section = frame.sections[storey.exterior_column or storey.column]
    beams = frame.storeys[max(index - 1, 0) : index + 1]
    floors = sum(s.gravity_load for s in above) * line_shares(frame.bays)[0]
    loads = [
        floors * share + sum(s.column_load for s in above)
        for share in line_shares(frame.transverse_bays)
    ]
    distance = hypot(charge.standoff, frame.floor_levels[index] - storey.height)
    checks = []
    for width, load in sorted(set(zip(widths, loads, strict=True))):
        try:
            member = OneWayMember(
                name=f"Front column of storey {index + 1}",
                section=type(general := section.member_section(frame.materials))(**dict(general)),
                span=storey.height - sum(frame.sections[s.beam].depth for s in beams) / 2,
                supports="fixed-pinned" if frame.base == "pinned" and not index else "fixed-fixed",
                element="column",
                axial_load=load,
                loaded_width=max(width, section.width),
            )
        except InputError as error:
            raise InputError(
                f"The front column of storey {index + 1} cannot be checked as a member. {error}"
            ) from None
        load_case = {"charge_mass": charge.charge_mass, "standoff": distance}
        checks.append(check_member(member, None, **load_case, method=method, protection=protection))
    return max(checks, key=lambda check: (_VERDICTS.index(check.verdict), check.governing.ratio))


def _why_meaningless(columns: Sequence[MemberCheck]) -> str:
    """Return why the frame's history cannot be used, or nothing if it can."""
    causes = {
        "outside scope": "the charge is too close for a uniform load on storey",
        "fail": "the front columns fail their check as members in storey",
    }
    for verdict, cause in causes.items():
        storeys = [n for n, check in enumerate(columns, start=1) if check.verdict == verdict]
        if storeys:
            listed, reason = ", ".join(map(str, storeys)), columns[storeys[0] - 1].reasons[0]
            groups = {rule.group for check in columns for rule in check.rules if rule.failed}
            if verdict == "fail" and groups == {"other"}:
                reason += (
                    " Their deflection and shear are within the limits, but a rule such as this "
                    "can fail a column under any blast."
                )
            return f"The frame's result is meaningless, because {cause} {listed}. {reason}"
    return ""
