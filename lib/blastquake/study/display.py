"""Markdown for readers: numbers, tables, and their way into a notebook."""

import sys
from collections.abc import Iterable, Sequence
from typing import Any

CELL_ESCAPES = str.maketrans({"|": "\\|", "*": "\\*", "<": "&lt;", "\n": " "})
"""What keeps text as text in a cell of a Markdown table."""

NO_UNIT = ("", "-", "1")


def short_number(value: float | None, digits: int = 3) -> str:
    """Return a number to a few significant digits, with no exponent at everyday sizes."""
    return "" if value is None else f"{float(f'{value:.{digits}g}') + 0.0:g}"


def with_unit(text: str, unit: str) -> str:
    """Return a number or a range, already written out, followed by its unit if it has one."""
    if unit in NO_UNIT:
        return text
    return f"{text}%" if unit == "%" else f"{text} {unit}"


def markdown_table(
    header: Sequence[str], rows: Iterable[Iterable[object]], right: Iterable[str] = ()
) -> str:
    """Return a table whose cells stay text. The columns named in ``right`` align to the right."""

    def shown(cell: object) -> str:
        text = short_number(cell) if isinstance(cell, float) else str(cell)
        return text.translate(CELL_ESCAPES)

    numeric = set(right)
    rule = ["---:" if name in numeric else "---" for name in header]
    lines = (header, rule, *(map(shown, row) for row in rows))
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def publish(data: dict[str, str], metadata: dict[str, Any] | None = None) -> bool:
    """Publish rich output, and tell whether there was a notebook to take it."""
    ipython = sys.modules.get("IPython")
    if ipython is None or ipython.get_ipython() is None:
        return False
    ipython.display.display(data, metadata=metadata, raw=True)
    return True


def say(text: str, **marks: Any) -> None:
    """Show Markdown in a notebook, or print it anywhere else. The report reads any ``marks``."""
    metadata = {"blastquake": marks} if marks else None
    if not publish({"text/markdown": text, "text/plain": "<Markdown>"}, metadata):
        print(text)
