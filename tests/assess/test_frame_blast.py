from dataclasses import replace

import numpy as np
import pytest
from support.paths import FRAMES

import blastquake as bq
from blastquake import plot

OFFICE, SHED = (bq.load_frame(FRAMES / f"{n}.toml") for n in ("concrete_office", "steel_warehouse"))

pytestmark = pytest.mark.slow


def test_an_elastic_storey_swings_as_an_oscillator_given_the_impulse():
    frame = SHED.replace(damping_ratio=0.0)
    blast = bq.frame_blast(frame, "20 kg", "40 m")
    on_roof = blast.front[0].pulse.impulse * 18 * 5 / 2  # Half of the whole face.
    frequency = 2 * np.pi / bq.modal_analysis(frame, 1)["period"].item()
    sway = on_roof / (frame.floor_masses[0] * frequency)
    assert blast.verdict == "stands" and blast.meaningful and not blast.rear
    assert blast.peak_drift.item() == pytest.approx(sway / 5, rel=0.03)
    assert blast.columns[0].member.supports == "fixed-pinned"


def test_each_storey_has_its_own_arrival_and_its_column_its_own_load():
    blast = bq.frame_blast(OFFICE, 50, 40)
    waves = bq.airblast(50, np.hypot(40, [1.8, 5.3, 8.7]))
    assert [load.pulse.start for load in blast.front] == pytest.approx(waves.arrival_time)
    assert [load.pulse.peak for load in blast.front] == pytest.approx(waves.reflected_pressure)
    column = blast.columns[0].member  # An inner line's: 3 m of 12, by 5 m of 15.
    assert column.axial_load == pytest.approx(5000e3 * 3 / 12 * 5 / 15)
    assert (column.loaded_width, column.span) == pytest.approx((5, 3.6 - 0.55 / 2))
    assert blast.front[0].width == pytest.approx(15 / 4)


def test_a_loaded_width_narrows_neither_the_building_nor_an_inner_column_s_share():
    whole, given = (bq.frame_blast(OFFICE, 2000, 250, loaded_width=width) for width in (None, 1))
    assert given.front[0].pulse.impulse == pytest.approx(whole.front[0].pulse.impulse)
    assert (given.front[0].width, given.columns[0].member.loaded_width) == pytest.approx((1, 5))


def test_a_frame_past_the_handbook_s_sway_does_not_stand():
    blast = bq.frame_blast(SHED, 20000, 75, column_width=0.3, clearing=False)
    assert 1 / 25 < blast.peak_drift.item() < 0.1
    assert blast.verdict == "sways too far" and "Table 5-8" in blast.summary()


def test_an_unfinished_history_has_no_peak_drift():
    blast = bq.frame_blast(SHED, 20, 40)
    blast = replace(blast, history=blast.history.assign_attrs(status="not converged"))
    assert blast.verdict == "not converged" and np.isnan(blast.rows()[0]["peak_drift"])


def test_the_rear_face_and_clearing_each_relieve_the_frame():
    options = ({"rear_face": True}, {}, {"clearing": False})
    with pytest.warns(bq.InputWarning, match="add up to 18 m"):
        blasts = [bq.frame_blast(SHED, 2000, 250, building_width=6, **option) for option in options]
    drifts = [blast.peak_drift.item() for blast in blasts]
    assert drifts[0] < drifts[1] < drifts[2]
    assert blasts[0].rear[0].pulse.start > blasts[0].front[0].pulse.start


@pytest.mark.parametrize(
    ("mass", "standoff", "verdict"), [(500, 15, "front columns fail"), (1, 2, "outside scope")]
)
def test_the_frame_is_meaningless_without_its_columns(mass, standoff, verdict):
    with pytest.warns(bq.InputWarning) as caught:
        blast = bq.frame_blast(OFFICE, mass, standoff)
    assert any("meaningless" in str(item.message) for item in caught)
    assert blast.verdict == verdict and not blast.meaningful
    assert blast.peak_drift.isnull().all() and "meaningless" in blast.history.meaningless
    assert "meaningless" in repr(blast) and "drift" not in repr(blast)
    axes = plot.plot_sway(blast.history, plot.frames.pyplot.figure().gca())
    assert [text.get_text() for text in axes.texts] == ["MEANINGLESS"]


@pytest.mark.filterwarnings("ignore:The frame's result is meaningless")
def test_a_single_frame_line_says_what_width_it_assumes():
    with pytest.warns(bq.InputWarning, match="collect the blast on 5 m"):
        blast = bq.frame_blast(FRAMES / "open_ground_storey.toml", 5, 50)
    assert "deflection and shear are within" in blast.summary()  # Its ties are too few.


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"charge_mass": -1}, "charge_mass"),
        ({"loaded_width": "3 kg"}, "loaded_width"),
        ({"loaded_width": 6, "building_width": 3}, "whole face"),
    ],
)
def test_bad_input_is_named(options, words):
    with pytest.raises(bq.InputError, match=words):
        bq.frame_blast(SHED, **{"charge_mass": 10, "standoff": 30, **options})
