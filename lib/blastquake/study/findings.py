"""Findings: each number of a headline, with the range that it took when we tried to break it."""

from dataclasses import dataclass
from pathlib import Path

from blastquake.study.csv_tables import join_tables, read_table, write_table
from blastquake.study.display import short_number, with_unit

TEXT_ONLY = (
    "We had each paper's extracted text, and not its figures. A value that we call lost may stand "
    "in a figure, and a garbled equation may be sound in print, so a miss here need not be the "
    "authors' error."
)
"""What every reader of a finding must know. The README and the report both open with it."""


@dataclass(frozen=True)
class Finding:
    """One line of ``findings.csv``. ``finding`` is a statement that the value completes."""

    study: str
    finding: str
    value: float
    low: float
    high: float
    unit: str
    tested_against: str

    @property
    def shown_value(self) -> str:
        """The value with its unit."""
        return with_unit(short_number(self.value), self.unit)

    @property
    def shown_span(self) -> str:
        """The ends of the range with their unit, or "" if they read the same."""
        low, high = short_number(self.low), short_number(self.high)
        if low == high:
            return ""
        return f"{with_unit(low, '%' * (self.unit == '%'))} to {with_unit(high, self.unit)}"

    @property
    def caution(self) -> str:
        """A sentence if the range crosses or reaches zero, or else ""."""
        if self.low < 0 < self.high:
            return "The range crosses zero, so the sign is not established."
        return "The range reaches zero." if 0 in (self.low, self.high) and self.shown_span else ""

    @property
    def shown_range(self) -> str:
        """The range and what was tried, in sentences. A range that crosses zero says so."""
        if not self.shown_span:
            return f"It is unchanged when tested against {self.tested_against}."
        text = f"It runs from {self.shown_span} when tested against {self.tested_against}."
        return f"{text} {self.caution}".strip()

    def as_markdown(self) -> str:
        """Return the finding as the README and the notebooks word it."""
        return f"{self.finding}: **{self.shown_value}**. {self.shown_range}"


def findings_path(root: Path, study: str) -> Path:
    """Return the file that holds one study's findings under an output root."""
    return root / "data" / "results" / "findings" / f"{study}.csv"


def write_findings(root: Path, study: str, findings: list[Finding]) -> None:
    """Write one study's findings, whole or not at all."""
    write_table(findings_path(root, study), Finding, findings)


def read_findings(root: Path, study: str = "") -> list[Finding]:
    """Return the findings of one study under ``root``, or of all. A study may have none."""
    files = sorted(findings_path(root, "any").parent.glob("*.csv"))
    chosen = [file for file in files if study in ("", file.stem)]
    return [finding for file in chosen for finding in read_table(file, Finding)]


def join_findings(root: Path) -> None:
    """Rebuild ``data/results/findings.csv`` from the studies' own files."""
    join_tables(root / "data" / "results" / "findings.csv", Finding, lambda: read_findings(root))
