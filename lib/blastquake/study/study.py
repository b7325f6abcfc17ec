"""The one object through which a notebook checks its inputs and delivers its results."""

import ast
import base64
import os
import re
from collections.abc import Callable, Iterable, Mapping, MutableMapping, Sequence, Sized
from pathlib import Path
from typing import TYPE_CHECKING, Any

from blastquake.errors import InputError, suggestion
from blastquake.files import replacing
from blastquake.plausible import warn
from blastquake.study import digitised, display, figures, locations, paper_cells, results
from blastquake.study import scorecard as scores
from blastquake.study.findings import join_findings, write_findings
from blastquake.study.lost_inputs import Between, OneOf, inputs_table, sample_inputs
from blastquake.study.notebook import Notebook
from blastquake.study.parameters import conform, leaves, paper_values, plain, refuse_unknown
from blastquake.study.scoring import Scoring
from blastquake.summaries import summarised

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D
    from numpy.typing import ArrayLike

EXECUTION_PARAMETERS = ("jobs", "scheduler")
"""Parameters that say how to compute, not what: they never change a result."""


@summarised({"name": "", "as_published": ""})
class Study(Scoring):
    """A running notebook: its checked parameters, figures, verdicts, findings and dataset.

    Pass the notebook's ``globals()``. Parameters that papermill passed as text are converted
    there, in place. Changing one that is named in ``neutral`` leaves ``as_published`` true.
    Once that is false, the notebook's cells that are tagged ``paper`` are skipped.
    """

    def __init__(
        self, name: str, namespace: MutableMapping[str, Any], neutral: Iterable[str] = ()
    ) -> None:
        super().__init__(name)
        self.out = locations.output_root()
        self._destination = Path(os.environ.get(locations.STAGING_VARIABLE) or self.out)
        self._curves = digitised.find_curves(name)
        self._figure_names: set[str] = set()

        paper = _paper_values(name, namespace)
        refuse_unknown(name, _injected_names(namespace), paper)
        self.parameters = {
            key: conform(key, namespace[key], paper[key]) for key in paper if key in namespace
        }
        changed = {key: value for key, value in self.parameters.items() if value != paper[key]}
        for key, value in self.parameters.items():
            if key in changed or not isinstance(namespace[key], tuple):
                namespace[key] = value
        self.require(non_negative=self.parameters.keys() & {"jobs"})

        figures.use_style()
        if name in locations.study_names():
            only_paper = Notebook.of(name).code_tagged(paper_cells.TAG)
            paper_cells.skip_unless(lambda: self.as_published, only_paper)
        if departures := [key for key in changed if key not in (*EXECUTION_PARAMETERS, *neutral)]:
            self._depart(", ".join(departures))

    def _depart(self, what: str) -> None:
        self.as_published = False
        display.say(
            f"**Changed from the paper:** `{what}`. Its printed values no longer apply, so this "
            "run makes no comparison with them.",
            changed=True,
        )

    def require(
        self,
        positive: Iterable[str] = (),
        non_negative: Iterable[str] = (),
        fraction: Iterable[str] = (),
        choices: Mapping[str, Sequence[Any]] | None = None,
    ) -> None:
        """Raise InputError unless the named parameters, or all their items, are in range.

        A fraction lies from 0 to 1, both included. A list named in ``positive`` may not be empty.
        """
        positive = list(positive)
        self._require(positive, lambda value: value > 0, "greater than 0")
        self._require(non_negative, lambda value: value >= 0, "0 or more")
        self._require(fraction, lambda value: 0 <= value <= 1, "from 0 to 1")
        for name in positive:
            if self.parameters[name] == []:
                raise InputError(f"Parameter '{name}' is empty. Give at least one value.")
        for name, allowed in (choices or {}).items():
            for value in leaves(self.parameters[name]):
                if value not in allowed:
                    remedy = suggestion(str(value), map(str, allowed))
                    raise InputError(f"Parameter '{name}' cannot be {value!r}. {remedy}")

    def _require(self, names: Iterable[str], holds: Callable[[float], bool], rule: str) -> None:
        for name in names:
            for value in leaves(self.parameters[name]):
                if isinstance(value, int | float) and not holds(value):
                    raise InputError(f"Parameter '{name}' must be {rule}, but has {value:g}.")

    def data(self, name: str) -> Path:
        """Return a file or folder under ``data/``, from any working directory.

        A structure file that the reader has edited after ``blastquake init`` ends ``as_published``.
        """
        return self._noting_edits(locations.data_path(name))

    def path(self, text: str) -> Path:
        """Return the user's file or folder at ``text``, or else the project's of that name."""
        if path := locations.find_path(str(text)):
            return self._noting_edits(path)
        raise InputError(
            f"There is no file or folder '{text}'. Give its full path, or one that starts from "
            "the working directory or from data/."
        )

    def _noting_edits(self, path: Path) -> Path:
        shipped = locations.shipped_root() / "data" / "structures" / path.name
        if (
            self.as_published
            and path.parent.name == "structures"
            and path.is_file()
            and shipped.is_file()
            and path.read_bytes().split() != shipped.read_bytes().split()
        ):
            self._depart(path.name)
        return path

    def say(self, text: str) -> None:
        """Show Markdown, so that numbers quoted in prose can come from variables."""
        display.say(text)

    def answer(self, text: str, figure: str = "", own: bool = False) -> None:
        """Show this run's result, in Markdown. With changed inputs, the report opens with it.

        ``figure`` names a figure, already saved, to stand beside it there. ``own`` makes the report
        open with it even if the study is as published, as when the reader has added a load.
        """
        if figure and figure not in self._figure_names:
            raise ValueError(f"Save the figure '{figure}' before the answer that names it.")
        display.say(text, answer=True, figure=figure, own=own)

    def table(self, rows: Iterable[Any], header: Sequence[str] = (), title: str = "") -> None:
        """Show rows under a header, or mappings under their keys. Floats get three digits.

        The header and the title are Markdown. Cells may hold equations, but no HTML.
        """
        body = list(rows)
        cells = (row.values() if isinstance(row, Mapping) else row for row in body)
        table = display.markdown_table(header or list(body[0]), cells)
        self.say(f"**{title}**\n\n" * bool(title) + table)

    def sample(
        self, inputs: Mapping[str, Between | OneOf], count: int, seed: int
    ) -> list[dict[str, Any]]:
        """Show the lost inputs' ranges and sources, and return ``count`` sets of them, by name.

        All are varied together, in a Latin hypercube that ``seed`` fixes. A reader's own
        structure has no lost inputs, so it gets no sets.
        """
        if not self.as_published:
            return []
        sets = sample_inputs(inputs, count, seed)
        self.say(f"**Plausible inputs, sampled in {count} sets**\n\n{inputs_table(inputs)}")
        return sets

    def band(
        self,
        axes: "Axes",
        at: "ArrayLike",
        over: "ArrayLike",
        *,
        along: str = "x",
        bars: bool = False,
        **style: Any,
    ) -> None:
        """Shade the range of sampled results, behind the curves and the printed values.

        ``over`` has a row for each sample and a column for each place in ``at``; NaN is left out.
        ``along`` names the axis of ``at``: "y" suits a profile over the storeys. With ``bars``, or
        a single place, each place gets a bar of its own. ``style`` goes to Matplotlib.
        With no samples, nothing is drawn.
        """
        if isinstance(over, Sized) and len(over) == 0:
            return
        label = "Range over plausible inputs"
        if any(item.get_label() == label for item in axes.collections):
            label = "_nolegend_"
        figures.draw_band(axes, at, over, along, bars, **{"label": label, **style})

    def mark(self, axes: "Axes", x: "ArrayLike", y: "ArrayLike", **style: Any) -> "Line2D | None":
        """Mark printed values, unless the parameters have changed. ``style`` goes to ``plot``."""
        if not self.as_published:
            return None
        label = "Printed in the paper"
        if any(line.get_label() == label for line in axes.lines):
            label = "_nolegend_"
        for colour in style.keys() & {"color", "c"}:
            style["markeredgecolor"] = style.pop(colour)
        return axes.plot(x, y, **{**figures.PRINTED_MARKER, "label": label, **style})[0]

    def save_figure(self, figure: "Figure", name: str, caption: str = "") -> None:
        """Save a figure as ``figures/<study>/<name>.png``, show it and close it.

        ``caption`` is Markdown, shown below it here and in the report. A reader's curves in
        ``digitised/<study>/figNN.csv`` are drawn over it, unless the parameters have changed.
        """
        from matplotlib import pyplot

        if not re.fullmatch(r"(fig\d\d[a-z]?|extra)_[\w.-]+", name):
            raise ValueError(f"Name the figure figNN_<what> or extra_<what>, not '{name}'.")
        self._figure_names.add(name)
        curves = [curve for curve in self._curves if curve.belongs_to(name)]
        if self.as_published and digitised.draw_curves(figure, curves):
            caption = f"{caption} Dotted lines with crosses are your digitised curves.".strip()
        png, width = figures.render_png(figure, caption)
        pyplot.close(figure)
        path = self._destination / "figures" / self.name / f"{name}.png"
        with replacing(path) as draft:
            draft.write_bytes(png)
        display.publish(
            {"image/png": base64.b64encode(png).decode(), "text/plain": f"<Figure {name}>"},
            {"image/png": {"width": round(width * 110 / figures.DOTS_PER_INCH)}},
        )
        if caption:
            self.say(self._labelled(name, caption))

    def _labelled(self, name: str, caption: str) -> str:
        return f"**{figures.figure_label(name)}.** {caption}"

    def save(self, dataset: "xr.Dataset") -> None:
        """Write ``data/results/<study>.nc`` and the rows and findings, each whole or not at all."""
        rows = self._scored_rows()
        attributes = results.provenance(self.name, self.parameters, self.as_published)
        path = locations.dataset_path(self._destination, self.name)
        results.write_dataset(dataset.assign_attrs(attributes), path)
        scores.write_rows(scores.rows_path(self._destination, self.name), rows)
        scores.join_scorecard(self._destination)
        write_findings(self._destination, self.name, self._kept_findings())
        join_findings(self._destination)
        unused = (c for c in self._curves if not any(map(c.belongs_to, self._figure_names)))
        for file in sorted({curve.file for curve in unused}):
            warn(f"{file} is named for no figure of this run. Name it as in fig05.csv.")


def _paper_values(name: str, namespace: Mapping[str, Any]) -> dict[str, Any]:
    """Return the recorded values of the paper, and the defaults of any parameter added since.

    A study that is still a draft has neither, so its plain variables stand in.
    """
    recorded = paper_values(name) or {}
    if name in locations.study_names():
        return Notebook.of(name).defaults | recorded
    kinds = bool | int | float | str | list | tuple | dict
    return recorded or {
        key: plain(value)
        for key, value in namespace.items()
        if key[0].islower() and isinstance(value, kinds)
    }


def _injected_names(namespace: Mapping[str, Any]) -> list[str]:
    """Return the names that papermill set, from IPython's history of the cells run so far."""
    cells = [cell for cell in namespace.get("In", [])[2:] if cell.startswith("# Parameters\n")]
    try:
        nodes = [node for cell in cells[-1:] for node in ast.walk(ast.parse(cell))]
    except SyntaxError:
        return []
    return [n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)]
