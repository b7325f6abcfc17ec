"""Read every accelerogram in a folder or a zip archive, such as a PEER download."""

import codecs
import io
import lzma
import os
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path, PurePosixPath

from blastquake.errors import InputError
from blastquake.plausible import warn
from blastquake.records.channel import Channel
from blastquake.records.directions import is_vertical
from blastquake.records.reader import (
    Options,
    choose_channel,
    file_channels,
    read_record,
    record_name,
)
from blastquake.records.record import Record
from blastquake.summaries import ItemList
from blastquake.tables.columns import OtherQuantityError
from blastquake.tables.table import NoTableError
from blastquake.tables.unit_names import unit_factor
from blastquake.tables.workbook import is_workbook
from blastquake.text import SIZE_LIMIT, check_size, read_bytes

ARCHIVE_LIMIT = 1_000_000_000
"""The most that is unpacked from one archive and the archives in it, in bytes."""

_DEEPEST_NESTING = 4

_RECORD_SUFFIX = r"\.(at2|v[12]c?|asc|smc|acc|dat|csv|tsv|(ew|ns|ud)\d?)"
_NOT_A_RECORD = re.compile(
    r"[._~].*|(readme|licen[cs]e).*|thumbs\.db|desktop\.ini"
    r"|.*\.(md|pdf|png|jpe?g|svg|gif|e?ps|km[lz]|docx?|html?|py|ipynb|m|tcl|json|toml|ya?ml|xml|log|vt2|dt2)",
    re.IGNORECASE,
)
_ZIP_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
)

Files = Iterator[tuple[str, bytes | None]]
"""Names and contents. A file in a folder has no content until it is wanted."""


def read_records(
    path: str | os.PathLike[str],
    dt: float | None = None,
    units: str | None = None,
    component: str | int | None = None,
    horizontal_only: bool = False,
    *,
    scale: float | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    stale_header: bool = False,
) -> list[Record]:
    """Read the accelerograms of a folder or a zip, with its subfolders, in order of name.

    Velocity, displacement and spectrum files, lists of records and documents are passed over, as
    is an uncorrected V1 file beside its V2. A damaged record is an error, so that a set is never
    silently short. ``dt`` and ``units`` serve the files that do not state their own. ``component``
    picks from files of several channels or columns; without it, each channel is a record.
    ``horizontal_only`` leaves out the vertical ones, and warns of any whose direction cannot be
    known. A single file gives the one record of ``read_record``, which has the other options.
    """
    if not is_collection(path):
        record = read_record(
            path,
            dt,
            units,
            component,
            scale=scale,
            encoding=encoding,
            sheet=sheet,
            stale_header=stale_header,
        )
        return ItemList([record])
    options = Options(dt, units, component, scale, encoding, sheet, stale_header)
    location = Path(path).expanduser()
    files = _folder_files(location) if location.is_dir() else _Archive(location).files(location)
    found: list[tuple[str, Record]] = []
    undirected = []
    for name, content in _without_uncorrected(files, path):
        for label, record in _records(content, location / name, options, horizontal_only):
            found.append((name, record))
            if horizontal_only and is_vertical(label, name) is None:
                undirected.append(record.name)
    if not found:
        raise InputError(
            f"{path} holds no acceleration records. Add AT2, V1, V2, ASC, SMC, K-NET or CSV files."
        )
    if undirected:
        warn(
            f"{path}: the direction of {len(undirected)} of the records cannot be known, and they "
            f"are kept as horizontal: {_first_few(undirected)}. Remove any that are vertical."
        )
    return ItemList(_with_distinct_names(found))


def _first_few(names: list[str]) -> str:
    return ", ".join(names[:5]) + (", ..." if len(names) > 5 else "")


def is_collection(path: str | os.PathLike[str]) -> bool:
    """Return whether a path names a folder or a zip archive."""
    location = Path(path).expanduser()
    return os.path.isdir(location) or (location.suffix.lower() == ".zip" and location.is_file())


def _is_candidate(name: str) -> bool:
    *folders, file = PurePosixPath(name).parts
    hidden = any(folder.startswith((".", "__")) for folder in folders)
    return not hidden and not _NOT_A_RECORD.fullmatch(file)


def _folder_files(folder: Path) -> Files:
    names = (file.relative_to(folder).as_posix() for file in folder.rglob("*") if file.is_file())
    for name in sorted(filter(_is_candidate, names)):
        if name.lower().endswith(".zip"):
            yield from _Archive(folder / name).files(folder / name, f"{name}/")
        else:
            yield name, None


