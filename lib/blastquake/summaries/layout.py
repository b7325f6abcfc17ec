"""A title, alerts and tables of text, laid out as plain text or as HTML."""

from collections.abc import Sequence
from html import escape
from typing import NamedTuple

_CELL = 'style="text-align: left"'
_ALERT = 'style="border-left: 4px solid #d55e00; padding-left: 0.6em"'
_BLOCK = 'style="display: inline-block; vertical-align: top; margin: 0 2em 0.5em 0"'


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Return a line for each row, with the cells padded so that they stand in columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


class Table(NamedTuple):
    """Rows of text, under a ``header`` if there is one. Each row's first cell is its label."""

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]

    def turned(self) -> "Table":
        """Return the table with its rows as columns."""
        header, *rows = zip(self.header, *self.rows, strict=True)
        return Table(self.caption, header, rows)

    def text(self) -> list[str]:
        """Return the lines of the table, with its columns aligned."""
        rows = [self.header, *self.rows] if self.header else self.rows
        lines = [f"  {line}".rstrip() for line in aligned(rows)]
        return [self.caption, *lines] if self.caption else lines

    def html(self) -> str:
        """Return the table as HTML, in which every cell stays text."""
        caption = f"<b>{escape(self.caption)}</b>" if self.caption else ""
        header = f"<thead>{_row(self.header, 'th')}</thead>" if self.header else ""
        body = "\n".join(_row(row, "td") for row in self.rows)
        return f"<div {_BLOCK}>{caption}<table>{header}<tbody>\n{body}\n</tbody></table></div>"


def _row(cells: Sequence[str], tag: str) -> str:
    return f"<tr>{''.join(f'<{tag} {_CELL}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"


class Summary(NamedTuple):
    """What an object shows. Its ``alerts``, of failures and warnings, come first and whole."""

    title: str
    alerts: Sequence[str]
    tables: Sequence[Table]

    def text(self) -> str:
        """Return the summary for a terminal."""
        lines = [line for table in self.tables for line in table.text()]
        return "\n".join([self.title, *(f"! {alert}" for alert in self.alerts), *lines])

    def html(self) -> str:
        """Return the summary for Jupyter, whose two classes here keep a $ from starting maths."""
        return "\n".join(
            [
                f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(self.title)}</b></p>',
                *(f"<p {_ALERT}>{escape(alert)}</p>" for alert in self.alerts),
                *(table.html() for table in self.tables),
                "</div>",
            ]
        )
