"""One known series, and its text in the formats that several files of tests read."""

import re

import numpy as np

G = 9.80665
SERIES = np.round(0.3 * np.sin(0.3 * np.arange(1, 101)) - 0.05, 4)
PEAK = np.abs(SERIES).max()


def rows(values, form, per_row):
    fields = [form.format(value) for value in values]
    return "".join("".join(fields[i : i + per_row]) + "\n" for i in range(0, len(fields), per_row))


def peer(size="NPTS=    100, DT=   .0100 SEC,", kind="ACCELERATION TIME SERIES IN UNITS OF G"):
    title = "PEER NGA STRONG MOTION DATABASE RECORD\nDüzce, 11/12/1999, Somewhere, 90"
    return f"{title}\n{kind}\n{size}\n" + rows(SERIES, "{:15.7E}", 5)


def smc(kind="2 CORRECTED ACCELEROGRAM", rate=100.0):
    integers, reals = [-32768] * 48, [1.7e38] * 50
    integers[15:17], reals[1] = (2, 100), rate
    text = f"{kind}\n" + "*\n" * 4 + "station = Somewhere component=    360\n" + "*\n" * 5
    text += rows(integers, "{:10d}", 8) + rows(reals, "{:15.7E}", 5) + "| 1 remark\n|\n"
    return text + rows(SERIES, "{:11.4E}", 8).replace("E-0", "E-").replace("E+0", "E+")


def csmip(block="{:5d} POINTS OF {} DATA EQUALLY SPACED AT  .010 SEC.  (UNITS: {})\n"):
    text = ""
    for number, label in enumerate([" 90 DEG", "UP", "  0 DEG"], 1):
        text += f"CORRECTED ACCELEROGRAM   123-S1     CHAN  {number}: {label}     FROM\n"
        text += rows([1] * 20, "{:5d}", 16)
        text += block.format(100, "ACCEL", "CM/SEC/SEC") + rows(SERIES * number, "{:10.4f}", 8)
        text += block.format(100, "VELOC", "CM/SEC") + rows(SERIES * 7, "{:10.4f}", 8)
        text += f"/&  ----------  END OF DATA FOR CHANNEL  {number}  ----------\n"
    return text


def cosmos(kind="Corrected acceleration", unit="cm/sec2(04)", times=1000, chan="360 deg"):
    reals = [-999.0] * 100
    reals[33], reals[61], reals[63] = 0.005, 10.0, -PEAK * times
    text = f"{kind}  (Format v01.20 with 13 text lines)\nSta Chan  1: {chan} (Rcrdr Chan  1)\n"
    text += " 100 Integer-header values follow on  10 lines, Format= (10I8)\n"
    text += rows([-999] * 100, "{:8d}", 10)
    text += " 100 Real-header values follow on  17 lines, Format= (6F13.6)\n"
    text += rows(reals, "{:13.6f}", 6) + "   1 Comment line(s) follow\n|<SCNL>ABC.HNZ.XX.--\n"
    text += f"  100 acceleration pts, approx   1 secs, units={unit},Format=(8F10.5)\n"
    return text + rows(SERIES * times, "{:10.5f}", 8) + "End-of-data for Chan  1\n"


def csmip_v1(data, unit="g .", peak=PEAK):
    text = "Uncorrected Accelerogram Data\nChan  1:  90 Deg\nNo. of Points =    100\n"
    text += f"Units of uncor data are sec and {unit}   Max  = {peak:.3f} g , at  .150 sec.\n"
    return text + rows([1] * 100, "{:5d}", 16) + rows([0] * 50, "{:10.3f}", 8) + data + "/&\n"


def columns(header="time (s),acceleration (g)\n", form="{0:.2f},{1:.4f}\n"):
    return header + "".join(form.format(i / 100, value, i) for i, value in enumerate(SERIES))


def assert_is_the_series(record):
    assert record.dt == 0.01
    np.testing.assert_allclose(record.acceleration, SERIES * G, atol=1e-9)


IN_G = "dt = 0.01\n" + rows(SERIES, "{:.4f}", 1)
IN_GAL = "dt = 0.01\n" + rows(SERIES * G * 100, "{:.10f}", 1)
COUNTS = "dt = 0.01\n" + rows(SERIES * 1e4, "{:.0f}", 1)
TIMED = columns()
SAVINGS = {
    "clean": str.encode,
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252") + b"\x1a",
    "title": lambda text: ("Copy of record 7\n\n" + text).encode("utf-8-sig"),
    "blank rows": lambda text: text.replace("\n", "\n\n").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "fortran": lambda text: re.sub(r"E(?=[+-]\d)", "D", text).encode(),
    "run together": lambda text: re.sub(r" +(?=-\d\.)", "", text).encode(),
    "decimal commas": lambda text: re.sub(r"\.(?=\d)", ",", text.replace(",", ";")).encode(),
}
