"""Bring all that sums up the studies into step with their own result files.

``python -m blastquake.study.summary`` joins ``scorecard.csv`` and ``findings.csv``, rewrites the
marked part of the README, and runs the scorecard notebook.
"""

import re
import sys
import textwrap
from pathlib import Path

from blastquake.errors import InputError
from blastquake.files import write_text
from blastquake.study import locations, scorecard
from blastquake.study.display import markdown_table
from blastquake.study.findings import TEXT_ONLY, join_findings, read_findings
from blastquake.study.notebook import Notebook
from blastquake.study.ranges import count_standings

START = "<!-- findings: written by `python -m blastquake.study.summary`; do not edit -->"
END = "<!-- end of findings -->"
_WIDTH = 125


def counts_table(rows: list[scorecard.Row], folder: str = "") -> str:
    """Return each study's count of independent results by verdict, as Markdown.

    ``folder`` is the way from the page to the notebooks.
    """
    names = dict.fromkeys(row.study for row in rows)
    groups = {f"[`{n}`]({folder}{n}.ipynb)": [r for r in rows if r.study == n] for n in names}
    lines = []
    for label, own in (groups | {"All": rows}).items():
        results = scorecard.independent(own)
        counts = scorecard.count_verdicts(results).values()
        lines.append([label, len(results), *counts, len(own) - len(results)])
    verdicts = [verdict.replace("_", " ").capitalize() for verdict in scorecard.VERDICTS]
    numbers = ["Results", *verdicts, "Other rows"]
    return markdown_table(["Study", *numbers], lines, right=numbers)


def standings_sentence(rows: list[scorecard.Row]) -> str:
    """Return what the ranges say of the independent results, or "" if they say nothing."""
    results = scorecard.independent(rows)
    verdicts, standings = scorecard.count_verdicts(results), count_standings(results)
    beyond, undecidable = standings["out of reach"], standings["undecidable"]
    sentences = []
    if beyond or undecidable:
        sentences.append(
            f"Of the results that differ ({verdicts['differs']}), no plausible input reaches "
            f"{beyond}, and the lost inputs leave {undecidable} undecidable."
        )
    if standings["luck"]:
        matches = verdicts["reproduced"] + verdicts["explained"]
        sentences.append(
            f"Of the results that are reproduced or explained ({matches}), {standings['luck']} may "
            "be luck: their range is far wider than the tolerance."
        )
    return " ".join(sentences)


def readme_part(root: Path) -> str:
    """Return each study's first finding, and the counts, from the result files under ``root``."""
    rows = scorecard.read_scorecard(root)
    items = []
    for name in dict.fromkeys(row.study for row in rows):
        title = Notebook.read(root / "notebooks" / f"{name}.ipynb").title
        for lead in read_findings(root, name)[:1]:
            link = f"**[{title}](notebooks/{name}.ipynb).**"
            items.append(f"- {link}\n{_wrapped(f'  {lead.as_markdown()}', '  ')}")
    parts = ["\n".join(items), _wrapped(f"> **Read these with care.** {TEXT_ONLY}", "> ")]
    parts += [counts_table(rows, "notebooks/"), _wrapped(standings_sentence(rows))]
    return "\n\n".join(filter(None, parts))


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(
        text, _WIDTH, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


def updated_readme(root: Path) -> str:
    """Return the README with its marked part written afresh."""
    path = root / "README.md"
    text = path.read_text(encoding="utf-8") if path.exists() else ""
    marked = re.search(f"{re.escape(START)}.*{re.escape(END)}", text, re.DOTALL)
    if marked is None:
        raise InputError(f"{path} has no place for the findings. Add the lines {START} and {END}.")
    return text.replace(marked[0], f"{START}\n\n{readme_part(root)}\n\n{END}")


def main() -> int:
    """Update the project that holds the working directory, and return the exit status."""
    from blastquake.study.runner import Run, run_all

    root = locations.project_root()
    try:
        write_text(root / "README.md", updated_readme(root))
        scorecard.join_scorecard(root)
        join_findings(root)
        (outcome,) = run_all([Run("scorecard", Notebook.of("scorecard"), {}, root)], jobs=1)
    except InputError as error:
        print(f"blastquake: {error}", file=sys.stderr)
        return 2
    if outcome.error:
        print(f"blastquake: scorecard: {outcome.error}: {outcome.message}", file=sys.stderr)
    return int(bool(outcome.error))


if __name__ == "__main__":
    sys.exit(main())
