"""Each format is written here from a known series, and must read back as that series."""

import contextlib
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.accelerograms import SAVINGS, SERIES, G, columns, csmip, peer, rows, smc

from blastquake.errors import InputError
from blastquake.records import read_record


def bhrc():
    text = ""
    for number, label in enumerate("LVT", 1):
        text += f"* VOL1DS FILE:  1234/01\nInst Type = SSA-2\n\nCOMP {label}{number}\n"
        text += "NO. OF POINTS =    100      DURATION =   1.000\nUNITS ARE SECONDS AND G/10\n \n"
        text += rows([0] * 88, "{:5d}", 14) + rows([0] * 6 + [100] + [0] * 31, "{:13.6E}", 6)
        text += rows(SERIES * number, "{:13.6E}", 10) + "/&\n"
    return text


def esm(kind="ACCELERATION", unit="cm/s^2"):
    header = "EVENT_NAME: TEST\nSAMPLING_INTERVAL_S: 0.010000\nNDATA: 100\nSTREAM: HNE\n"
    header += f"UNITS: {unit}\nPGA_CM/S^2: 0.35\nDATA_TYPE: {kind}\nUSER5: \n"
    return header + rows(SERIES, "{:.6f}", 1)


def knet():
    header = "Origin Time       2020/01/01 00:00:00\nSampling Freq(Hz) 100Hz\n"
    header += "Duration Time(s)  1\nDir.              E-W\nScale Factor      2(gal)/20000\nMemo.\n"
    return header + rows(np.round(SERIES * 10000).astype(int) - 12000, "{:8d} ", 8)


