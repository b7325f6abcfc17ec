"""The readers' building blocks, called as programs written against the release call them."""

from dataclasses import replace

import pytest
from support.accelerograms import G, csmip

from blastquake.errors import InputError
from blastquake.records import agencies, channel, headers, reader
from blastquake.tables import columns, unit_names
from blastquake.tables.numerals import Dialect
from blastquake.tables.rows import Row, read_rows
from blastquake.tables.table import parse_table

TEXT = "time (s),a (g),b (gal)\n0,0.1,5\n0.01,-0.2,7\n0.02,0.1,6\n"


def test_a_channel_takes_and_gives_its_unit():
    (read,) = reader.read_channels(TEXT, "file.csv", "2", None)
    assert (read.unit, read.dt, read.label, read.vertical) == ("g", 0.01, "2", False)
    made = channel.Channel(read.values, 0.01, unit="g", label="UP")
    assert made.vertical
    assert made.to_record("file", "name", None, None).pga == pytest.approx(0.2 * G)
    assert replace(made, unit="m/s2").to_record("file", "name", None, None).pga == 0.2
    assert agencies.read_csmip(csmip().split("\n"), "file")[0].dt == 0.01


def test_headers():
    lines = ["NPTS= 3, DT= .02", "1 2 3 0"]
    assert (headers.stated_count(lines), headers.stated_step(lines)) == (3, 0.02)
    assert channel.find_line(lines, headers.COUNT, stop=channel.HEADER_LINES)[1][1] == "3"
    assert channel.find_line(["3 .02 NPTS, DT"], headers.BARE_COUNT_AND_STEP)[1][2] == ".02"
    assert channel.header_number(channel.find_line(["x 1,5D2"], channel.NUMBER)[1][0]) == 150
    assert list(channel.declared_samples(lines, 1, 2, 3, "file")) == [1, 2, 3]


def test_columns():
    table = parse_table(TEXT.split("\n"), "file")
    assert columns.time_column(table) == 0
    assert columns.value_column(table, 0, "acceleration", "b", "column") == 2
    assert columns.stated_unit(table, 2, "acceleration") == "gal"


def test_units():
    assert unit_names.UNITS["pressure"]["N/mm2"] == 1e6
    assert unit_names.settle_unit("kPa", None, "pressure", "file", "units") == 1e3
    assert unit_names.settle_unit(None, "ms", "time", "file", "units") == 1e-3
    with pytest.raises(InputError, match="in kPa, but units says MPa"):
        unit_names.settle_unit("kPa", "MPa", "pressure", "file", "units")


def test_rows_keep_their_headings(tmp_path):
    assert Row({"x": "2"}, "line 1", Dialect()).number("x") == 2
    (tmp_path / "rows.csv").write_text("Mass kg,standoff_ft,standoff_m\n5,33,10\n")
    (row,) = read_rows(tmp_path / "rows.csv", ["mass_kg", "standoff_m"])
    assert row.cells == {"mass_kg": "5", "standoff_ft": "33", "standoff_m": "10"}
    assert (row.number("mass_kg"), row.number("standoff_m", "displacement")) == (5, 10)
