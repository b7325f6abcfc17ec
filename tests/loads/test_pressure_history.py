"""Measured pressure histories, as gauges and spreadsheets save them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from blastquake.errors import InputError, InputWarning
from blastquake.loads.pressure_history import read_pressure_history

CLEAN = "time (ms),pressure (kPa)\n0,0\n1.5,0\n1.5,800.5\n3.5,0\n6.5,-40\n9.5,0\n"
IMPULSE = 800.5 * 2 / 2 - 40 * 6 / 2


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        path = tmp_path / "gauge.csv"
        path.write_bytes(text.encode(encoding))
        return path

    return save


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CLEAN, "utf-8"),
        (CLEAN, "utf-8-sig"),
        (CLEAN.replace(",", "\t").replace("\n", "\r\n"), "utf-16"),
        ("Essai n° 3\n\n" + CLEAN.replace(",", ";").replace(".", ","), "cp1252"),
    ],
)
def test_a_jump_and_suction_survive_any_saving(saved, text, encoding):
    pulse = read_pressure_history(saved(text, encoding))
    assert (pulse.peak, pulse.end, pulse.impulse) == pytest.approx((800.5e3, 9.5e-3, IMPULSE))


def test_options_stand_in_for_a_header(saved):
    pulse = read_pressure_history(saved("0 10\n2 0\n"), units="psi", time_units="ms")
    assert pulse.impulse == pytest.approx(68.9476, rel=1e-5)
    pulse = read_pressure_history(saved("p (bar)\n2.5\n1.25\n0\n"), dt=0.001)
    assert pulse.impulse == pytest.approx(250)


def test_a_round_peak_is_no_count_and_a_distance_is_no_multiplier(saved):
    path = saved("Pressure at 10 m (kPa)\n500\n20.5\n10.5\n8.5\n6.5\n4.5\n2.5\n1.5\n0.0\n")
    assert read_pressure_history(path, dt=0.001).peak == 5e5


def test_one_gauge_of_several(saved):
    path = saved("t (s),front (Pa),rear (Pa)\n0,10.5,4\n0.5,0,0\n")
    assert read_pressure_history(path, column=3).peak == 4
    with pytest.raises(InputError, match="column"):
        read_pressure_history(path)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("t (ms),p\n0,5\n1,0\n", "units"),
        ("t,p (kPa)\n0,5\n1,0\n", "time_units"),
        ("time (ms),p (kPa)\n0,5\n2,1\n1,0\n", "backward"),
        ("time (ms),p (kPa)\n0,5\n1,NaN\n2,0\n", "line 3"),
    ],
)
def test_what_cannot_be_known_is_refused(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_pressure_history(saved(text))


@pytest.mark.parametrize("sign", ["", "-"])
def test_a_pressure_that_ends_high_may_be_cut_short(saved, sign):
    path = saved(f"t (ms),p (kPa)\n0,0\n1,{sign}500\n2,{sign}400\n")
    with pytest.warns(InputWarning, match="400 kPa, which is 80% of its peak.*cut short"):
        assert abs(read_pressure_history(path).impulse) == pytest.approx(250 + 450)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("ending", "impulse"), [("2,40", 540), ("2,-100", 400), ("2,500\n2,0", 1000)]
)
def test_a_tail_or_suction_or_a_last_jump_to_zero_is_a_whole_pulse(saved, ending, impulse):
    pulse = read_pressure_history(saved(f"t (ms),p (kPa)\n0,500\n{ending}\n"))
    assert pulse.impulse == pytest.approx(impulse, rel=1e-5)


ABSOLUTE = "t (ms),p (kPa)\n0,87\n1,587\n3,87\n"


def test_a_pressure_that_starts_near_one_atmosphere_is_doubted(saved):
    with pytest.warns(InputWarning, match="starts at 87 kPa.*ambient=87000") as doubts:
        assert read_pressure_history(saved(ABSOLUTE)).peak == 587e3
    assert len(doubts) == 1
    with pytest.warns(InputWarning, match="meant 87 kPa"):
        read_pressure_history(saved(ABSOLUTE), ambient=87)


@pytest.mark.parametrize("label", ["absolute pressure (kPa)", "p_abs (kPa)"])
def test_a_pressure_that_is_called_absolute_loses_one_atmosphere(saved, label):
    with pytest.warns(InputWarning, match="101325 Pa is subtracted"):
        pulse = read_pressure_history(saved(ABSOLUTE.replace("p (kPa)", label)))
    assert pulse.peak == 587e3 - 101325


@pytest.mark.filterwarnings("error")
def test_ambient_is_subtracted_and_an_overpressure_of_one_atmosphere_is_not_doubted(saved):
    assert read_pressure_history(saved(ABSOLUTE), ambient=87e3).impulse == pytest.approx(750)
    text = "Ambient pressure (absolute): 101.3 kPa\nt (ms),p (kPa)\n0,100\n1,40\n3,0\n"
    assert read_pressure_history(saved(text)).peak == 1e5


@pytest.mark.parametrize(
    ("old", "new", "advice"),
    [("kPa", "Pa", "peak is 800"), ("ms", "s", "ms"), ("kPa", "GPa", "peak")],
)
def test_what_no_blast_has_is_doubted(saved, old, new, advice):
    with pytest.warns(InputWarning, match=advice):
        read_pressure_history(saved(CLEAN.replace(old, new)))


CURVES = """*KEYWORD
$ Units: kg, mm, ms, GPa
*DEFINE_CURVE_TITLE
Front face
$#    lcid      sidr       sfa       sfo      offa      offo
         7                 2.0     0.001       1.0
                 0.0                 0.5
                 2.0                 0.0
