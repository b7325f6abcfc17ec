"""Figures of results. Each function takes a result and an optional ``ax``, and returns the axes."""

from blastquake.plot.axes import plain_log_ticks
from blastquake.plot.checks import (
    plot_load,
    plot_predicted,
    plot_pressure_impulse,
    plot_resistance,
    plot_response,
    plot_standoff,
)
from blastquake.plot.fragility import plot_fragility, plot_ida
from blastquake.plot.frame_sketches import plot_frame, plot_plan
from blastquake.plot.frames import (
    plot_modes,
    plot_pushover,
    plot_storey_drifts,
    plot_storey_pulses,
    plot_storey_stiffness,
)
from blastquake.plot.histories import plot_history, plot_profile, plot_sway
from blastquake.plot.records import plot_record, plot_spectrum
from blastquake.plot.sketches import plot_member, plot_section

__all__ = [
    "plain_log_ticks",
    "plot_fragility",
    "plot_frame",
    "plot_history",
    "plot_ida",
    "plot_load",
    "plot_member",
    "plot_modes",
    "plot_plan",
    "plot_predicted",
    "plot_pressure_impulse",
    "plot_profile",
    "plot_pushover",
    "plot_record",
    "plot_resistance",
    "plot_response",
    "plot_section",
    "plot_spectrum",
    "plot_standoff",
    "plot_storey_drifts",
    "plot_storey_pulses",
    "plot_storey_stiffness",
    "plot_sway",
]
