"""The compiled engine against OpenSees: each material, and then whole frames."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.paths import STRUCTURES

import blastquake as bq
from blastquake.frames.builder import define_material
from blastquake.frames.compiled import compiling, newton, sections
from blastquake.frames.materials import Concrete, Steel
from blastquake.frames.sections import Fibre
from blastquake.opensees import load_opensees
from blastquake.pool import run_isolated

pytestmark = pytest.mark.slow

LAWS = {
    "cover": Concrete(strength=25e6).unconfined(),
    "core": Concrete(strength=40e6).confined(2e6, 6e6).crushing_over(0.15),
    "no tension": Concrete(strength=80e6, tensile_strength=0).unconfined(),
    "bar": Steel(yield_strength=400e6),
    "plate": Steel(yield_strength=245e6, modulus=210e9, hardening=0.0),
    "hard": Steel(yield_strength=900e6, hardening=0.1),
}


def in_opensees(law, histories):
    ops, answers = load_opensees(), []
    for strains in histories.tolist():
        ops.wipe()
        define_material(ops, 1, law)
        ops.testUniaxialMaterial(1)
        answers.append([ops.setStrain(x) or (ops.getStress(), ops.getTangent()) for x in strains])
    return np.array(answers)


def in_kernel(law, histories):
    """Each history strains one section. Two fibres, so that it can bend too, total 1 m²."""
    packed = sections.pack([[Fibre(y, 0.0, 0.5, law) for y in (-1, 1)]] * len(histories), False)
    answers = []
    for strains in histories.T:
        for trial in (-3 * strains, strains):  # A trial that is not accepted must leave no trace.
            packed.blocks["strain"] = trial.reshape(len(packed.blocks), -1)
            sections.evaluate(packed, -np.inf)
        answers.append([packed.blocks[name].flatten() for name in ("axial", "stiffness_aa")])
        sections.accept(packed)
    return np.transpose(answers, (2, 0, 1))


@pytest.mark.parametrize("law", LAWS.values(), ids=LAWS)
def test_a_material_follows_opensees_through_random_strain_histories(law):
    random = np.random.default_rng(0)
    walks = random.normal(size=(64, 400)).cumsum(axis=1)
    cycles = np.sin(np.arange(400) / random.uniform(2, 15, (64, 1))) * np.linspace(0, 20, 400)
    histories = (walks + cycles) * np.geomspace(3e-6, 3e-3, 64)[:, None]
    ours, theirs = in_kernel(law, histories), run_isolated(in_opensees, law, histories)
    strength = law.yield_strength if isinstance(law, Steel) else law.peak_stress
    assert abs(ours[..., 0] - theirs[..., 0]).max() < 1e-5 * strength
    assert abs(ours[..., 1] - theirs[..., 1]).max() < 1e-4 * law.modulus


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.floats(-690, 690))
def test_the_vectorised_logarithm_and_exponential(x):
    assert compiling.exp(x) == pytest.approx(math.exp(x), rel=1e-8, abs=0)
    assert compiling.log(math.exp(x)) == pytest.approx(x, abs=1e-10)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.integers(1, 30), st.integers(1, 12), st.integers(0, 99))
def test_the_banded_solver_agrees_with_a_dense_one(size, width, seed):
    random = np.random.default_rng(seed)
    band, vector = random.uniform(-1, 1, (size, width)), random.normal(size=size)
    band[:, 0] = 2 * width * random.choice([-1, 1], size)
    upper = sum(np.diag(band[: size - k, k], k) for k in range(min(width, size)))
    expected = np.linalg.solve(upper + np.triu(upper, 1).T, vector)
    newton.solve(band, vector)
    assert vector == pytest.approx(expected, abs=1e-12)


def test_an_elastic_frame_is_the_same_on_both_engines_to_rounding():
    """Unequal bays and columns, rigid ends, beam loads, P-delta and every kind of load."""
    frame = bq.load_frame(STRUCTURES / "rc_3_soft.toml")
    storeys = [s.replace(exterior_column="column3", column_load=2e5) for s in frame.storeys]
    frame = frame.replace(bays=(4.0, 7.0, 5.0), mass_eccentricity=(0.8, 0.0), storeys=storeys)
    pulse = bq.triangular_pulse(3e5, 0.02, 0.3)
    loads = [bq.StoreyPulse(1, pulse, 2.0, "columns"), bq.StoreyPulse(3, pulse, 4.0)]
    motion = bq.trim(bq.p695_record("KOBE/NIS090"), 7.0, 8.0)
    options = {"duration": 1.0, "modelling": bq.Modelling(elastic=True, integration_points=4)}
    ours, theirs = (
        bq.response_history(frame, motion, loads, engine=engine, **options)
        for engine in ("compiled", "opensees")
    )
    assert (ours.engine, theirs.engine) == ("compiled", "opensees")
    assert ours.rayleigh_coefficients == pytest.approx(theirs.rayleigh_coefficients, rel=1e-6)
    assert list(ours) == list(theirs)
    for name, values in theirs.items():
        # OpenSees reports damping forces on the next step's stiffness, and not on this one's.
        tolerance = 1e-3 if name == "base_shear_with_damping" else 1e-6
        assert abs(ours[name] - values).max() <= tolerance * abs(values).max(), name


@settings(derandomize=True, max_examples=8, deadline=None)
@given(
    st.sampled_from(["rc_3_soft", "rc_5_extreme", "rc_mrf_4", "steel_6_storey"]),
    st.lists(st.floats(4, 7), min_size=1, max_size=3),
    st.booleans(),
    st.integers(3, 7),
    st.floats(1, 2),
)
def test_a_yielding_frame_peaks_within_3_percent_of_opensees(name, bays, rigid, points, scale):
    frame = bq.load_frame(STRUCTURES / f"{name}.toml")
    wider = sum(bays) / sum(frame.bays)
    storeys = [s.replace(gravity_load=wider * s.gravity_load, mass=None) for s in frame.storeys[:3]]
    frame = frame.replace(bays=bays, rigid_beam_ends=rigid, storeys=storeys)
    motion = bq.trim(bq.p695_record("KOBE/NIS090"), 6.0, 10.0).scaled(scale)
    modelling = bq.Modelling(integration_points=points)
    ours, theirs = (
        abs(bq.response_history(frame, motion, modelling=modelling, engine=engine)).max("time")
        for engine in ("compiled", "opensees")
    )
    for quantity in ("drift", "base_shear", "base_moment", "corner_displacement"):
        assert ours[quantity].to_numpy() == pytest.approx(theirs[quantity].to_numpy(), rel=0.03)


def test_rigid_floors_strengthen_a_concrete_frame_alike_on_both_engines():
    frame, locked = bq.load_frame(STRUCTURES / "rc_3_soft.toml"), bq.Modelling(rigid_floors=True)
    motion = bq.trim(bq.p695_record("KOBE/NIS090"), 6.0, 10.0).scaled(1.5)
    free, ours, theirs = (
        abs(bq.response_history(frame, motion, modelling=modelling, engine=engine)).max("time")
        for modelling, engine in ((None, "compiled"), (locked, "compiled"), (locked, "opensees"))
    )
    assert ours["drift"].to_numpy() == pytest.approx(theirs["drift"].to_numpy(), rel=0.03)
    assert ours["base_shear"] > 1.1 * free["base_shear"]
    whole = bq.modal_analysis(frame, 3, locked.replace(three_dimensional=True))
    along_x = whole["period"][whole["mass_share"].sel(direction="x").argmax("mode")]
    planar = bq.modal_analysis(frame, 3, locked)["period"][0]
    assert along_x.item() == pytest.approx(planar.item(), rel=0.03)