class _Archive:
    """Unpacks a zip and the zips in it, all within one size limit."""

    def __init__(self, path: Path) -> None:
        self.path, self.unpacked = path, 0

    def files(self, file: Path | io.BytesIO, prefix: str = "", depth: int = 1) -> Files:
        """Yield each member's name and content."""
        try:
            with zipfile.ZipFile(file) as archive:
                members = [
                    member
                    for member in archive.infolist()
                    if member.filename.strip("/.") and not member.is_dir()
                    if _is_candidate(member.filename)
                ]
                self.unpacked += sum(member.file_size for member in members)
                if self.unpacked > ARCHIVE_LIMIT or depth > _DEEPEST_NESTING:
                    raise InputError(
                        f"{self.path} is too large: the size limit is {ARCHIVE_LIMIT / 1e9:g} GB "
                        f"unpacked, in zips {_DEEPEST_NESTING} deep. Unpack the records that you "
                        "need into a folder."
                    )
                for member in sorted(members, key=lambda member: member.filename):
                    name = prefix + member.filename.lstrip("/")
                    with archive.open(member) as stream:
                        if name.lower().endswith(".zip"):
                            yield from self.files(io.BytesIO(stream.read()), f"{name}/", depth + 1)
                        else:
                            yield name, stream.read(SIZE_LIMIT + 1)
        except InputError:
            raise
        except _ZIP_ERRORS as error:
            where = f"{self.path} ({prefix.rstrip('/')})" if depth > 1 else self.path
            raise InputError(
                f"{where} is a truncated, damaged or locked zip archive ({error}). "
                "Download it again, or unpack it into a folder."
            ) from None


def _without_uncorrected(files: Files, path: object) -> list[tuple[str, bytes | None]]:
    """Leave out each V0, V1 or RAW file whose V2 is there too, so that no motion counts twice."""

    def stem(name: str) -> str:
        return PurePosixPath(name.lower()).stem.removesuffix(".acc")

    listed = list(files)
    corrected = {stem(name) for name, _ in listed if re.search(r"\.v2c?$", name, re.IGNORECASE)}
    uncorrected = (
        name for name, _ in listed if re.search(r"\.(v[01]c?|raw)$", name, re.IGNORECASE)
    )
    twins = {name for name in uncorrected if stem(name) in corrected}
    if twins:
        warn(f"{path}: the corrected V2 is read in place of {_first_few(sorted(twins))}.")
    return [(name, content) for name, content in listed if name not in twins]


def _records(
    content: bytes | None, file: Path, options: Options, horizontal_only: bool
) -> list[tuple[str, Record]]:
    """Return a file's records with their labels, or none if it is not an accelerogram."""
    source, is_text = str(file), False
    try:
        content = read_bytes(file) if content is None else check_size(content, source)
        is_text = _is_text(content)
        if is_text and _lists_files(content):
            return []
        own = options if is_workbook(content) else replace(options, sheet=None)
        channels, _ = file_channels(content, source, own)
        count = len(channels)
        if count > 1 and options.choice:
            channels = [choose_channel(channels, options.choice, source)]
        return [
            (channel.label, _record(channel, source, record_name(source, channel, count), options))
            for channel in channels
            if not (horizontal_only and is_vertical(channel.label, file.name))
        ]
    except OtherQuantityError:
        return []
    except InputError as error:
        expected = re.search(rf"{_RECORD_SUFFIX}$", source, re.IGNORECASE)
        if expected or (is_text and not isinstance(error, NoTableError)):
            raise
        warn(f"Passed over: {error}")
        return []


def _record(channel: Channel, source: str, name: str, options: Options) -> Record:
    """Apply the options that the channel needs."""
    factors = {unit_factor(unit, "acceleration") for unit in channel.stated.units}
    clear = factors and None not in factors and (len(factors) == 1 or channel.stated.peaks)
    units = None if clear else options.units
    dt = None if channel.dt else options.dt
    return channel.to_record(source, name, dt, units, options.scale, options.stale_header)


def _is_text(content: bytes) -> bool:
    """Return whether a file is plain text: not empty, not packed, and free of control codes."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return True
    opening = content[:4096].replace(b"\x00", b"")
    return bool(opening.strip()) and not re.search(rb"\A%PDF|[\x01-\x05\x07\x0e-\x12]", opening)


def _lists_files(content: bytes) -> bool:
    """Return whether most lines name a record file, as those of a list of pairs do."""
    text = content[:100_000].replace(b"\x00", b"").decode("latin-1")
    lines = [line for line in text.splitlines()[:200] if line.strip()]
    naming = re.compile(rf"\w({_RECORD_SUFFIX}|\.txt)\b", re.IGNORECASE)
    return sum(bool(naming.search(line)) for line in lines) >= max(len(lines) / 2, 1)


def _with_distinct_names(found: list[tuple[str, Record]]) -> list[Record]:
    """Call records that share a name by their paths, and number those that share both."""
    names = Counter(record.name for _, record in found)
    files = Counter(file for file, _ in found)
    seen: Counter[str] = Counter()
    records = []
    for file, record in found:
        seen[file] += 1
        distinct = file if files[file] == 1 else f"{file} {seen[file]}"
        records.append(record if names[record.name] == 1 else replace(record, name=distinct))
    return records
