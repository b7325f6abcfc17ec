"""Results pickle, and so do descriptions from before some of their fields were added."""

import pickle

import pytest
from support.paths import FRAMES, MEMBERS, TUTORIAL
from support.structures import SLAB

import blastquake as bq
from blastquake.store import run_key

FRAME = bq.load_frame(TUTORIAL / "frame.toml")


def copied(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.slow
@pytest.mark.parametrize("member", [MEMBERS / "wall.toml", SLAB], ids=["one-way", "two-way"])
def test_a_check_pickles_with_its_response(member):
    check = bq.check_member(member, charge_mass=50, standoff=15)
    copy = copied(check)
    assert copy.summary() == check.summary()
    assert copy.response.history.identical(check.response.history)
    edges = (each.response.system.mechanism.edges for each in (check, copy))
    assert all(old.shear(0.1) == new.shear(0.1) for old, new in zip(*edges, strict=True))


@pytest.mark.slow
def test_a_blast_on_a_frame_pickles():
    blast = bq.frame_blast(FRAMES / "concrete_office.toml", 50, 40)
    assert copied(blast).rows() == blast.rows()


@pytest.mark.parametrize(
    "whole", [FRAME, bq.Modelling(), bq.SequenceSettings()], ids=lambda item: type(item).__name__
)
def test_fields_that_a_pickle_lacks_take_their_defaults(whole):
    old = whole.model_copy()
    for name in type(whole).model_fields.keys() - whole.model_fields_set:
        del vars(old)[name]
    assert vars(old) != vars(whole)
    loaded = copied(old)
    assert loaded == whole and list(loaded) == list(whole)
    assert run_key(loaded) == run_key(whole)
