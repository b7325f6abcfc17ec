"""One reader for every format of accelerogram file."""

import os
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import PurePath

from blastquake.errors import InputError
from blastquake.records.agencies import read_bhrc, read_esm, read_knet, read_smc
from blastquake.records.california import read_cosmos, read_csmip_v1, read_csmip_v2
from blastquake.records.channel import Channel, check_step
from blastquake.records.headers import INTEGER_HEADER, foreign_format
from blastquake.records.peer import read_peer
from blastquake.records.plain import read_plain
from blastquake.records.record import Record
from blastquake.records.traces import OBSPY_TEXT, read_with_obspy
from blastquake.tables.columns import other_quantity
from blastquake.tables.numerals import split_lines
from blastquake.tables.statements import find_line
from blastquake.tables.workbook import table_text
from blastquake.text import NotTextError, read_bytes

_READERS = (read_bhrc, read_esm, read_knet, read_smc, read_cosmos, read_csmip_v2, read_csmip_v1)
_OTHER_QUANTITIES = {
    ".vt2": "velocity",
    ".vel": "velocity",
    ".dt2": "displacement",
    ".dis": "displacement",
    ".disp": "displacement",
}


@dataclass(frozen=True)
class Options:
    """What the user says of a file, as ``read_record`` takes it."""

    dt: float | None = None
    units: str | None = None
    component: str | int | None = None
    scale: float | None = None
    encoding: str | None = None
    sheet: str | int | None = None
    stale_header: bool = False

    def __post_init__(self) -> None:
        check_step(self.dt)

    @property
    def choice(self) -> str | None:
        """The component as text, or None if none is named."""
        return None if self.component in (None, "") else str(self.component).strip()


def read_record(
    path: str | os.PathLike[str],
    dt: float | None = None,
    units: str | None = None,
    component: str | int | None = None,
    *,
    scale: float | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    stale_header: bool = False,
) -> Record:
    r"""Read one accelerogram, unfiltered, in m/s². The format is known from the content.

    The formats are PEER AT2, BHRC V1, ESM ASCII, K-NET, USGS SMC, CSMIP and COSMOS V1 and V2,
    Caltech Volume II, plain columns, CSV, workbooks, and those that ObsPy reads, if it is
    installed. ``dt`` (s) and ``units`` (such as "g" or "cm/s2") are needed where the file does not
    state them, and may not contradict it. ``component`` picks a channel or a column by its label
    or its number from 1; without it, a file of several channels gives its first.

    ``scale`` multiplies the samples, in place of any factor in the header; raw counts need it.
    ``encoding`` names a code page, such as "cp1256", and ``sheet`` a sheet of a workbook.
    ``stale_header`` reads samples that no longer fit the header's count, step or peak, as after
    trimming or scaling, with a warning.

    >>> import blastquake as bq
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     file = Path(folder, "site.csv")
    ...     _ = file.write_text("time (s),acceleration (g)\n0,0\n0.01,0.2\n0.02,-0.1\n")
    ...     record = bq.read_record(file)
    >>> record
    <Record name=site, pga=0.2 g, duration=20 ms, dt=10 ms, points=3>
    """
    source, options = str(path), Options(dt, units, component, scale, encoding, sheet, stale_header)
    channels, chosen = file_channels(read_bytes(path), source, options)
    channel = channels[0] if chosen else choose_channel(channels, options.choice, source)
    name = record_name(source, channel, len(channels))
    return channel.to_record(source, name, dt, units, scale, stale_header)


def file_channels(content: bytes, source: str, options: Options) -> tuple[list[Channel], bool]:
    """Return a file's channels, and whether it is a table, which gives only the chosen column."""
    _refuse_by_extension(source)
    try:
        text = table_text(content, source, options.encoding, options.sheet)
    except NotTextError:
        if channels := read_with_obspy(content, source, options.units, options.scale):
            return channels, False
        raise
    if OBSPY_TEXT.search(text[:2000]) and (
        channels := read_with_obspy(content, source, options.units, options.scale)
    ):
        return channels, False
    return _text_channels(text, source, options)


def read_channels(text: str, source: str, column: str | None, dt: float | None) -> list[Channel]:
    """Return the channels of an agency's text, or the one chosen ``column`` of a plain one."""
    _refuse_by_extension(source)
    channels, chosen = _text_channels(text, source, Options(dt, component=column))
    return [replace(channels[0], label=column or "")] if chosen else channels


def _refuse_by_extension(source: str) -> None:
    if kind := _OTHER_QUANTITIES.get(PurePath(source).suffix.lower()):
        raise other_quantity(source, kind, "acceleration")


def _text_channels(text: str, source: str, options: Options) -> tuple[list[Channel], bool]:
    lines = split_lines(text)
    if foreign := foreign_format(lines, source, ["GeoNet", "RENADIC", "UNAM"]):
        return [_columns_under(foreign, lines, source, options)], True
    try:
        for reader in _READERS:
            if channels := reader(lines, source):
                return channels, False
    except InputError as error:
        raise foreign_format(lines, source, ["USC"]) or error from None
    if foreign := foreign_format(lines, source, ["USC"]):  # Caltech's header is much like it.
        return [_columns_under(foreign, lines, source, options)], True
    if channels := read_peer(lines, source, options.dt, options.stale_header):
        return channels, False
    return [read_plain(lines, source, options.choice, options.dt, options.stale_header)], True


def _columns_under(foreign: InputError, lines: list[str], source: str, options: Options) -> Channel:
    """Read plain columns that only keep a network's title. Its own layout raises ``foreign``."""
    if not find_line(lines, INTEGER_HEADER):
        with suppress(InputError):
            channel = read_plain(lines, source, options.choice, options.dt, options.stale_header)
            if (channel.dt or options.dt) and (channel.unit or options.units):
                return channel
    raise foreign


def choose_channel(channels: list[Channel], component: str | None, source: str) -> Channel:
    """Return the channel with this label or number, or the first if none is named."""
    if component is None:
        return channels[0]
    wanted = _plain_label(component)
    matches = [channel for channel in channels if _plain_label(channel.label) == wanted]
    matches = matches or [c for number, c in enumerate(channels, 1) if str(number) == wanted]
    if len(matches) != 1:
        listing = ", ".join(
            f"{number} ({channel.label})" if channel.label else str(number)
            for number, channel in enumerate(channels, 1)
        )
        raise InputError(
            f"{source} has no single component '{component}'. "
            f"For component (--component), choose from: {listing}."
        )
    return matches[0]


def record_name(source: str, channel: Channel, channel_count: int) -> str:
    """Return the file's stem, with the channel's label where the stem does not tell it apart."""
    path = PurePath(source)
    if channel_count > 1:
        return f"{path.stem} {channel.label}".strip()
    # The components of a K-NET record differ only in their extension.
    return path.name if re.fullmatch(r"\.(EW|NS|UD)\d?", path.suffix.upper()) else path.stem


def _plain_label(label: str) -> str:
    """Make "E-W" equal "ew", and "090" equal "90 deg"."""
    return re.sub(r"^0+(?=\d)|[\s-]|deg$", "", label.lower())
