"""The face of a frame that looks at a charge: its widths, and the load on each storey."""

from collections.abc import Sequence
from math import hypot, inf

import numpy as np

from blastquake.assess.charge import Charge
from blastquake.frames.description import Frame
from blastquake.frames.problem import StoreyPulse
from blastquake.loads.airblast import airblast
from blastquake.loads.building_faces import front_pulse, rear_pulse
from blastquake.plausible import warn
from blastquake.structure_file import Description, quantity


class Face(Description):
    """The widths of the face that looks at the charge, as ``frame_blast`` describes them."""

    loaded_width: float | None = quantity("m", None, gt=0, le=50)
    building_width: float | None = quantity("m", None, gt=0, le=1000)
    column_width: float | None = quantity("m", None, gt=0, le=50)


def line_shares(bays: Sequence[float]) -> list[float]:
    """Return the share of the floor's length that each grid line carries."""
    return (np.convolve(bays, [0.5, 0.5]) / sum(bays)).tolist() if bays else [1.0]


def line_widths(frame: Frame, face: Face) -> list[float]:
    """Return the width of face (m) that each frame line collects."""
    if face.loaded_width:
        return [face.loaded_width] * frame.frame_lines
    if frame.transverse_bays:
        whole = face.building_width or sum(frame.transverse_bays)
        return [share * whole for share in line_shares(frame.transverse_bays)]
    width = min(float(np.mean(frame.bays)), face.building_width or inf)
    warn(
        f"The frame has no transverse_bays, so it is taken to collect the blast on {width:g} m of "
        "the face. Give loaded_width, the spacing of its frame lines."
    )
    return [width]


def storey_pulses(
    frame: Frame, charge: Charge, width: float, whole: float, clearing: bool, rear_face: bool
) -> tuple[tuple[StoreyPulse, ...], tuple[StoreyPulse, ...]]:
    """Return the front and rear loads on ``width`` of a face that is ``whole`` metres wide."""
    front, rear, roof = [], [], float(frame.floor_levels[-1])
    to_rear_eaves = hypot(charge.standoff, roof) + sum(frame.bays)
    levels = zip(frame.floor_levels.tolist(), frame.storey_heights.tolist(), strict=True)
    for storey, (top, height) in enumerate(levels, start=1):
        distance = hypot(charge.standoff, top - height / 2)
        wave = airblast(charge.charge_mass, distance, extrapolate=True)
        reflected = wave.pulse().delayed(float(wave.arrival_time))
        pulse = front_pulse(wave, roof, whole) if clearing else reflected
        front.append(StoreyPulse(storey, pulse, width))
        if rear_face:
            near = to_rear_eaves + roof - top
            behind = rear_pulse(charge.charge_mass, near, near + height)
            rear.append(StoreyPulse(storey, behind.scaled(-1), width))
    return tuple(front), tuple(rear)
