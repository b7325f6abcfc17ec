"""Quantities as text with units, in every structure file."""

import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.paths import TUTORIAL

import blastquake as bq
from blastquake.units import read_quantity


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("52 in", "m", 1.3208),
        ("9.5mm", "m", 0.0095),
        ("72 ksi", "Pa", 496.42e6),
        ("30 N/mm2", "Pa", 30e6),
        ("30 N / mm^2", "Pa", 30e6),
        ("150 pcf", "kg/m³", 2402.8),
        ("2400 kg/m³", "kg/m³", 2400),
        ("100 psf", "Pa", 4788.0),
        ("100 psf", "kg/m²", 488.24),
        ("1000 lb", "N", 4448.2),
        ("1000 lb", "kg", 453.59),
        ("2 kips", "N", 8896.4),
        ("204 in**4", "m⁴", 8.4911e-5),
        ("1.5 %", "-", 0.015),
        ("0.1 /s", "1/s", 0.1),
        (" 3e2 ", "m", 300),
    ],
)
def test_units_by_their_definitions(text, unit, value):
    assert read_quantity(text, unit) == pytest.approx(value, rel=1e-4)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1200 kg", "wrong dimension"),
        ("1,200 kN", "separator of thousands"),
        ("12 kN 6 N", "one number"),
        ("100 tons", "several sizes"),
        ("3 kilonewts", "not a known unit"),
        ("9**9**9 N", "one number"),
        ("1e999 N", "finite"),
    ],
)
def test_a_wrong_quantity_is_refused_by_its_key(text, message):
    with pytest.raises(bq.InputError, match=f"'axial_load'.*{message}.*unit is N"):
        bq.load_column(TUTORIAL / "column.toml").replace(axial_load=text)


def test_a_frames_lists_take_units():
    frame = bq.load_frame(TUTORIAL / "frame.toml")
    assert frame.replace(bays=("20 ft", 6.0)).bays == pytest.approx((6.096, 6.0))
    with pytest.raises(bq.InputError, match=r"'bays'.*wrong dimension"):
        frame.replace(bays=["20 s"])


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.sampled_from([*"1.2e-/*^ %()", "m", "in", "kN", "degC", "dB", "nan", "per"])))
def test_any_text_gives_a_number_or_a_value_error(pieces):
    try:
        assert isinstance(read_quantity("2" + "".join(pieces), "m"), float)
    except ValueError as error:
        assert str(error)


@pytest.mark.slow
def test_plain_numbers_do_not_load_pint():
    code = "import sys, blastquake as b; b.load_column(sys.argv[1]); print('pint' in sys.modules)"
    command = [sys.executable, "-c", code, TUTORIAL / "column.toml"]
    assert subprocess.check_output(command, text=True).strip() == "False"
