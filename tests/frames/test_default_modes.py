from pathlib import Path

import pytest

import blastquake as bq

FRAME = bq.load_frame(Path(__file__).parents[2] / "examples" / "tutorial" / "frame.toml")
pytestmark = pytest.mark.slow


@pytest.mark.parametrize(("storeys", "modes"), [(1, 1), (2, 2), (4, 3)])
def test_the_default_is_three_modes_or_all_that_there_are(storeys, modes):
    frame = FRAME.replace(storeys=[FRAME.storeys[0]] * storeys)
    assert bq.modal_analysis(frame).sizes["mode"] == modes


def test_modal_pushover_has_the_same_default():
    loading = bq.Loading(pulses=[bq.StoreyPulse(2, bq.triangular_pulse(1e4, 0.01), 1.0)])
    assert len(bq.modal_pushover(FRAME, drift_limit=0.002)) == 2
    assert bq.modal_pushover_analysis(FRAME, loading).sizes["mode"] == 2


def test_asking_for_too_many_is_still_refused():
    with pytest.raises(bq.InputError, match="has 2 sway modes"):
        bq.modal_analysis(FRAME, 3)
