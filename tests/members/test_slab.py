import numpy as np
import pytest
from support import structures

from blastquake.errors import InputError
from blastquake.members.slab import SlabSample, in_situ_concrete, mean_yield_strength
from blastquake.members.strain_rate import ceb_concrete_factor, malvar_steel_factor

SLAB = structures.SLAB.replace(strain_rate=0)


def test_increase_factors_by_hand():
    assert ceb_concrete_factor(100, 30e6) == pytest.approx(2.34, abs=0.005)
    assert malvar_steel_factor(100, 500e6) == pytest.approx(1.43, abs=0.005)
    assert ceb_concrete_factor(0, 30e6) == malvar_steel_factor(0, 500e6) == 1
    assert malvar_steel_factor(100, 900e6) == 1


def test_concrete_branches_meet_at_30_per_second():
    below, above = ceb_concrete_factor([30, 30.0001], 30e6)
    assert below == pytest.approx(above, rel=2e-3)


def test_section_by_hand():
    # 750 kN/m of tension, a 29.4 mm block, and a neutral axis 41.3 mm deep once cracked.
    assert SLAB.moment_capacity() == pytest.approx(750e3 * (0.125 - 0.0147), rel=1e-3)
    gross, cracked = 29.44e9 * 2.8125e-4, 29.44e9 * 9.487e-5
    for inertia, expected in [("gross", gross), ("cracked", cracked)]:
        assert SLAB.replace(inertia=inertia).flexural_rigidity() == pytest.approx(expected, 1e-3)
    assert SLAB.flexural_rigidity() == pytest.approx((gross + cracked) / 2, rel=1e-3)
    assert SLAB.allowable_shear() == pytest.approx(1.224e6, rel=1e-3)


def test_the_status_takes_the_handbooks_shear_strength():
    # Eq. 4-23b for 4351 psi and 1.2% of b d gives 155.3 psi, on the whole effective depth.
    limit = 8 / 7 * 155.3 * 6894.76
    assert SLAB.response(2e4, 0.005).allowable_shear == pytest.approx(limit, rel=1e-3)


def test_oscillator_follows_the_printed_row_for_a_ratio_of_0_8():
    moment, spring = SLAB.moment_capacity(), SLAB.flexural_rigidity() / 16
    ultimate = (12 * 2 * moment * 4 + 10.3 * 2 * moment * 5) / 4
    expected = [
        (0.69 * 7500, 705 * spring, 26.4 * moment),
        (0.71 * 7500, 212 * spring, ultimate),
        (0.54 * 7500, 0, ultimate),
    ]
    computed = [(r.mass, r.stiffness, r.resistance) for r in SLAB.oscillator().ranges]
    assert np.array(computed) == pytest.approx(np.array(expected))


def test_sudden_lasting_pressure_doubles_the_static_response():
    response = SLAB.response(10e3, 1e9)
    stiffness = 705 * SLAB.flexural_rigidity() / 16
    assert response.deflection == pytest.approx(2 * 200e3 / stiffness)
    assert response.support_rotation == pytest.approx(response.deflection / 2, rel=1e-6)
    assert response.short_edge_shear == pytest.approx(8 / 7 * 200e3 * (0.08 + 0.24) / (4 * 0.125))
    assert response.shear_stress == pytest.approx(8 / 7 * 200e3 * (0.11 + 0.38) / (5 * 0.125))


def test_samples_equal_separate_slabs():
    sample = SlabSample(4, 5, np.array([0.12, 0.2]), 30e6, np.array([400e6, 550e6]))
    single = SLAB.replace(thickness=0.2, steel_strength=550e6).response(1e6, 0.01)
    assert SLAB.response(1e6, 0.01, sample).deflection[1] == pytest.approx(single.deflection)


def test_specified_strengths_become_means():
    assert in_situ_concrete(30e6, 0.1) == pytest.approx((27.95e6, 0.1356), rel=1e-3)
    assert in_situ_concrete(15e6, 0.1)[0] == pytest.approx(16.5e6)
    assert mean_yield_strength(400e6, 0.08) == pytest.approx(460.4e6, rel=1e-4)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"short_span": 6}, "Swap the two spans"),
        ({"short_span": 2}, "from 0.5 to 1"),
        ({"thickness": -0.1}, "thickness"),
        ({"thickness": 150}, "Give both in m"),
        ({"cover": 0.1}, "no room"),
        ({"concrete_strength": 30}, "The unit is Pa"),
        ({"steel_ratio": 0.05}, "crushes"),
    ],
)
def test_impossible_slab_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        SLAB.replace(**changes)
