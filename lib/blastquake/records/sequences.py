"""Mainshocks paired with aftershocks, from a list of files or by seeded back-to-back pairing."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

import numpy as np

from blastquake.errors import InputError
from blastquake.records.collection import read_records
from blastquake.records.p695 import p695_records
from blastquake.records.reader import read_record
from blastquake.records.record import Record
from blastquake.store import run_key
from blastquake.summaries import ItemList, summarised
from blastquake.tables.rows import Row, read_rows

_RATIO = "aftershock_to_mainshock_pga"


@summarised({"name": "", "rsn": ""})
@dataclass(frozen=True)
class AbsentRecord:
    """A listed record whose file is not at hand. Its digest still finds its stored runs."""

    name: str
    rsn: str
    digest: str


def record_digest(record: Record | AbsentRecord) -> str:
    """Return the digest of a record's samples and step."""
    if isinstance(record, AbsentRecord):
        return record.digest
    return run_key(record.acceleration, record.dt)


@summarised(
    {"name": "", "mainshock": "", "aftershock": "", "ratio": lambda s: s.aftershock and s.ratio}
)
@dataclass(frozen=True)
class ShockSequence:
    """A mainshock, and perhaps an aftershock with ``ratio`` times its peak acceleration."""

    name: str
    mainshock: Record | AbsentRecord
    aftershock: Record | AbsentRecord | None = None
    ratio: float = 1.0

    def __post_init__(self) -> None:
        if not 0 < self.ratio < np.inf:
            raise InputError(f"The aftershock ratio of '{self.name}' must be a positive number.")
        if any(isinstance(shock, Record) and shock.pga == 0 for shock in self.shocks):
            raise InputError(f"A record of '{self.name}' is zero throughout. Leave it out.")

    @property
    def shocks(self) -> list[Record | AbsentRecord]:
        """The mainshock, then the aftershock if there is one."""
        return [self.mainshock] if self.aftershock is None else [self.mainshock, self.aftershock]

    def _alerts(self) -> list[str]:
        absent = [shock.name for shock in self.shocks if isinstance(shock, AbsentRecord)]
        return [f"There is no file for {' or '.join(absent)}."] if absent else []


def absent_message(sequences: Sequence[ShockSequence]) -> str:
    """Return how to fetch the records that are not at hand, or an empty string if all are."""
    absent = {s for each in sequences for s in each.shocks if isinstance(s, AbsentRecord)}
    if not absent:
        return ""
    numbers = sorted({record.rsn for record in absent}, key=lambda text: (len(text), text))
    return (
        f"These analyses are not stored, and {len(absent)} of their record files are missing. "
        "Download the unscaled records from PEER's NGA-West2 database, and unpack the .AT2 files "
        f"into the records folder. RSNs to paste into its search: {','.join(numbers)}"
    )


def back_to_back(
    records: Sequence[Record], seed: int = 0, ratio: float = 1.0
) -> list[ShockSequence]:
    """Follow each record with another of the set, drawn so that each serves once as aftershock.

    A set of one record is followed by itself.
    """
    order = np.random.default_rng(seed).permutation(len(records))
    follower = dict(zip(order.tolist(), np.roll(order, 1).tolist(), strict=True))
    return ItemList(
        ShockSequence(record.name, record, records[follower[index]], ratio)
        for index, record in enumerate(records)
    )


def load_sequences(
    source: str | Path,
    folder: str | Path | None = None,
    units: str | None = None,
    seed: int = 0,
    ratio: float = 1.0,
    *,
    encoding: str | None = None,
    sheet: str | int | None = None,
    stale_header: bool = False,
) -> list[ShockSequence]:
    """Return sequences from a list of pairs, a folder or zip of records, or ``"p695"``.

    A list is read by :func:`read_sequences`. The others' horizontal records, which for P695 are
    the far-field set, are paired by :func:`back_to_back`.
    """
    if source == "p695":
        return back_to_back(p695_records("far-field"), seed, ratio)
    if Path(source).is_dir() or Path(source).suffix.lower() == ".zip":
        records = read_records(
            source, units=units, horizontal_only=True, encoding=encoding, stale_header=stale_header
        )
        return back_to_back(records, seed, ratio)
    return read_sequences(
        source, folder, units, encoding=encoding, sheet=sheet, stale_header=stale_header
    )


def read_sequences(
    path: str | Path,
    folder: str | Path | None = None,
    units: str | None = None,
    *,
    encoding: str | None = None,
    sheet: str | int | None = None,
    stale_header: bool = False,
) -> list[ShockSequence]:
    """Read a CSV or workbook of pairs, whose records lie in ``folder`` or else beside the list.

    It needs the columns ``mainshock_file`` and ``aftershock_file``. ``name`` is optional, as is
    ``aftershock_to_mainshock_pga``, which defaults to the files' own ratio. With ``..._rsn`` and
    ``..._digest`` columns a file may be missing, or be PEER's own download of that component.
    ``units`` is for files that do not state theirs. ``encoding`` names the list's code page, and
    ``sheet`` a sheet of a workbook. ``stale_header`` is as for ``read_record``.
    """
    path = Path(path)
    sequences = []
    for row in read_rows(
        path, ("mainshock_file", "aftershock_file"), encoding=encoding, sheet=sheet
    ):
        _refuse_misspelling([name.replace("-", "_") for name in row.cells], path)
        mainshock, aftershock = (
            _find(row, shock, Path(folder or path.parent), units, stale_header)
            for shock in ("mainshock", "aftershock")
        )
        if (
            not row.text(_RATIO)
            and isinstance(mainshock, Record)
            and isinstance(aftershock, Record)
        ):
            ratio = aftershock.pga / (mainshock.pga or 1.0)
        else:
            ratio = row.number(_RATIO)
        name = row.text("name") or mainshock.name
        sequences.append(ShockSequence(name, mainshock, aftershock, ratio))
    if not sequences:
        raise InputError(f"{path} lists no pairs. Add a row for each.")
    return ItemList(sequences)


def _refuse_misspelling(header: list[str], path: Path) -> None:
    """Other columns are allowed, so a slip in the ratio's name would silently drop the ratios."""
    if _RATIO not in header and (near := get_close_matches(_RATIO, header, n=1, cutoff=0.8)):
        raise InputError(f"{path} has a column '{near[0]}'. Did you mean '{_RATIO}'?")


def _find(
    row: Row, shock: str, folder: Path, units: str | None, stale_header: bool
) -> Record | AbsentRecord:
    name, rsn, digest = (row.text(f"{shock}_{key}") for key in ("file", "rsn", "digest"))
    candidates = [folder / name]
    if rsn.isdecimal():
        azimuth = Path(name).stem[-3:]
        downloads = sorted(folder.rglob(f"RSN{rsn}_*"))
        candidates += [file for file in downloads if file.name.upper().endswith(f"{azimuth}.AT2")]
    if file := next((file for file in candidates if os.path.isfile(file)), None):
        return read_record(file, units=units, stale_header=stale_header)
    if rsn and digest:
        return AbsentRecord(Path(name).stem, rsn, digest)
    raise InputError(f"{row.where}: there is no file '{name}' in {folder}. Correct {shock}_file.")
