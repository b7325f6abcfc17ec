"""Frame dynamics against closed forms, modal superposition and equilibrium, on both engines."""

from functools import partial

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid
from scipy.signal import find_peaks, lsim
from support.paths import STRUCTURES
from support.structures import one_bay

import blastquake
from blastquake.assess.peak_run import peak_response
from blastquake.frames.description import Modelling, load_frame
from blastquake.frames.history import StoreyPulse
from blastquake.frames.time_grid import Stepping
from blastquake.loads.airblast import airblast
from blastquake.loads.pulses import friedlander_pulse, triangular_pulse
from blastquake.records import Record, p695_record, trim

pytestmark = pytest.mark.slow

STEEL_FRAME = STRUCTURES / "steel_6_storey.toml"
LINEAR = Modelling(elastic=True, p_delta=False, layers=40, integration_points=3)
STOREYS, HEIGHT, MASS, MODULUS = 3, 4.0, 4000.0, 200e9
INERTIA = (0.1 * 0.15**3 - (0.1 - 0.01) * (0.15 - 0.01) ** 3) / 12
STIFFNESS = 2 * 12 * MODULUS * INERTIA / HEIGHT**3


def shear_building(storeys=STOREYS, damping_ratio=0.05, column_load=0.0):
    """Two slender columns under a wide, nearly rigid beam: storeys of stiffness 2 · 12 EI / h³."""
    column = {"width": 0.1, "depth": 0.15, "flange_thickness": 0.005, "web_thickness": 0.01}
    beam = {"width": 2.0, "depth": 2.0, "flange_thickness": 0.2, "web_thickness": 0.2}
    materials = {"steel": {"kind": "steel", "yield_strength": 245e6, "modulus": MODULUS}}
    section = {"kind": "steel", **column}
    storey = {"height": HEIGHT, "mass": MASS, "column_load": column_load}
    return one_bay(20.0, materials, section, beam, storey, storeys, damping_ratio=damping_ratio)


def chain_modes():
    """The frequencies and shapes of a uniform chain of masses and springs, fixed at one end."""
    angles = (2 * np.arange(1, STOREYS + 1) - 1) * np.pi / (2 * STOREYS + 1)
    shapes = np.sin(np.outer(angles, np.arange(1, STOREYS + 1)))
    return 2 * np.sqrt(STIFFNESS / MASS) * np.sin(angles / 2), shapes


def superposed(time, floor_forces):
    """Floor displacements from the closed-form modes, each integrated exactly by SciPy."""
    frequencies, shapes = chain_modes()
    low, high = frequencies[0], frequencies[2]
    total = np.zeros_like(floor_forces)
    for frequency, shape in zip(frequencies, shapes, strict=True):
        ratio = 0.05 * (low * high / frequency + frequency) / (low + high)
        load = floor_forces @ shape / (MASS * shape @ shape)
        _, modal, _ = lsim(([1], [1, 2 * ratio * frequency, frequency**2]), load, time)
        total += np.outer(modal, shape)
    return total


def error(found, expected):
    return np.abs(np.asarray(found) - expected).max() / np.abs(expected).max()


@pytest.fixture(params=["opensees", "compiled"])
def engine(request):
    return request.param


@pytest.fixture
def response_history(engine):
    return partial(blastquake.response_history, engine=engine)


@pytest.fixture
def modal_analysis(engine):
    return partial(blastquake.modal_analysis, engine=engine)


@pytest.fixture(scope="module")
def kobe():
    return trim(p695_record("KOBE/NIS090"), 5.0, 10.0)


def test_periods_are_those_of_a_uniform_shear_building(modal_analysis):
    periods = modal_analysis(shear_building(), 3, LINEAR)["period"]
    assert error(periods * chain_modes()[0], 2 * np.pi) < 0.002


def test_p_delta_lengthens_the_period_by_the_storeys_lost_stiffness(modal_analysis):
    load = 0.3 * STIFFNESS * HEIGHT / 2
    frame = shear_building(1, column_load=load)
    period = modal_analysis(frame, 1, LINEAR.replace(p_delta=True))["period"]
    assert error(period, 2 * np.pi * np.sqrt(MASS / (0.7 * STIFFNESS))) < 0.002


def test_an_elastic_history_under_ground_motion_and_a_pulse_is_the_sum_of_its_modes(
    kobe, response_history
):
    load = StoreyPulse(2, triangular_pulse(40e3, 0.02, arrival=1.5), width=2.0)
    history = response_history(
        shear_building(), kobe, [load], stepping=Stepping(step=0.005), modelling=LINEAR
    )
    time = np.arange(50_001) * 1e-4
    pressure = np.gradient(load.pulse.cumulative_impulse(time), time)
    blast = np.outer(pressure * 2.0 * HEIGHT / 2, [1, 1, 0])
    quake = np.outer(-MASS * np.interp(time, kobe.time, kobe.acceleration), [1, 1, 1])
    both, shaken = superposed(time, blast + quake), superposed(time, quake)
    expected = np.transpose([np.interp(history["time"], time, floor) for floor in both.T])
    assert error(shaken, both) > 0.2  # The pulse matters to the comparison.
    assert error(history["displacement"], expected) < 0.01


