"""Headers as people leave them: out of date, or with remarks that do not describe the samples."""

import json
import warnings

import numpy as np
import pytest
from support.accelerograms import (
    COUNTS,
    IN_G,
    IN_GAL,
    PEAK,
    SERIES,
    TIMED,
    G,
    assert_is_the_series,
    columns,
    cosmos,
    csmip_v1,
    peer,
    rows,
)

from blastquake.cli import main
from blastquake.errors import InputError, InputWarning
from blastquake.records import Record, read_record, read_records, scale_to_pga
from blastquake.records.sequences import read_sequences

pytestmark = pytest.mark.filterwarnings("error")
TIME = np.arange(100) / 100
WRAPPED = rows(SERIES, "{:12.4E}", 6)
OLD_V1 = "  100 POINTS OF ACCEL DATA EQUALLY SPACED AT .010 SEC.  (UNITS: G)\n"


ORDINARY = {
    "conversion under a label": ("Multiply by 9.81 for SI\n" + TIMED, {}),
    "conversion and an option": ("Multiply by 9.81\n" + IN_G, {"units": "g"}),
    "conversion to a unit": ("Units: gal\nDivide by 981 to get g\n" + IN_GAL, {}),
    "conversion by ten": ("Units: gal\nDivide by 100 to get m/s2\n" + IN_GAL, {}),
    "conversion on the unit's line": ("Values in g; multiply by 9.81 to get m/s2\n" + IN_G, {}),
    "counts and their factor": ("Units: counts\nDivide by 10000 to get g\n" + COUNTS, {}),
    "a count of steps": ("Number of points: 99\n" + TIMED, {}),
    "other counts": ("Pre-event number of samples: 20\nNo. of values: 2 in each row\n" + TIMED, {}),
    "original step": ("Units: g\nOriginal dt = 0.005\n" + IN_G, {}),
    "original unit": ("Original units: cm/s2\n" + TIMED, {}),
    "no peaks": ("PGV/PGA = 0.12\nTrigger PGA: 0.01 g\nPGA = 0.7 g, scaled to 0.35\n" + TIMED, {}),
    "no units": ("Geologic unit: Qal\nRecorded in counts and converted\n" + IN_G, {"units": "g"}),
    "no offset": ("UTC offset: 3.5\nGain: 1\n" + TIMED, {}),
    "remarks in labels": (columns("Time (rel),Acceleration (East)\n"), {"units": "g"}),
    "count, step and zeros": ("Sylmar\n 100 1.0E-02 0 0 0. 0.\n" + WRAPPED, {"units": "g"}),
    "the same as a comment": ("%Sylmar\n%100 0.01 0 0 0. 0. 0.\n" + WRAPPED, {"units": "g"}),
    "values before their times": (rows(np.c_[SERIES, TIME].ravel(), "{:9.4f}", 8), {"units": "g"}),
    "a network's title": ("Corrected accelerogram 2016_ABC GNS Science\n" + TIMED, {}),
    "CSMIP's title": ("Uncorrected accelerogram data, Kobe\n" + TIMED, {}),
    "an older CSMIP V1": (csmip_v1(OLD_V1 + rows(SERIES, "{:9.6f}", 8)), {}),
    "a curve's title": (
        "*DEFINE_CURVE_TITLE\nTime history\n1,0,1.,1.\n" + columns(""),
        {"units": "g"},
    ),
}
STALE = {
    "trimmed": ("Number of points: 4000\n" + TIMED, {}),
    "lengthened": ("Number of points: 90\n" + TIMED, {}),
    "trimmed PEER file": (peer("NPTS= 4000, DT= .0100 SEC"), {}),
    "scaled": ("PGA = 0.9 g\n" + TIMED, {}),
    "scaled CSMIP V1": (csmip_v1(OLD_V1 + rows(SERIES, "{:9.6f}", 8), peak=0.9), {}),
    "resampled with times": ("Sampling rate: 200 Hz\n" + TIMED, {}),
    "resampled": ("Units: g\n" + IN_G.replace("0.01\n", "0.02\n", 1), {"dt": 0.01}),
    "converted": ("Values in gal\n" + IN_G, {"units": "g"}),
}


@pytest.mark.parametrize("name", ORDINARY)
def test_an_ordinary_header_is_read_in_silence(saved, name):
    text, options = ORDINARY[name]
    assert_is_the_series(read_record(saved(text), **options))


@pytest.mark.parametrize("name", STALE)
def test_a_stale_header_is_refused_with_the_option_that_reads_it(saved, name):
    text, options = STALE[name]
    with pytest.raises(InputError, match="--stale-header"):
        read_record(saved(text), **options)
    with pytest.warns(InputWarning, match="out of date"):
        assert_is_the_series(read_record(saved(text), stale_header=True, **options))


def test_a_stale_peak_does_not_overrule_the_unit(saved):
    with pytest.warns(InputWarning, match="out of date"):
        assert_is_the_series(read_record(saved("PGA = 0.35 m/s2\n" + TIMED), stale_header=True))


def test_folders_lists_and_the_command_take_a_stale_header(saved, capsys):
    path = saved(STALE["trimmed"][0])
    with pytest.warns(InputWarning, match="out of date"):
        assert_is_the_series(read_records(path.parent, stale_header=True)[0])
    pairs = path.with_name("pairs.csv")
    pairs.write_text("mainshock_file,aftershock_file\nrecord.txt,record.txt\n")
    with pytest.warns(InputWarning, match="out of date"):
        assert_is_the_series(read_sequences(pairs, stale_header=True)[0].mainshock)
    with warnings.catch_warnings(action="ignore"):
        assert main(["record", str(path), "--stale-header", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["points"] == 100


@pytest.mark.parametrize(
    "line", ["Gain: 1000", "Values are scaled by 10", "SF = 0.1", "Acceleration in units of 0.1 g"]
)
def test_a_line_that_may_change_the_values_is_named(saved, line):
    with pytest.warns(InputWarning, match=line.split()[-1]):
        assert_is_the_series(read_record(saved(f"{line}\n{IN_G}"), units="g"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "Units: g\nScale factor = 9.81\n"
            + IN_G.split("\n")[0]
            + "\n"
            + rows(SERIES / 100, "{:f}", 1),
            "may or may not",
        ),
        (
            "Units: gal\nDivide by 100\ndt = 0.01\n" + rows(SERIES * 3000, "{:.1f}", 1),
            "may or may not",
        ),
        ("Units: counts\nScale factor = 10000 counts/g\n" + COUNTS, "raw counts"),
        (cosmos().replace(f"{-1000 * PEAK:13.6f}", f"{-10 * PEAK:13.6f}"), r"peak of 3.\d+ cm"),
    ],
    ids=["weak record", "conversion or scale", "sensitivity", "COSMOS peak in another unit"],
)
def test_a_doubtful_factor_is_not_guessed(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_record(saved(text))


def test_a_sensors_offset_is_named(saved):
    path = saved("Units: counts\ndt = 0.01\n" + rows(SERIES * 1e4 - 982_000, "{:.0f}", 1))
    with pytest.warns(InputWarning, match=r"about -0.98\d g.*correct_baseline"):
        read_record(path, units="g", scale=1e-6)


def test_weak_values_that_are_in_si_draw_no_warning(saved):
    weak = read_record(saved("Units: g\ndt = 0.01\n" + rows(SERIES / 11.3, "{:.6E}", 1)))
    record = Record(weak.acceleration, weak.dt)
    for target in (0.4 * G, weak.pga, weak.pga / 7, *(G * np.geomspace(0.01, 2, 9))):
        assert scale_to_pga(record, target).pga == pytest.approx(target)
