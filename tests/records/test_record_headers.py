"""What a header states is held against the samples, and is never passed over."""

import openpyxl
import pytest
from support.accelerograms import (
    COUNTS,
    IN_G,
    IN_GAL,
    SERIES,
    TIMED,
    assert_is_the_series,
    columns,
    peer,
    rows,
)

from blastquake.errors import InputError, InputWarning
from blastquake.records import read_record

pytestmark = pytest.mark.filterwarnings("error")
HALVED = "dt = 0.01\n" + rows(SERIES / 2, "{:.5f}", 1)


CLEAR = {
    "peak settles two units": ("Units: g\nUnits: gal\nPGA = 343 cm/s2\n" + IN_GAL, {}),
    "peak gives the unit": ("Peak acceleration: 0.35 g\n" + IN_G, {}),
    "peaks of three components": ("RAW PGA VALUES (gal) : (N-S) 120.5 (E-W) 343.2\n" + IN_GAL, {}),
    "peak in another unit": ("Units: gal\nPGA: 0.35 g\n" + IN_GAL, {}),
    "positive peak": ("Units: g\nMax acceleration = 0.25 g\n" + IN_G, {}),
    "another record's peak": ("Units: g\nOriginal PGA = 0.9 g\nTime of PGA: 2.1\n" + IN_G, {}),
    "whole numbers and a factor": ("Units: g\nScale factor: 1/10000\n" + COUNTS, {}),
    "an instruction": ("Multiply all values by 2 to get units of g\n" + HALVED, {}),
    "peak settles the scale": ("Units: g\nScale factor = 2\nPGA = 0.35 g\n" + HALVED, {}),
    "peak says it is applied": ("Units: g\nScale factor = 2\nPGA = 0.35 g\n" + IN_G, {}),
    "a factor of one": ("Units: g\nScale factor = 1.0\nFull scale: 2 g\nOffset: 0\n" + IN_G, {}),
    "counts and a gain": ("Units: counts\n" + COUNTS, {"units": "g", "scale": 1e-4}),
    "rate as a key": ("#SampleRate(Hz): 100\nUnits: g\n" + rows(SERIES, "{}", 1), {}),
    "statements that agree": ("Number of points: 100\nTime step: 10 ms\n" + TIMED, {}),
    "a count in a sentence": (
        "Units: g\n100 data points at 0.01 sec\n" + rows(SERIES, "{:9.4f}", 6),
        {},
    ),
    "no scale factor": ("Magnitude scale: 6.9\nUnits: g\n" + IN_G, {}),
    "a remark in brackets": (columns("t (s),Kobe (JMA)\n"), {"units": "g"}),
    "pandas' labels": ("0,1\n" + columns(""), {"units": "g"}),
}
DOUBTFUL = {
    "peak overrules the unit": ("Units: g/10\nPGA = 343.2 cm/s2\n" + IN_GAL, {}, "read in cm/s2"),
    "option picks a unit": ("Units: g\nUnits: gal\n" + IN_G, {"units": "g"}, "several units"),
    "option for an unknown unit": ("Units: gees\n" + IN_G, {"units": "g"}, "'gees'"),
    "option for a multiplier": (columns("t (s),a (0.01 g)\n"), {"units": "g"}, "0.01 g"),
    "option for a scale": ("Units: g\nScale: 2\n" + IN_G, {"scale": 1}, "1 is used"),
    "option for a stale peak": ("PGA = 0.9 g\n" + TIMED, {"scale": 1}, "peak of 0.9 g"),
    "option for a stale step": ("dt = 0.02\n" + TIMED, {"dt": 0.01}, "times are used"),
    "scaled PEER file": ("Scale factor = 2.4\n" + peer(), {}, "already applied"),
    "offset": ("Zero offset: 0.02\n" + TIMED, {}, "not applied"),
    "step alone": ("0.01\n" + rows(SERIES, "{:.4E}", 1), {"units": "g", "dt": 0.01}, "not as a"),
}
REFUSED = {
    "two units": ("Units: g\nUnits: gal\n" + IN_G, {}, "several units.*g and gal"),
    "title against label": ("Units: gal\n" + TIMED, {}, "several units"),
    "unit against peak": ("Units: g\nUnits: gal\nPGA = 343 gal\n" + IN_GAL, {"units": "g"}, "gal"),
    "peak": ("PGA = 0.9 g\n" + TIMED, {}, "peak of 0.9 g, but its samples reach 0.3"),
    "count": ("Number of samples: 150\n" + TIMED, {}, "declares 150 samples and holds 100"),
    "step": ("Sampling rate: 200 Hz\n" + TIMED, {}, "0.005 s, but its times advance by 0.01"),
    "two steps": ("Time step: 0.02 s\nUnits: g\n" + IN_G, {}, "both 0.02 s and 0.01 s"),
    "scale": ("Units: g\nScale factor = 2\n" + HALVED, {}, "may or may not.*--scale"),
    "odd scale": ("Units: g\nScale factor = 10^-4\n" + COUNTS, {}, "cannot be made out"),
    "counts": (columns("t (s),acc (counts)\n"), {"units": "g"}, "raw counts"),
    "bad scale": (TIMED, {"scale": 0}, "other than 0"),
    "rows of a timed table": (TIMED, {"component": "rows"}, "times in column 1"),
}


@pytest.mark.parametrize("name", CLEAR)
def test_a_clear_header_is_followed_in_silence(read, name):
    text, options = CLEAR[name]
    assert_is_the_series(read(text, **options))


@pytest.mark.parametrize("name", DOUBTFUL)
def test_a_doubt_is_named(read, name):
    text, options, doubt = DOUBTFUL[name]
    with pytest.warns(InputWarning, match=doubt):
        assert_is_the_series(read(text, **options))


@pytest.mark.parametrize("name", REFUSED)
def test_a_conflict_is_refused(read, name):
    text, options, cause = REFUSED[name]
    with pytest.raises(InputError, match=cause):
        read(text, **options)


def test_a_peak_that_no_ground_motion_has_is_doubted(read):
    with pytest.warns(InputWarning, match="peak of 342 g"):
        read(IN_GAL, units="g")


def test_a_workbook_is_read_by_its_only_table_or_by_sheet(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "record.xlsx"
    book.active.append(["Notes on the record"])
    table = [["time (s)", "acc (g)"], *([n / 100, value] for n, value in enumerate(SERIES))]
    for name in ("NS", "EW"):
        sheet = book.create_sheet(name)
        for row in table:
            sheet.append([None, *row])
        book.save(path)
        assert_is_the_series(read_record(path, sheet=None if name == "NS" else "ew"))
    with pytest.raises(InputError, match=r"'NS', 'EW'.*option sheet"):
        read_record(path)
    sheet["XFD1000000"] = 1
    book.save(path)
    with pytest.raises(InputError, match="stray cell"):
        read_record(path, sheet=2)
    path.write_bytes(path.read_bytes()[:-30])
    with pytest.raises(InputError, match="damaged"):
        read_record(path)
