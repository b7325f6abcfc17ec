"""Cells tagged ``paper``, which hold only for the paper's own inputs.

Tags reach no kernel, so such a cell is known by its text. That works alike under papermill, nbval
and JupyterLab, and a cell that the reader has written or edited always runs.
"""

import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass

TAG = "paper"
SKIPPED = "Skipped: this cell holds only for the paper's inputs."


@dataclass(frozen=True)
class _Skipper:
    """An IPython input transformer, which sees each cell before it runs."""

    sources: frozenset[str]
    as_published: Callable[[], bool]

    def __call__(self, lines: list[str]) -> list[str]:
        if self.as_published() or "".join(lines).strip() not in self.sources:
            return lines
        return [f"print({SKIPPED!r})\n"]


def skip_unless(as_published: Callable[[], bool], sources: Iterable[str]) -> None:
    """Make the running kernel, if there is one, skip these cells when not ``as_published``."""
    ipython = sys.modules.get("IPython")
    if ipython is None or (shell := ipython.get_ipython()) is None:
        return
    transformers = shell.input_transformers_cleanup
    others = [each for each in transformers if not isinstance(each, _Skipper)]
    transformers[:] = [_Skipper(frozenset(map(str.strip, sources)), as_published), *others]
