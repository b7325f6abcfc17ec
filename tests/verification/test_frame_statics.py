"""The frame builder against a laboratory test and against statics."""

import numpy as np
import pytest
from support.paths import STRUCTURES

from blastquake.errors import SolverError
from blastquake.frames.builder import Model
from blastquake.frames.description import Modelling, load_frame
from blastquake.frames.modal import modal_analysis
from blastquake.frames.pushover import pushover
from blastquake.pool import run_isolated

pytestmark = pytest.mark.slow


def weight_and_mass(frame, modelling):
    model = Model(frame, modelling)
    model.ops.reactions()
    upward = 3 if model.spatial else 2
    weight = sum(model.ops.nodeReaction(int(node), upward) for node in model.joints[0].flat)
    masses = np.array([model.ops.nodeMass(int(node), 1) for node in model.joints[1:].flat])
    places = np.array([model.ops.nodeCoord(int(node), 1) for node in model.joints[1:].flat])
    return weight, masses.sum(), masses @ places / masses.sum()


def test_vecchio_and_emara_peak_load():
    curve = pushover(load_frame(STRUCTURES / "vecchio_emara.toml"), 0.15, [0, 1], steps=150)
    assert curve.status == "completed"
    assert curve["base_shear"].max() == pytest.approx(333e3, rel=0.10)


@pytest.mark.parametrize(("whole", "share"), [(False, 1 / 4), (True, 1)])
def test_the_supports_carry_the_load_and_the_joints_the_mass(whole, share):
    frame = load_frame(STRUCTURES / "rc_3_soft.toml").replace(mass_eccentricity=(1.0, 0.5))
    weight, mass, centre = run_isolated(weight_and_mass, frame, Modelling(three_dimensional=whole))
    assert weight == pytest.approx(share * 3 * 1560e3, rel=1e-4)
    assert mass == pytest.approx(share * 3 * 1560e3 / 9.80665)
    assert centre == pytest.approx(5.0 + 1.0)


def test_the_planar_frame_has_the_buildings_period():
    frame = load_frame(STRUCTURES / "rc_3_soft.toml")
    modes = modal_analysis(frame, 3, Modelling(three_dimensional=True))
    whole = modes["period"][modes["mass_share"].sel(direction="x").argmax("mode")]
    assert whole.item() == pytest.approx(modal_analysis(frame, 1)["period"].item(), rel=0.03)


def test_a_frame_that_cannot_stand_says_so():
    frame = load_frame(STRUCTURES / "rc_3_soft.toml")
    heavy = frame.replace(storeys=[storey.replace(column_load=1e8) for storey in frame.storeys])
    with pytest.raises(SolverError, match="gravity load"):
        modal_analysis(heavy)