FORMATS = {
    "nga-west2": (peer(), SERIES * G),
    "nga-west1": (peer("100    0.0100    NPTS, DT"), SERIES * G),
    "filtered": (peer("NPTS=  100, DT= .01000 SEC,   4 POLE @    33.00000 HZ"), SERIES * G),
    "rotated": (peer("100 0.0100 NPTS, DT ", "angle -37.0\n  Acceleration in g"), SERIES * G),
    "peer-gal": (peer(kind="ACCELERATION IN UNITS OF CM/SEC/SEC"), SERIES / 100),
    "bhrc": (bhrc(), SERIES * G / 10),
    "esm": (esm(), SERIES / 100),
    "knet": (knet(), (SERIES - SERIES.mean()) / 100),
    "smc": (smc(), SERIES / 100),
    "csmip": (csmip(), SERIES / 100),
    "cesmd": (
        csmip("{} points of {} data equally spaced at 0.010 sec, in {}. (8f10.4)\n"),
        SERIES / 100,
    ),
    "csv": (columns(), SERIES * G),
    "tabs": (columns("A title, 1995.\nTime[s] Accel[g]\n", "{0:.4f}\t{1:.4f}\n"), SERIES * G),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("name", FORMATS)
def test_every_format_however_it_was_saved(read, name, saving):
    text, expected = FORMATS[name]
    record = read(SAVINGS[saving](text))
    assert record.dt == 0.01
    np.testing.assert_allclose(record.acceleration, expected, rtol=1e-12, atol=1e-15)


@pytest.mark.parametrize("name", [name for name in FORMATS if name not in ("csv", "tabs")])
@pytest.mark.parametrize("share", [0.1, 0.5, 0.9])
def test_a_cut_file_is_refused_as_truncated(read, name, share):
    text = FORMATS[name][0]
    with pytest.raises(InputError, match="truncated"):
        read(text[: int(share * len(text))])


def test_samples_are_exactly_the_written_values_times_standard_gravity(read):
    # Stored runs are keyed by the samples, so not even the last bit may move.
    for text in (peer(), columns()):
        assert read(text).acceleration.tobytes() == (SERIES * G).tobytes()


@pytest.mark.parametrize(
    ("text", "component", "times", "name"),
    [
        (bhrc(), None, 1, "L"),
        (bhrc(), "t", 3, "T"),
        (bhrc(), 2, 2, "V"),
        (csmip(), "up", 2, "UP"),
        (csmip(), "0", 3, "0"),
        (csmip(), "090", 1, "90"),
    ],
    ids=range(6),
)
def test_channels_are_chosen_by_label_or_number(read, text, component, times, name):
    record = read(text, component=component)
    assert record.pga == pytest.approx(times * read(text).pga)
    assert record.name == f"record {name}"


WRAPPED = rows(SERIES, "{:10.5f}", 8)
THREE = columns("t,EW (g),NS (g)\n", "{0:.2f},0.1,{1:.4f}\n")
BOTH = {"dt": 0.01, "units": "g"}
LAYOUTS = {
    "padded": (peer() + "  0.0  0.0\n" * 40, {}),
    "closing remark": (peer() + "*** End of data ***\n", {}),
    "columns under a peer header": (columns("Units: g\nNPTS=100, DT=.01\n", "{0} {1}\n"), {}),
    "one column": (rows(SERIES, "{}", 1), BOTH),
    "one column, decimal commas": (rows(SERIES, "{}", 1).replace(".", ","), BOTH),
    "step in the header": ("# dt = 10 ms\nacc (g)\n" + rows(SERIES, "{}", 1), {}),
    "rate in the header": ("Sampling rate: 100 Hz\nUnits: g\n" + rows(SERIES, "{}", 1), {}),
    "wrapped": (WRAPPED, BOTH),
    "wrapped, full last row": (rows(SERIES, "{:10.5f}", 5), BOTH),
    "wrapped, on request": (rows(SERIES, "{:10.5f}", 50), {**BOTH, "component": "rows"}),
    "no header": (columns(""), {"units": "g"}),
    "options that agree": (columns(), BOTH),
    "milliseconds": (columns("t (ms),a (g)\n", "{2}0,{1}\n"), {}),
    "unlabelled milliseconds": (columns("", "{2}0 {1}\n"), BOTH),
    "row numbers": (columns("", "{2} {1}\n"), BOTH),
    "pandas index": (columns(",time,acc_g\n", "{2},{0},{1}\n"), {}),
    "with velocity": (columns("t (s),v (cm/s),a (g),d (cm)\n", "{0},7,{1},3\n"), {}),
    "quoted": (columns('"t";"a"\n"s";"g"\n', '"{0}";"{1}";\n'), {}),
    "mixed marks": (columns().replace(",", ";").replace("\n0.", "\n0,"), {}),
    "time stamps": (columns("when,a (g)\n", "2020-01-01 00:00:{0:05.2f},{1}\n"), {"dt": 0.01}),
    "typographic": (columns().replace("-", "\u2212").replace("(", "\uff08"), {}),
    "count as first row": ("100\n" + rows(SERIES, "{}", 1), BOTH),
    "step and count first": ("0.01\n100\n" + rows(SERIES, "{}", 1), {"units": "g"}),
    "by name": (THREE, {"component": "ns"}),
    "by number": (THREE, {"component": 3}),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(read, name):
    text, options = LAYOUTS[name]
    record = read(text, **options)
    assert record.dt == 0.01
    np.testing.assert_allclose(record.acceleration, SERIES * G)


NOISE = np.random.default_rng(1).normal(size=(60, 3))
REFUSALS = {
    "no step": (WRAPPED, {"units": "g"}, "time step.*--dt"),
    "no unit": (columns(""), {}, "unit.*--units"),
    "peer with no unit": (peer(kind="ACCELERATION"), {}, "--units"),
    "which column": (THREE, {}, "several columns.*--component"),
    "which unnamed column": (rows(NOISE.ravel(), "{:9.4f}", 3), BOTH, "--component.*'rows'"),
    "no such column": (THREE, {"component": "UD"}, "2 EW.*3 NS"),
    "no such channel": (bhrc(), {"component": "X"}, r"1 \(L\), 2 \(V\), 3 \(T\)"),
    "other step": (peer(), {"dt": 0.02}, "0.01 s, but dt"),
    "other unit": (peer(), {"units": "m/s2"}, "in G, but units"),
    "bad step": (WRAPPED, {"dt": -1, "units": "g"}, "positive"),
    "zero step": (peer("NPTS= 100, DT= 0.0"), {}, "time step of 0"),
    "bad unit": (WRAPPED, {"dt": 0.01, "units": "furlongs"}, "not a unit of acceleration"),
    "times in no unit": (columns("", "{2}0 {1}\n"), {"units": "g"}, "advance by 10.*--dt"),
    "peer velocity": (peer(kind="VELOCITY TIME SERIES IN UNITS OF CM/S"), BOTH, "velocity"),
    "peer displacement": (peer(kind="DISPLACEMENT TIME SERIES IN UNITS OF CM"), {}, "displacement"),
    "esm velocity": (esm("VELOCITY", "cm/s"), {}, "velocity"),
    "esm spectrum": (esm("ACCELERATION RESPONSE SPECTRUM"), {}, "spectrum"),
    "smc displacement": (smc("4 DISPLACEMENT"), {}, "displacement"),
    "csv velocity": (columns("t (s),x (cm/s)\n"), BOTH, "velocity"),
    "csv displacement": (columns("time,displacement\n"), BOTH, "displacement"),
    "csv spectrum": (columns("Period (s),Sa (g)\n"), {}, "spectrum"),
    "only times": (columns("time (s)\n", "{0}\n"), BOTH, "no column of acceleration"),
    "peer nan": (peer().replace("3.8700000E-02", "NaN"), {}, "line 5.*NaN"),
    "csv nan": (columns().replace("0.0387", "nan"), {}, "line 2.*NaN"),
    "empty cell": (columns().replace("0.1194", ""), {}, "line 3.*missing"),
    "overflow": (peer().replace("3.8700000E-02", "*************"), {}, "truncated|not a number"),
    "units in cells": (columns(form="{0} s,{1}\n"), {}, "'0.0 s' is not a number"),
    "text among rows": (columns().replace("0.50,", "pause\n0.50,"), {}, "line 52: 'pause'"),
    "cut row": (columns() + "1.00", {}, "truncated"),
    "cut value": (peer()[:-5], {}, "truncated within its last value"),
    "wrong count": (peer("NPTS= 50, DT= .01"), {}, "declares 50 samples but holds 100"),
    "cut under a bare count": ("140\n" + rows(SERIES, "{}", 1), BOTH, "declares 140"),
    "step or sample": ("0.01\n" + rows(SERIES, "{}", 1), BOTH, "time step or the first sample"),
    "label overrules title": (columns("Units: g\nt (s),a (0.01 g)\n"), {}, "--units"),
    "lost row": (re.sub(r"\n0\.50,.*", "", columns()), {}, "uneven sampling.*line 52"),
    "doubled row": (re.sub(r"(\n0\.50,.*)", r"\1\1", columns()), {}, "uneven sampling"),
    "smc uneven": (smc(rate=1.7e38), {}, "uneven sampling"),
    "prose": ("Dear colleague,\nthe 3 records follow by post.\n", {}, "unknown format"),
    "web page": ("<html>\n<h1>404 Not Found</h1>\n</html>\n", {}, "unknown format"),
}


@pytest.mark.parametrize("name", REFUSALS)
def test_refusals_name_the_cause(read, name):
    text, options, cause = REFUSALS[name]
    with pytest.raises(InputError) as raised:
        read(text, **options)
    assert re.search(cause, str(raised.value).partition("record.txt")[2] or str(raised.value))


def test_peer_velocity_files_are_known_by_their_extension(read):
    with pytest.raises(InputError, match="is a velocity file"):
        read(WRAPPED, "record.VT2", **BOTH)


@pytest.mark.parametrize(
    ("dt", "form"),
    [(1 / 256, ".3f"), (1 / 256, "g"), (0.005, ".2f"), (0.0025, ".3f"), (1 / 60, ".2f")],
)
@pytest.mark.parametrize("start", [0, 95])
def test_a_rounded_time_column_gives_the_true_step(read, dt, form, start):
    lines = [f"{start + i * dt:{form}},{np.sin(i):.3f}\n" for i in range(1500)]
    assert read("".join(lines), units="g").dt == dt
    with pytest.raises(InputError, match="uneven"):
        read("".join(lines[:700] + lines[703:]), units="g")


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.sampled_from(list(FORMATS)), st.floats(0, 1), st.integers(0, 40), st.text(max_size=6))
def test_damage_never_raises_anything_but_an_input_error(tmp_path_factory, name, at, cut, patch):
    text = FORMATS[name][0]
    place = int(at**2 * len(text))
    path = tmp_path_factory.getbasetemp() / "damaged.txt"
    path.write_bytes((text[:place] + patch + text[place + cut :]).encode())
    with contextlib.suppress(InputError):
        assert np.isfinite(read_record(path).acceleration).all()
