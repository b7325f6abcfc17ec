"""The public names. Editors read this list, and ``__init__.py`` loads each on first use."""

from . import plot as plot
from .assess.bilinear import bilinear_fit as bilinear_fit
from .assess.brittle_collapse import count_as_collapse as count_as_collapse
from .assess.capacities import (
    fit_capacities as fit_capacities,
    record_capacities as record_capacities,
)
from .assess.capacity_curve import capacity_curve as capacity_curve
from .assess.check import MemberCheck as MemberCheck, check_member as check_member
from .assess.damaged_capacities import aftershock_capacities as aftershock_capacities
from .assess.fragility import (
    bootstrap_fragility as bootstrap_fragility,
    confidence_band as confidence_band,
    drift_curves as drift_curves,
    exceedance_probability as exceedance_probability,
    fit_fragility as fit_fragility,
    intensity_at as intensity_at,
)
from .assess.frame_blast import FrameBlast as FrameBlast, frame_blast as frame_blast
from .assess.frame_fragility import (
    FrameFragility as FrameFragility,
    damage_limits as damage_limits,
    frame_fragility as frame_fragility,
)
from .assess.hazus import (
    hazus_drift_limits as hazus_drift_limits,
    hazus_pga_medians as hazus_pga_medians,
)
from .assess.ida import incremental_dynamic_analysis as incremental_dynamic_analysis
from .assess.life_cycle_cost import (
    life_cycle_cost as life_cycle_cost,
    real_discount_rate as real_discount_rate,
)
from .assess.peak_run import peak_response as peak_response, peak_run as peak_run
from .assess.pressure_impulse import (
    mass_standoff_curve as mass_standoff_curve,
    pressure_impulse_curve as pressure_impulse_curve,
)
from .assess.pushover_demand import (
    Loading as Loading,
    modal_pushover_analysis as modal_pushover_analysis,
    push_to_targets as push_to_targets,
    pushover_demand as pushover_demand,
)
from .assess.reliability import (
    failure_probability as failure_probability,
    monte_carlo as monte_carlo,
)
from .assess.scenarios import Scenario as Scenario, read_scenarios as read_scenarios
from .assess.sequence_run import SequenceSettings as SequenceSettings
from .assess.slab_failure import SlabReliability as SlabReliability, SlabVariation as SlabVariation
from .assess.soft_storey import (
    soft_storey_classes as soft_storey_classes,
    storey_stiffness as storey_stiffness,
)
from .errors import (
    BlastquakeError as BlastquakeError,
    InputError as InputError,
    InputWarning as InputWarning,
    SolverError as SolverError,
    SolverUnavailableError as SolverUnavailableError,
)
from .frames.description import (
    Frame as Frame,
    Modelling as Modelling,
    Storey as Storey,
    load_frame as load_frame,
)
from .frames.history import StoreyPulse as StoreyPulse, response_history as response_history
from .frames.infill import Infill as Infill
from .frames.modal import modal_analysis as modal_analysis
from .frames.modal_pushover import modal_pushover as modal_pushover
from .frames.pushover import cyclic_pushover as cyclic_pushover, pushover as pushover
from .frames.time_grid import Stepping as Stepping
from .loads.airblast import Airblast as Airblast, airblast as airblast
from .loads.pressure_history import read_pressure_history as read_pressure_history
from .loads.pulses import (
    Pulse as Pulse,
    friedlander_pulse as friedlander_pulse,
    triangular_pulse as triangular_pulse,
)
from .members.column import Column as Column, load_column as load_column
from .members.column_fibre import (
    FibreMesh as FibreMesh,
    fibre_column_response as fibre_column_response,
)
from .members.column_response import (
    ColumnResponse as ColumnResponse,
    column_blast_response as column_blast_response,
    column_response as column_response,
)
from .members.description import (
    OneWayMember as OneWayMember,
    SlabSection as SlabSection,
    TwoWaySlab as TwoWaySlab,
    load_member as load_member,
)
from .members.moment_curvature import moment_curvature as moment_curvature
from .members.oscillator import (
    Oscillator as Oscillator,
    ResistanceRange as ResistanceRange,
    peak_displacement as peak_displacement,
)
from .members.response import MemberResponse as MemberResponse, member_response as member_response
from .members.slab import Slab as Slab
from .records import (
    Record as Record,
    arias_intensity as arias_intensity,
    bandpass as bandpass,
    bracketed_duration as bracketed_duration,
    correct_baseline as correct_baseline,
    join_records as join_records,
    p695_catalogue as p695_catalogue,
    p695_record as p695_record,
    p695_records as p695_records,
    pgv as pgv,
    read_record as read_record,
    read_records as read_records,
    record_from_trace as record_from_trace,
    resample as resample,
    response_spectrum as response_spectrum,
    scale_to_pga as scale_to_pga,
    scale_to_spectral_acceleration as scale_to_spectral_acceleration,
    significant_duration as significant_duration,
    spectral_acceleration as spectral_acceleration,
    trim as trim,
    trim_by_arias as trim_by_arias,
)
from .records.matching import match_record as match_record, place_peak as place_peak
from .records.sequences import (
    ShockSequence as ShockSequence,
    back_to_back as back_to_back,
    load_sequences as load_sequences,
    read_sequences as read_sequences,
)
from .sections.column import ColumnSection as ColumnSection
from .sections.concrete import BarLayer as BarLayer, RcSection as RcSection
from .sections.steel import SteelShape as SteelShape
from .store import RunStore as RunStore
from .study import Study as Study, use_style as use_style
from .study.locations import project_root as project_root

__version__: str
