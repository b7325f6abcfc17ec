"""The half of ``Study`` that sets our results against the paper's: verdicts and findings."""

import math
from functools import cached_property
from typing import TYPE_CHECKING

from blastquake.errors import suggestion
from blastquake.study import locations
from blastquake.study import scorecard as scores
from blastquake.study.display import say
from blastquake.study.findings import Finding
from blastquake.study.ranges import numbers_in

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class Scoring:
    """A study's scorecard rows and findings. Neither is kept once ``as_published`` is false."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.as_published = True
        self._rows: dict[str, scores.Row] = {}
        self._findings: dict[str, Finding] = {}

    @cached_property
    def _published(self) -> dict[str, scores.Published]:
        return scores.read_published(locations.data_path(f"published/{self.name}.csv"))

    def _entry(self, key: str) -> scores.Published:
        if key not in self._published:
            raise KeyError(f"No published value '{key}'. {suggestion(key, self._published)}")
        return self._published[key]

    def printed(self, key: str) -> float:
        """Return a value as the paper prints it."""
        return float(self._entry(key).printed)

    def score(
        self,
        key: str,
        computed: float | None,
        reason: str = "",
        *,
        calibrated: str = "",
        explained: tuple[float, str] | None = None,
        note: str = "",
        evidence: str = "",
        over: "ArrayLike | None" = None,
        explained_over: "ArrayLike | None" = None,
    ) -> None:
        """Score our value, in the published unit, against the printed one.

        ``reason`` says what was tried; a miss needs one, and a match drops it. ``note`` is always
        kept. ``calibrated`` names what was fitted to this value. ``explained`` is the value under
        another reading of the paper, and that reading. None or NaN is a miss.

        ``evidence`` is "result", "formula", "lookup" or "repeat". ``over`` holds the values that
        the plausible lost inputs give, and sets the row's range; ``explained_over`` does so under
        the other reading. A miss that states its evidence needs ``over``: pass ``[computed]`` if
        no lost input enters.
        """
        entry = self._entry(key)
        if self.as_published:
            row = entry.judge(computed, reason, calibrated, explained, note)
            values = explained_over if row.verdict == "explained" else over
            self._rows[key] = entry.qualify(row, evidence, values)

    def not_checkable(
        self,
        key: str,
        reason: str,
        computed: float | None = None,
        *,
        evidence: str = "",
        over: "ArrayLike | None" = None,
    ) -> None:
        """Record that a printed value depends wholly on something that we do not have."""
        entry = self._entry(key)
        if self.as_published:
            row = entry.row(computed, "not_checkable", reason)
            self._rows[key] = entry.qualify(row, evidence, over)

    def finding(
        self, statement: str, value: float, unit: str, *, over: "ArrayLike", tested_against: str
    ) -> None:
        """Record one number of a headline, for ``findings.csv``, the README and the report.

        A study's first finding is its headline, which the README gives and the report opens with.
        ``statement`` is plain text that reads on into ": 3.6 times". ``over`` holds the values
        from every attempt to break the finding, and ``tested_against`` names those attempts, to
        follow the words "when tested against". Give a comparison as a change, not as a ratio, if
        its sign is the point: only a range that crosses zero is flagged.
        """
        if not self.as_published:
            return
        statement, tested_against = statement.strip(" .:"), tested_against.strip(" .")
        tried = numbers_in(over)
        if not (statement and tested_against and tried and math.isfinite(value)):
            raise ValueError(
                f"The finding '{statement}' needs a statement, a finite value, the values from "
                "trying to break it (over=), and what was tried (tested_against=)."
            )
        ends = min(float(value), *tried), max(float(value), *tried)
        self._findings[statement] = Finding(
            self.name, statement, float(value), *ends, unit, tested_against
        )

    def _kept_findings(self) -> list[Finding]:
        return list(self._findings.values()) if self.as_published else []

    def findings(self) -> None:
        """Show the findings, each with its range, in the words of the README."""
        lines = [f"- {finding.as_markdown()}" for finding in self._kept_findings()]
        say("\n".join(lines) or "This run states no findings about the paper.")

    def _scored_rows(self) -> list[scores.Row]:
        if not self.as_published:
            return []
        if missing := [key for key in self._published if key not in self._rows]:
            raise ValueError(f"These published values were not scored: {', '.join(missing)}.")
        return [self._rows[key] for key in self._published]

    def scorecard(self) -> None:
        """Show the study's rows. Every published value must have been scored."""
        if rows := self._scored_rows():
            say(f"**{scores.headline(rows)}.**\n\n{scores.as_markdown(rows)}")
        else:
            say("No verdicts: the paper's printed values do not apply to these inputs.")
