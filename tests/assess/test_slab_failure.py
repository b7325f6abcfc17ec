import math

import numpy as np
import pytest
from scipy.stats import norm
from support.structures import SLAB

from blastquake.assess.scenarios import Scenario
from blastquake.assess.slab_failure import MODES, SlabReliability, SlabVariation
from blastquake.errors import InputError
from blastquake.loads.airblast import airblast

MODEL = SlabReliability(slab=SLAB)


def test_margins_follow_the_slab_one_deviation_out():
    blast, scatter = airblast(100, 20), airblast(100, 20, "hao")
    slab = SLAB.replace(thickness=0.15 * 0.95, concrete_strength=33e6)
    pressure = blast.reflected_pressure * (1 + scatter.pressure_variation)
    response = slab.response(pressure, blast.equivalent_duration)
    expected = [
        4 / 360 / response.deflection,
        slab.allowable_shear() / response.short_edge_shear,
        slab.allowable_shear() / response.long_edge_shear,
    ]
    margins = MODEL.margins(100, 20)(np.array([[0, 0, -1, 1, 0, 1, 0]]))
    assert np.exp(margins[0, :3]) == pytest.approx(expected)


def test_no_strength_or_depth_fails_and_no_load_survives():
    points = np.zeros((4, 7))
    points[[0, 1, 2, 3], [2, 3, 5, 6]] = -17, -11, -30, -30
    margins = MODEL.margins(500, 15)(points)
    assert np.isfinite(margins).all()
    assert (margins[:2, MODES.index("non-physical")] < 0).all()
    assert (margins[2:, 0] > 0).all()


def test_negative_strengths_set_a_floor_that_lognormal_variables_lift():
    model = MODEL.replace(variation=SlabVariation(concrete_strength=0.25))
    far = model.failure_probability(1, 40)
    assert far.probability == pytest.approx(norm.sf(4), rel=0.15)
    assert far.mode_shares[MODES.index("non-physical")] > 0.9
    assert model.safe_standoff(1, 1e-6) == math.inf
    assert model.replace(distribution="lognormal").safe_standoff(1, 1e-6) < 40


def test_safe_standoff_grows_with_mass_and_caution():
    base = MODEL.safe_standoff(100, 1e-3)
    assert base < MODEL.safe_standoff(200, 1e-3)
    assert base < MODEL.safe_standoff(100, 1e-7)


def test_safe_standoff_is_nan_when_sampling_cannot_converge():
    assert math.isnan(MODEL.replace(max_samples=100).safe_standoff(100, 1e-6))


def test_event_probability_weighs_its_scenarios():
    near = Scenario(charge_mass=500, standoff=10, weight=0.3)
    far = Scenario(charge_mass=5, standoff=60, weight=0.7)
    assert MODEL.event_failure_probability([near, far]).probability == pytest.approx(0.3)
    with pytest.raises(InputError, match=r"add up to 0\.3"):
        MODEL.event_failure_probability([near])


def test_load_out_of_range_needs_extrapolate():
    with pytest.raises(InputError, match="outside the range"):
        MODEL.failure_probability(1, 45)
    assert MODEL.replace(extrapolate=True).failure_probability(1, 45).status == "negligible"


@pytest.mark.parametrize("probability", [0, 1, 1e-12, np.nan])
def test_unreachable_target_is_refused(probability):
    with pytest.raises(InputError, match="probability"):
        MODEL.safe_standoff(100, probability)
