"""Failure probabilities against exact values, quadrature and plain Monte Carlo."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import norm
from support.structures import SLAB

from blastquake.assess.design_points import design_points
from blastquake.assess.reliability import failure_probability, monte_carlo
from blastquake.assess.slab_failure import SlabReliability, SlabVariation
from blastquake.loads.airblast import airblast
from blastquake.members.slab import Slab

pytestmark = pytest.mark.slow


def plane(beta):
    return lambda u: beta - u.sum(axis=1) / np.sqrt(u.shape[1])


def assert_close(estimate, exact):
    assert estimate.variation <= 0.05
    assert estimate.probability == pytest.approx(exact, rel=3.5 * estimate.variation, abs=0)


@pytest.mark.parametrize("exact", [0.99, 0.5, 0.1, 1e-3, 1e-5, 1e-7, 1e-9])
def test_plane_in_seven_dimensions(exact):
    assert_close(failure_probability(plane(norm.isf(exact)), 7), exact)


def test_form_finds_the_foot_of_the_perpendicular():
    (design,) = design_points(lambda u: 25 - 3 * u[:, 0] + 4 * u[:, 1], 2)
    assert design.converged
    assert design.point == pytest.approx([3, -4], abs=1e-3)


def test_series_system_adds_its_modes():
    estimate = failure_probability(lambda u: np.array([5.2, 5.3]) - u[:, :2], 7)
    first, second = norm.sf([5.2, 5.3])
    assert_close(estimate, first + second)
    assert estimate.mode_shares[0] == pytest.approx(first / (first + second), abs=0.05)
    assert estimate.form_probability == pytest.approx(first, rel=0.01)


def test_parabola_with_two_design_points():
    estimate = failure_probability(lambda u: 8 - u[:, 1] - 0.3 * (u[:, 0] - 0.1) ** 2, 2)
    exact, _ = quad(lambda x: norm.pdf(x) * norm.sf(8 - 0.3 * (x - 0.1) ** 2), -9, 9, epsabs=1e-12)
    assert_close(estimate, exact)


def test_corner_that_gives_form_no_gradient():
    estimate = failure_probability(lambda u: np.where(u[:, :3].min(axis=1) > 2.5, -1.0, 1.0), 7)
    assert_close(estimate, norm.sf(2.5) ** 3)
    assert np.isnan(estimate.form_probability)


@pytest.mark.parametrize(
    ("exact", "estimator"),
    [
        (1e-7, lambda margins, seed: failure_probability(margins, 3, seed=seed)),
        (0.05, lambda margins, seed: monte_carlo(margins, 3, 4000, seed=seed)),
    ],
)
def test_intervals_cover_95_percent(exact, estimator):
    estimates = [estimator(plane(norm.isf(exact)), seed) for seed in range(200)]
    assert 182 <= sum(e.lower <= exact <= e.upper for e in estimates) <= 198


def test_certain_slab_under_random_load_matches_quadrature_near_1e_7():
    certain = SlabVariation(span=0, thickness=0, concrete_strength=0, steel_strength=0)
    slab = SLAB.replace(steel_strength=700e6)
    model = SlabReliability(slab=slab, variation=certain, load_model="hao", allowable_shear=1e8)
    blast, oscillator = airblast(500, 44.5, "hao"), slab.oscillator()
    stiffness, limit = oscillator.ranges[0].stiffness, 4 / 360
    # The elastic peak is proportional to the pressure, which leaves one integral, over duration.
    assert limit * stiffness < oscillator.ranges[0].resistance

    def density(u):
        x = 2 * np.pi / oscillator.period * blast.duration * (1 + blast.duration_variation * u)
        during = 2 * (1 - np.arctan(x) / x)
        after = np.hypot(np.sin(x) / x - np.cos(x), np.sin(x) + (np.cos(x) - 1) / x)
        pressure = limit * stiffness / 20 / (during if 2 * np.arctan(x) < x else after)
        return norm.pdf(u) * norm.sf(
            (pressure / blast.reflected_pressure - 1) / blast.pressure_variation
        )

    exact, _ = quad(density, -5, 9, epsabs=1e-14)
    assert 1e-9 < exact < 1e-6
    assert_close(model.failure_probability(500, 44.5), exact)


@pytest.mark.parametrize(
    ("changes", "mode"),
    [
        ({}, 0),
        ({"slab": SLAB.replace(thickness=0.25)}, 2),
        ({"span_ratio": 57, "distribution": "lognormal"}, 2),
    ],
)
def test_slab_matches_plain_monte_carlo(changes, mode):
    model = SlabReliability(slab=SLAB).replace(**changes)
    standoff = model.safe_standoff(100, 1e-3)
    sampled = model.failure_probability(100, standoff)
    plain = model.monte_carlo(100, standoff, 500_000)
    assert sampled.upper == pytest.approx(1e-3, rel=0.03)
    tolerance = 3 * np.hypot(sampled.variation, plain.variation)
    assert sampled.probability == pytest.approx(plain.probability, rel=tolerance)
    assert np.argmax(sampled.mode_shares) == np.argmax(plain.mode_shares) == mode


def test_shear_on_the_plastic_plateau_converges():
    slab = Slab(
        short_span=5.2,
        long_span=10.1,
        thickness=0.312,
        concrete_strength=35e6,
        steel_strength=327e6,
        steel_ratio=0.0106,
    )
    model = SlabReliability(slab=slab, span_ratio=20, distribution="lognormal")
    estimates = [model.failure_probability(100, r) for r in np.arange(18, 21.6, 0.5)]
    steps = np.diff(np.log([estimate.probability for estimate in estimates]))
    assert np.all((steps < -0.7) & (steps > -1.8))