*DEFINE_CURVE
8,0,0,0.001,0,0.1
0,0.1
3,-0.1
*END
"""


def test_ls_dyna_curves_are_offset_and_then_scaled(saved):
    for column in (7, "front face"):
        front = read_pressure_history(saved(CURVES), column=column)
        assert (front.start, front.end, front.peak) == pytest.approx((0.002, 0.006, 5e5))
    assert read_pressure_history(saved(CURVES), column=8).impulse == pytest.approx(300)
    with pytest.raises(InputError, match="curves 7 Front face, 8"):
        read_pressure_history(saved(CURVES))
    with pytest.raises(InputError, match=r"line 10.*parameter"):
        read_pressure_history(saved(CURVES.replace("0,0.001,", "0,&peak,")), column=8)


def test_a_columns_number_beats_a_label_that_is_a_number(saved):
    path = saved("# Time 0 1 2\n0 500.5 200 100\n0.5 0 0 0\n")
    options = {"units": "kPa", "time_units": "ms"}
    with pytest.warns(InputWarning, match="give 'label 2'"):
        assert read_pressure_history(path, column=2, **options).peak == 500.5e3
    assert read_pressure_history(path, column="label 2", **options).peak == 100e3


@settings(derandomize=True, max_examples=25, deadline=None)
@given(
    rows=st.lists(st.tuples(st.integers(0, 3), st.integers(-99, 999)), min_size=1, max_size=20),
    start=st.sampled_from([-5, 0, 86_400_000]),
)
def test_the_impulse_is_the_area_under_the_rows(tmp_path_factory, rows, start):
    steps, pressures = np.array([(0, 0), *rows, (1, 0)]).T
    times = start + np.cumsum(steps)
    path = tmp_path_factory.mktemp("gauge") / "gauge.csv"
    lines = [f"{time},{value}" for time, value in zip(times, pressures, strict=True)]
    path.write_text("\n".join(["time (ms),pressure (kPa)", *lines]))
    area = np.trapezoid(pressures, times)
    assert read_pressure_history(path).impulse == pytest.approx(area, abs=0.01)


GAUGE = "t (ms),p (kPa)\n0,500\n1,200\n3,0\n"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "remark",
    [
        "Pressure is gauge, not absolute",
        "Overpressure = absolute pressure minus ambient",
        "Calibration factor: 14.5 mV/kPa",
        "Max pressure: 3450 kPa (sensor range)",
    ],
)
def test_a_remark_leaves_the_pressure_as_it_is(saved, remark):
    assert read_pressure_history(saved(f"# {remark}\n{GAUGE}")).peak == 500e3


def test_a_pressure_that_falls_to_zero_is_not_absolute_whatever_it_is_called(saved):
    with pytest.warns(InputWarning, match="Nothing is subtracted"):
        assert read_pressure_history(saved(GAUGE.replace("p (", "p_abs ("))).peak == 500e3


@pytest.mark.parametrize("line", ["Number of samples: 9000", "Peak pressure: 150 kPa"])
def test_a_stale_header_is_refused_with_the_option_that_reads_it(saved, line):
    path = saved(f"# {line}\n{GAUGE}")
    with pytest.raises(InputError, match="stale_header=True"):
        read_pressure_history(path)
    with pytest.warns(InputWarning, match="out of date"):
        assert read_pressure_history(path, stale_header=True).impulse == pytest.approx(550)


@pytest.mark.filterwarnings("error")
def test_a_distant_blast_in_a_stated_unit_is_not_doubted(saved):
    assert read_pressure_history(saved("t (ms),p (kPa)\n0,1.2\n30,0\n")).peak == 1200


def test_openfoam_probes_are_found_by_label(saved):
    path = saved("# Probe 0 (1 0 0)\n# Probe   0   1\n#  Time\n0 5e5 3e5\n.001 2e5 1e5\n.003 0 0\n")
    options = {"units": "Pa", "time_units": "s"}
    assert read_pressure_history(path, column="label 0", **options).peak == 5e5
    with pytest.warns(InputWarning, match="the one labelled 1 is read"):
        assert read_pressure_history(path, column=1, **options).peak == 3e5
