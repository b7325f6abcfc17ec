"""Modal analysis, pushover, and pushover in the shapes of the modes."""

import numpy as np
import pytest
from support.paths import STRUCTURES
from support.structures import with_weak_ground_storey

from blastquake.errors import InputError, SolverError
from blastquake.frames.description import Modelling, load_frame
from blastquake.frames.modal import modal_analysis
from blastquake.frames.modal_pushover import modal_pushover
from blastquake.frames.pushover import pushover

FRAME = load_frame(STRUCTURES / "rc_mrf_4.toml")
ELASTIC = Modelling(elastic=True)


@pytest.fixture(scope="module")
def modes():
    return modal_analysis(FRAME, 4, ELASTIC)


def test_modes_are_orthogonal_sways_that_hold_all_the_mass(modes):
    # The beams of this frame stretch at a frequency below that of its last sway.
    shapes = modes["shape"].values[..., 0]
    products = shapes * FRAME.floor_masses @ shapes.T
    scale = np.sqrt(np.outer(modes.modal_mass, modes.modal_mass))
    assert products / scale == pytest.approx(np.eye(4), abs=0.01)
    assert shapes[:, -1] == pytest.approx(1)
    assert [np.count_nonzero(np.diff(np.sign(shape))) for shape in shapes] == [0, 1, 2, 3]
    assert float(modes.mass_share.sum()) == pytest.approx(1, abs=1e-3)


def test_periods_grow_with_the_root_of_the_mass(modes):
    heavy = [s.replace(mass=4 * m) for s, m in zip(FRAME.storeys, FRAME.floor_masses, strict=True)]
    periods = modal_analysis(FRAME.replace(storeys=heavy), 2, ELASTIC).period
    assert periods.values == pytest.approx(2 * modes.period.values[:2])


def test_eccentricity_couples_twist_with_the_sway_across_it():
    plan = {"bays": (6.0, 6.0), "transverse_bays": (6.0, 6.0), "mass_eccentricity": (1.0, 0.0)}
    building = FRAME.replace(storeys=FRAME.storeys[:1], **plan)
    result = modal_analysis(building, 3, ELASTIC.replace(three_dimensional=True))
    moves = abs(result["shape"].values[:, 0]) > 1e-3
    assert moves.tolist() == [[False, True, True], [True, False, False], [False, True, True]]


def test_a_frame_that_buckles_has_no_modes():
    loaded = [storey.replace(column_load=1e8) for storey in FRAME.storeys]
    with pytest.raises(SolverError, match="gravity"):
        modal_analysis(FRAME.replace(storeys=loaded), 4, ELASTIC)


@pytest.mark.parametrize("target", [0.02, -0.02])
def test_an_elastic_push_follows_the_flexibility_of_the_modes(modes, target):
    pattern, shapes = np.array([1.0, 0.0, 2.0, 1.0]), modes["shape"].values[..., 0]
    stiffness = (modes.modal_mass * (2 * np.pi / modes.period) ** 2).values
    unit = shapes.T @ (shapes @ pattern / stiffness)
    curve = pushover(FRAME, target, pattern, steps=2, modelling=ELASTIC)
    assert curve.status == "completed"
    assert curve.displacement[-1].values == pytest.approx(target * unit / unit[-1], rel=5e-3)
    assert curve.base_shear[-1] == pytest.approx(target * pattern.sum() / unit[-1], rel=5e-3)
    assert (curve.drift[-1] * FRAME.storey_heights).sum() == pytest.approx(target, rel=5e-3)


def test_a_modal_curve_is_the_plain_pushover_in_that_pattern():
    (curve,) = modal_pushover(FRAME, 1, drift_limit=0.02)
    plain = pushover(FRAME, curve.roof_coordinate[-1], (curve.inertia * curve.shape)[:, 0], 30)
    assert curve.end == "drift limit"
    assert not curve.stage.any()
    shears = np.interp(plain.roof_displacement, curve.roof_coordinate, curve.base_shear)
    assert shears == pytest.approx(plain.base_shear.values, rel=0.01)


def test_an_adaptive_pattern_moves_towards_a_weak_storey():
    frame = with_weak_ground_storey(FRAME, side=0.45, bar_diameter=0.016)
    (curve,) = modal_pushover(frame, 1, adaptive=True, drift_limit=0.01)
    added = np.diff(curve.forces[:, :, 0], axis=0)
    first_floor = added[:, 0] / added[:, -1]
    assert curve.stage[-1] >= 3
    assert first_floor[0] == pytest.approx(curve.shape[0, 0])
    assert 1.25 * first_floor[0] < first_floor[-1] < 1  # A mechanism would make it uniform.
    # The forces held from earlier stages are really on the frame: the same ones, put on in
    # proportion, bring it to the same place.
    plain = pushover(frame, curve.roof_coordinate[-1], curve.forces[-1, :, 0], 20)
    assert plain.base_shear[-1] == pytest.approx(curve.base_shear[-1], rel=0.01)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: modal_analysis(FRAME, 5), "1 to 4"),
        (lambda: modal_analysis(FRAME, 1.5), "1 to 4"),
        (lambda: modal_pushover(FRAME, 0), "1 to 4"),
        (lambda: modal_pushover(FRAME, growth=0), "growth"),
        (lambda: pushover(FRAME, 0.1, [1, 2]), "4 finite forces"),
        (lambda: pushover(FRAME, 0.1, [0, 0, 0, 0]), "not all of them zero"),
        (lambda: pushover(FRAME, 0), "other than 0"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize(("storeys", "printed"), [(4, 0.64), (8, 1.34), (20, 1.71)])
def test_the_pushover_studys_frames_have_their_printed_first_periods(storeys, printed):
    frame = load_frame(STRUCTURES / f"rc_mrf_{storeys}.toml")
    assert modal_analysis(frame, 1).period.item() == pytest.approx(printed, rel=0.03)
