"""The exact oscillator against handbook answers, closed forms and two independent solvers."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from opensees_oscillator import build_oscillator
from scipy.integrate import solve_ivp

from blastquake.errors import SolverUnavailableError
from blastquake.members.oscillator import Oscillator, ResistanceRange, peak_displacement
from blastquake.opensees import load_opensees
from blastquake.pool import run_isolated

SHARES = ((0.11, 0.19), (0.08, 0.22), (0.10, 0.20))


def three_ranges(masses=(0.69, 0.71, 0.54)):
    """Yields at a displacement of 1, and is plastic from 4."""
    pieces = zip(masses, (1.0, 0.3, 0.0), (1.0, 1.9, 1.9), SHARES, strict=True)
    return Oscillator(tuple(ResistanceRange(m, k, r, (shares,)) for m, k, r, shares in pieces))


def test_ufc_3_340_02_example_3a_5():
    ranges = ResistanceRange(2.5, 9860, 750), ResistanceRange(2.5, 0, 750)
    peak = Oscillator(ranges).peak_response(1000, 0.10)
    assert peak.displacement == pytest.approx(0.281, rel=0.02)
    assert peak.time == pytest.approx(0.077, rel=0.02)


def test_ufc_3_340_02_example_4a_1():
    ductility = peak_displacement(1620, 246.2, 24.13, 35, 10.5) / (24.13 / 246.2)
    assert ductility == pytest.approx(2.8, rel=0.02)
    period = Oscillator((ResistanceRange(1620, 246.2, 24.13),)).period
    assert period == pytest.approx(16.1, abs=0.05)


def test_elastic_shock_spectrum_matches_its_closed_form():
    x = np.geomspace(0.01, 1e4, 200)
    during = 2 * (1 - np.arctan(x) / x)
    after = np.hypot(np.sin(x) / x - np.cos(x), np.sin(x) + (np.cos(x) - 1) / x)
    expected = np.where(2 * np.arctan(x) < x, during, after)
    assert peak_displacement(1, 1, 1e9, 1, x) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("impulse", [0.5, 1, 3, 30])
def test_impulsive_limit_is_the_energy_balance(impulse):
    expected = impulse if impulse < 1 else (impulse**2 + 1) / 2
    assert peak_displacement(1, 1, 1, 2e9 * impulse, 1e-9) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("load", [0.2, 0.5, 0.8, 0.95])
def test_quasi_static_limit_is_the_work_balance(load):
    expected = 2 * load if load < 0.5 else 1 / (2 * (1 - load))
    assert peak_displacement(1, 1, 1, load, 1e12) == pytest.approx(expected, rel=1e-8)


def test_rigid_plastic_limit():
    # Stopped at t = I / R = 4, after a pulse of duration 1: y = 8 (4/2 - 1/6) - 4² / 2.
    assert peak_displacement(1, 1e12, 1, 8, 1) == pytest.approx(20 / 3, rel=1e-3)


@pytest.mark.parametrize("displacement", [0.5, 2.5, 9])
def test_three_range_asymptotes_are_reached(displacement):
    oscillator = three_ranges()
    short = oscillator.peak_response(2e9 * oscillator.impulsive_limit(displacement), 1e-9)
    long = oscillator.peak_response(oscillator.quasi_static_limit(displacement), 1e12)
    assert [short.displacement, long.displacement] == pytest.approx([displacement] * 2, rel=1e-7)


def runge_kutta(peak_load, duration):
    """Integrate from event to event, and return the peak, its time and the largest reaction."""
    time, state, reaction = 0.0, [0.0, 0.0], 0.0
    for mass, end, (alpha, beta) in zip((0.69, 0.71, 0.54), (1, 4, np.inf), SHARES, strict=True):

        def forces(t, y):
            load = peak_load * np.maximum(1 - t / duration, 0)
            return load, np.interp(y, [0, 1, 4], [0, 1, 1.9])

        events = [lambda t, s: s[1] + 1e-14, lambda t, s, end=end: s[0] - end]
        for event in events:
            event.terminal = True
        path = solve_ivp(
            lambda t, s, mass=mass: [s[1], np.subtract(*forces(t, s[0])) / mass],
            (time, 1e6),
            state,
            events=events,
            dense_output=True,
            first_step=1e-4,
            rtol=1e-10,
            atol=1e-12,
        )
        times = np.linspace(time, path.t[-1], 4000)
        load, resistance = forces(times, path.sol(times)[0])
        reaction = max(reaction, np.max(alpha * load + beta * resistance))
        time, state = path.t[-1], path.y[:, -1]
        if path.t_events[0].size:
            break
    return state[0], time, reaction


@pytest.mark.slow
@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.floats(-0.7, 0.6), st.floats(-2, 2))
def test_three_ranges_match_runge_kutta(log_severity, log_duration):
    duration = 10**log_duration
    load = 10**log_severity * (1 + 2 / duration)
    peak = three_ranges().peak_response(load, duration)
    computed = peak.displacement, peak.time, peak.reactions[0]
    assert computed == pytest.approx(runge_kutta(load, duration), rel=1e-6)


def opensees_peak(peak_load, duration, step=1e-3):
    """Runs on past the rebound."""
    ops = load_opensees()
    build_oscillator(ops, 0.7, peak_load, duration, ("NormDispIncr", 1e-12))
    peak = 0.0
    for _ in range(round(20 / step)):
        assert ops.analyze(1, step) == 0
        peak = max(peak, abs(ops.nodeDisp(2, 1)))
    return peak


@pytest.mark.slow
@pytest.mark.parametrize(("load", "duration"), [(0.4, 5), (20, 0.2), (3, 4), (1.6, 30)])
def test_three_ranges_match_opensees(load, duration):
    try:
        expected = run_isolated(opensees_peak, load, duration)
    except SolverUnavailableError as error:
        pytest.skip(str(error))
    peak = three_ranges((0.7, 0.7, 0.7)).peak_response(load, duration)
    assert peak.displacement == pytest.approx(expected, rel=2e-5)