@pytest.mark.parametrize("on", ["floors", "columns"])
@pytest.mark.parametrize("arrival", [0.0, 0.0137])
def test_a_short_pulse_gives_the_floor_its_whole_impulse(on, arrival, response_history):
    """An undamped oscillator swings to I / (m ω), with I from the Friedlander wave's integral."""
    peak, duration, decay, width = 1e6, 1e-3, 2.5, 0.5
    impulse = peak * duration * (decay - 1 + np.exp(-decay)) / decay**2 * width * HEIGHT / 2
    frame = shear_building(1, damping_ratio=0.0)
    load = StoreyPulse(1, friedlander_pulse(peak, duration, decay, arrival), width, on)
    history = response_history(frame, None, [load], duration=0.25, modelling=LINEAR)
    assert error(history["displacement"].max(), impulse / np.sqrt(MASS * STIFFNESS)) < 0.003


@pytest.mark.parametrize("ratio", [0.02, 0.05])
def test_free_vibration_decays_at_the_damping_ratio(ratio, response_history):
    load = StoreyPulse(3, triangular_pulse(1e3, 0.3), 1.0)
    frame = shear_building(damping_ratio=ratio)
    history = response_history(frame, None, [load], duration=12.0, modelling=LINEAR, forces=False)
    first_mode = history["displacement"].sel(time=slice(1, None)).to_numpy() @ chain_modes()[1][0]
    crests = first_mode[find_peaks(first_mode)[0]]
    decrement = np.log(crests[0] / crests[-1]) / (len(crests) - 1)
    assert error(decrement / np.hypot(decrement, 2 * np.pi), ratio) < 0.005


@pytest.mark.parametrize("on", ["floors", "columns"])
def test_the_base_shear_balances_load_inertia_and_damping_in_a_yielding_frame(
    on, kobe, response_history
):
    """The impulse through the supports is the applied one less the floors' momentum."""
    frame, motion = shear_building(), trim(kobe, 2.0, 4.0).scaled(2.0)
    loads = [StoreyPulse(n, triangular_pulse(12e3 / n, 0.2, 0.5), 1.0, on) for n in (1, 2)]
    history = response_history(frame, motion, loads, duration=2.0, stepping=Stepping(step=0.002))
    time, displacement = history["time"].to_numpy(), history["displacement"].to_numpy()
    ground = np.interp(
        time, motion.time, cumulative_trapezoid(motion.acceleration, dx=motion.dt, initial=0)
    )
    momentum = MASS * (np.gradient(displacement.sum(axis=1), time) + STOREYS * ground)
    on_mass = history.rayleigh_coefficients[0] * MASS * displacement.sum(axis=1)
    applied = sum(HEIGHT * load.pulse.cumulative_impulse(time) for load in loads)
    shear = history["base_shear_with_damping"] + history["base_shear_direct"]
    assert abs(history["base_shear"]).max() < 0.8 * STIFFNESS * abs(displacement[:, 0]).max()
    through_supports = cumulative_trapezoid(shear, time, initial=0)
    assert error(through_supports[:-1], (applied - momentum - on_mass)[:-1]) < 0.005


@pytest.mark.filterwarnings("ignore:The time step")
def test_a_slow_load_gives_the_static_base_shear_and_moment(response_history):
    """With a rigid beam each column bends about its mid-height, so the moments sum to V h / 2."""
    ramp = Record(np.minimum(np.arange(400) / 300, 1.0) * -0.5, 0.05)
    frame, stepping = shear_building(1, damping_ratio=0.3), Stepping(step=0.05)
    end = response_history(frame, ramp, stepping=stepping, modelling=LINEAR).isel(time=-1)
    assert error(end["base_shear"], 0.5 * MASS) < 0.001
    assert error(abs(end["base_moment"]), 0.5 * MASS * HEIGHT / 2) < 0.001


def test_halving_every_step_moves_the_peaks_of_a_yielding_frame_by_under_2_percent(
    kobe, response_history
):
    frame, motion = load_frame(STEEL_FRAME), trim(kobe, 1.5, 4.0)
    loads = []
    for storey, height in enumerate(frame.floor_levels - frame.storey_heights / 2, start=1):
        blast = airblast(1500, np.hypot(5, height))
        pulse = blast.pulse("friedlander").delayed(1.0 + float(blast.arrival_time))
        loads.append(StoreyPulse(storey, pulse, 0.7))
    usual, halved = (
        peak_response(response_history(frame, motion, loads, duration=2.5, stepping=stepping))
        for stepping in (Stepping(), Stepping().halved())
    )
    assert usual["status"] == halved["status"] == "completed"
    assert max(usual["drift"]) > 0.006  # The beams yield at about 0.004.
    for name in ("roof_displacement", "roof_rotation", "drift", "base_shear", "base_moment"):
        assert error(np.divide(usual[name], halved[name]), 1.0) < 0.02, name
