"""COSMOS, CSMIP V1, Caltech, film and foreign files, written here from a known series."""

import numpy as np
import pytest
from support.accelerograms import PEAK, SAVINGS, SERIES, G, cosmos, csmip_v1, rows, smc

from blastquake.errors import InputError, InputWarning
from blastquake.records import read_record, read_records
from blastquake.records.fixed_width import read_fields


def film_pairs(time):
    pairs = np.column_stack([time, SERIES * 10]).ravel()
    return csmip_v1(rows(pairs, "{:7.3f}", 10), "G/10.")


def caltech(times=1000, form="{:10.4f}"):
    text = "CORRECTED ACCELEROGRAM  IIA001  COMP S16E\nNO. OF POINTS = 3002\n"
    text += (
        f"UNITS ARE SEC AND G/10.\nPEAK ACCELERATION = {-1000 * PEAK:.3f}  CMS/SEC/SEC AT 1 SEC\n"
    )
    for kind, factor in (("ACC", times), ("VEL", 7)):
        text += f"  100 POINTS OF {kind} DATA EQUALLY SPACED AT   .010 SEC.\n"
        text += rows(SERIES * factor, form, 8)
    return text


def bhrc_film():
    integers, reals = [0] * 88, [0.0] * 38
    integers[25], reals[2], reals[6] = 100, 1.0, 100.0
    text = "* FILMCNV file:\n-T-\nCOMP 3\nNO. OF POINTS =    140     DURATION = 1.400\n"
    text += "UNITS ARE SECONDS AND G/10\n\n" + rows(integers, "{:5d}", 14)
    return text + rows(reals, "{:13.6E}", 6) + rows(SERIES, "{:13.6E}", 10) + "/&\n"


EVEN = "  100 Accelerogram points at 100 pts/sec in units of g .   Format: (8f9.6)\n"
NETWORKS = {
    "cosmos v2": (cosmos(), SERIES * 10),
    "cosmos v1": (cosmos("Uncorrected acceleration", "g.     (02)", 1), SERIES * G),
    "cosmos with velocity": (cosmos() + cosmos("Velocity data", "cm/sec (05)", 7), SERIES * 10),
    "csmip v1": (csmip_v1(EVEN + rows(SERIES, "{:9.6f}", 8)), SERIES * G),
    "csmip film": (film_pairs(np.arange(100) / 100), SERIES * G),
    "caltech": (caltech(), SERIES * 10),
    "caltech in mm": (caltech(10000, "{:8.0f}"), SERIES * 10),
    "bhrc film": (bhrc_film(), SERIES * G / 10),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("name", NETWORKS)
def test_every_format_however_it_was_saved(saved, name, saving):
    text, expected = NETWORKS[name]
    record = read_record(saved(SAVINGS[saving](text)))
    assert record.dt == 0.01
    np.testing.assert_allclose(record.acceleration, expected, rtol=1e-12, atol=1e-14)


@pytest.mark.parametrize("name", NETWORKS)
def test_a_cut_file_is_refused(saved, name):
    text = NETWORKS[name][0]
    cut = text[: len(text) * (40 if name.startswith(("caltech", "cosmos with")) else 80) // 100]
    with pytest.raises(InputError, match="truncated"):
        read_record(saved(cut))


def test_integers_that_fill_their_fields_are_parted_by_width():
    assert list(read_fields(["   9013043 -999", "12080"], 0, 2, 5, "f")) == [90, 13043, -999, 12080]


def test_uneven_film_is_interpolated_with_a_warning(saved):
    time = np.round(np.arange(100) / 100 + 0.003 * np.sin(np.arange(100) * np.pi / 11), 3)
    with pytest.warns(InputWarning, match="uneven times"):
        record = read_record(saved(film_pairs(time)))
    np.testing.assert_allclose(record.acceleration, np.interp(record.time, time, SERIES * G))


def test_raw_counts_need_a_scale(saved):
    path = saved(cosmos("Raw acceleration counts", "counts (50)"))
    with pytest.raises(InputError, match=r"raw counts.*--scale"):
        read_record(path, units="cm/s2")
    assert read_record(path, units="g", scale=0.001).pga == pytest.approx(PEAK * G)


def test_smc_of_unknown_type_needs_its_unit_whatever_its_comments_say(saved):
    path = saved(smc("0 UNKNOWN").replace("1 remark", "ACCELERATION IN UNITS OF G"))
    with pytest.raises(InputError, match="--units"):
        read_record(path)
    assert read_record(path, units="cm/s2").pga == pytest.approx(PEAK / 100)


def test_a_cosmos_channel_with_no_azimuth_is_known_by_its_code(saved):
    folder = saved(cosmos() + cosmos(chan="Other")).parent
    assert [r.name for r in read_records(folder, horizontal_only=True)] == ["record 360"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (csmip_v1(EVEN + rows(SERIES, "{:9.6f}", 8), peak=0.8), "peak of 0.8 g.*reach 0.3"),
        (cosmos().replace("approx   1", "approx  50"), "do not last 50 s"),
        (cosmos("Displacement data", "cm (06)"), "is a displacement file"),
        ("Corrected accelerogram 2016_ABC GNS Science\n1 2 3\n", "GeoNet.*gmprocess.*from_trace"),
        (csmip_v1("").replace("Chan", "UNIVERSIDAD DE CHILE - RENADIC\n"), "RENADIC.*gmprocess"),
        ("FILE     0 OF UNCORRECTED ACCELEROGRAM DATA OF VOLUME I:\n1 2\n", "USC.*gmprocess"),
    ],
    ids=range(6),
)
def test_refusals_name_the_cause(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_record(saved(text))
