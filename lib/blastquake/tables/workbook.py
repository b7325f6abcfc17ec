"""Open a table that may be text or an Excel workbook, whose sheets become delimited text."""

import csv
import io
import os
import re
import zipfile

from blastquake.errors import InputError
from blastquake.text import SIZE_LIMIT, decode_text, read_bytes

_MOST_CELLS = 100_000_000


def is_workbook(content: bytes) -> bool:
    """Return whether a file is an Excel or OpenDocument workbook, whatever its name."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return "Workbook".encode("utf-16-le") in content
    marks = (b"xl/workbook.", b"opendocument.spreadsheet")
    return content.startswith(b"PK\x03\x04") and any(mark in content for mark in marks)


def read_table_text(
    path: str | os.PathLike[str], encoding: str | None, sheet: str | int | None
) -> str:
    """Return the text of a file, or of one sheet of a workbook."""
    return table_text(read_bytes(path), str(path), encoding, sheet)


def table_text(content: bytes, source: str, encoding: str | None, sheet: str | int | None) -> str:
    """Decode text, or pick a sheet: by name, by number from 1, or as the only one with rows."""
    if not is_workbook(content):
        if sheet not in (None, ""):
            raise InputError(f"{source} is not a workbook. Leave the option sheet out.")
        return decode_text(content, source, encoding)
    sheets = read_sheets(content, source)
    if sheet in (None, ""):
        filled = [name for name, text in sheets.items() if text.strip()]
        # A sheet of notes has few rows that hold a number in a cell of its own.
        numbers = r"(?m)(?:^|;)-?[\d.]+(?:e[-+]\d+)?(?:;.*)?$"
        chosen = [name for name in filled if len(re.findall(numbers, sheets[name])) > 1] or filled
    else:
        wanted = str(sheet).strip().casefold()
        chosen = [name for name in sheets if name.casefold() == wanted and isinstance(sheet, str)]
        chosen = chosen or [name for number, name in enumerate(sheets, 1) if str(number) == wanted]
    if not any(map(str.strip, sheets.values())):
        raise InputError(f"{source} is empty. Check that it was saved in full.")
    if len(chosen) != 1:
        raise InputError(
            f"{source} has the sheets {', '.join(map(repr, sheets))}. "
            "Choose one by name or number with the option sheet."
        )
    return sheets[chosen[0]]


def read_sheets(content: bytes, source: str) -> dict[str, str]:
    """Return each sheet as text with semicolons between its cells, one line to a row."""
    from python_calamine import CalamineWorkbook

    try:
        _check_size(content, source)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {name: book.get_sheet_by_name(name) for name in book.sheet_names}
        return {name: _as_text(sheet.start, sheet.to_python()) for name, sheet in sheets.items()}
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # calamine's panics are not Exceptions.
        raise InputError(
            f"{source} is a damaged or locked workbook ({error}). Save it again, or as CSV."
        ) from None


def _check_size(content: bytes, source: str) -> None:
    """Refuse what would not fit in memory: calamine fills the whole rectangle of a sheet."""
    if not content.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        too_large = sum(member.file_size for member in archive.infolist()) > 4 * SIZE_LIMIT
        for name in archive.namelist():
            if not too_large and name.startswith("xl/worksheets/"):
                cells = re.findall(rb'<c r="([A-Z]+)(\d+)"[^>/]*>', archive.read(name))
                width = max((26 ** len(column) for column, _ in cells), default=0)
                too_large = width * max((int(row) for _, row in cells), default=0) > _MOST_CELLS
    if too_large:
        raise InputError(
            f"{source} is too large, or has a stray cell far from its table. "
            "Save the part that you need as CSV."
        )


def _as_text(start: tuple[int, int] | None, rows: list[list]) -> str:
    text = io.StringIO()
    text.write("\n" * (start[0] if start else 0))  # So that messages give the sheet's own row.
    csv.writer(text, delimiter=";", lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def _cell(value: object) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return " ".join(str(value).split())
