"""Modal pushover against modal histories, response spectra and Chopra's worked examples."""

import numpy as np
import pytest
from support.paths import STRUCTURES

from blastquake.assess.bilinear import Bilinear
from blastquake.assess.pushover_demand import Loading, modal_pushover_analysis
from blastquake.frames.description import Modelling, load_frame
from blastquake.frames.history import StoreyPulse, response_history
from blastquake.frames.modal import modal_analysis
from blastquake.frames.time_grid import Stepping
from blastquake.loads.pulses import triangular_pulse
from blastquake.records import p695_record, response_spectrum, trim

FRAME = load_frame(STRUCTURES / "rc_mrf_8.toml")
ELASTIC = Modelling(elastic=True)
PULSES = [StoreyPulse(n, triangular_pulse(1e5 / n, 0.03, 0.003 * n), 6.1) for n in range(1, 9)]
BLAST = Loading(pulses=PULSES, duration=0.8)


@pytest.mark.parametrize(
    ("strength", "printed"),
    [
        (1e3, [0.0437, 0.2326, 0.6121, 1.0825, 1.4309, 1.4231, 0.9622, 0.1908, -0.6044]),
        (7.5, [0.0437, 0.2326, 0.6121, 1.1143, 1.6214, 1.9891, 2.0951, 1.9240, 1.5602]),
    ],
    ids=["chopra_example_5_3", "chopra_example_5_5"],
)
def test_the_oscillator(strength, printed):
    mass, time = 0.2533, np.arange(10) / 10
    load = np.where(time < 0.6, 10 * np.sin(np.pi * time / 0.6), 0)
    spring = Bilinear(strength / 10, strength / mass, strength, strength / mass)
    response = spring.response(load / mass, 0.1, (0.1 * (10 / mass) ** 0.5, 0.0))
    assert response[1:] == pytest.approx(printed, abs=2e-4)


@pytest.fixture(scope="module")
def modes():
    return modal_analysis(FRAME, 3, ELASTIC).isel(direction=0)


@pytest.fixture(scope="module")
def history():
    options = {
        "duration": BLAST.end,
        "stepping": Stepping(step=0.001, steps_per_pulse=10),
        "modelling": ELASTIC,
    }
    return response_history(FRAME, pulses=PULSES, forces=False, **options)


@pytest.mark.slow
def test_each_elastic_mode_peaks_as_its_part_of_the_response_history(modes, history):
    coordinates = (history.displacement * modes.floor_inertia * modes["shape"]).sum("storey")
    expected = (abs(coordinates).max("time") / modes.modal_mass * modes["shape"]).values
    fixed, adaptive = (
        modal_pushover_analysis(FRAME, BLAST, adaptive=way, modelling=ELASTIC) for way in (0, 1)
    )
    assert fixed.modal_displacement.values == pytest.approx(expected, rel=0.01)
    assert adaptive.drift.values == pytest.approx(fixed.drift.values, rel=1e-9)


@pytest.mark.slow
def test_all_elastic_modes_added_in_time_are_the_response_history(history):
    result = modal_pushover_analysis(FRAME, BLAST, 8, combination="synchronous", modelling=ELASTIC)
    assert result.drift.values == pytest.approx(abs(history.drift).max("time").values, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("adaptive", [False, True])
def test_under_an_earthquake_it_is_response_spectrum_analysis(modes, adaptive):
    record = trim(p695_record("NIS090"), 0, 20)
    frequencies = 2 * np.pi / modes.period.values
    first, third = frequencies[[0, 2]]
    ratios = FRAME.damping_ratio * (first * third / frequencies + frequencies) / (first + third)
    spectral = [
        response_spectrum(record, [period], ratio).displacement.item()
        for period, ratio in zip(modes.period.values, ratios, strict=True)
    ]
    floors = (modes.participation * spectral * modes["shape"]).values
    drifts = np.diff(floors, prepend=0) / FRAME.storey_heights
    result = modal_pushover_analysis(FRAME, Loading(record), adaptive=adaptive, modelling=ELASTIC)
    assert result.displacement.values == pytest.approx(np.linalg.norm(floors, axis=0), rel=0.01)
    assert result.drift.values == pytest.approx(np.linalg.norm(drifts, axis=0), rel=0.01)


@pytest.mark.slow
def test_an_eccentric_building_twists_as_in_its_response_history():
    plan = {"bays": (6.0,), "transverse_bays": (5.0,), "mass_eccentricity": (0.5, 0.2)}
    building = FRAME.replace(storeys=FRAME.storeys[:2], **plan)
    spatial, pulse = ELASTIC.replace(three_dimensional=True), triangular_pulse(2e4, 0.03, 0.01)
    pulses = [
        StoreyPulse(2, pulse, 5.0, offset=-0.2),
        StoreyPulse(2, pulse, 6.0, direction="y", offset=-0.5),
    ]
    options = {"duration": 0.8, "stepping": Stepping(step=0.002), "modelling": spatial}
    peaks = abs(response_history(building, pulses=pulses, forces=False, **options)).max("time")
    result = modal_pushover_analysis(
        building, Loading(None, pulses, 0.8), 6, combination="synchronous", modelling=spatial
    )
    for name in ("displacement", "drift_y", "rotation"):
        assert result[name].values == pytest.approx(peaks[name].values, rel=0.02)
