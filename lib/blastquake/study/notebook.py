"""A study's notebook as a document: its parameters, its checks and its introduction."""

import io
import json
from collections.abc import Mapping
from contextlib import redirect_stdout
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from blastquake.errors import BlastquakeError, InputError
from blastquake.study.locations import notebook_path, project_root, study_names
from blastquake.study.parameters import Parameter, conform, parse_parameters, refuse_unknown


@dataclass(frozen=True)
class Notebook:
    """A notebook, read without starting a kernel."""

    name: str
    path: Path
    cells: list[dict[str, Any]]

    @classmethod
    def of(cls, name: str) -> "Notebook":
        """Read a notebook of the current project."""
        return cls.read(notebook_path(name))

    @classmethod
    def read(cls, path: Path) -> "Notebook":
        """Read the notebook at ``path``."""
        try:
            return cls(path.stem, path, json.loads(path.read_text(encoding="utf-8-sig"))["cells"])
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(
                f"{path} is not a readable notebook ({error}). Restore it from git, or take a "
                "new copy from `blastquake init`."
            ) from None

    @property
    def is_study(self) -> bool:
        """Whether it reproduces a paper, and so must end with a dataset."""
        return self.name in study_names()

    @property
    def saves_dataset(self) -> bool:
        """Whether it is a study, or a workbook: one whose ``checks`` cell makes a ``Workbook``."""
        return self.is_study or "Workbook(" in self.tagged("checks")

    @property
    def has_sheet(self) -> bool:
        """Whether its page is a calculation sheet: the outputs of its cells tagged ``sheet``."""
        return any("sheet" in cell["metadata"].get("tags", []) for cell in self.cells)

    @property
    def code(self) -> list[str]:
        """The source of each code cell, less any that papermill added in an earlier run."""
        return [
            "".join(cell["source"])
            for cell in self.cells
            if cell["cell_type"] == "code"
            and "injected-parameters" not in cell["metadata"].get("tags", [])
        ]

    def code_tagged(self, tag: str) -> list[str]:
        """Return the source of each code cell with this tag."""
        return [
            "".join(cell["source"])
            for cell in self.cells
            if cell["cell_type"] == "code" and tag in cell["metadata"].get("tags", [])
        ]

    def tagged(self, tag: str) -> str:
        """Return the source of the cells with this tag, joined. Only a study must have one."""
        sources = self.code_tagged(tag)
        if self.is_study and not sources:
            raise InputError(f"{self.path} has no cell tagged '{tag}'. Add the tag in JupyterLab.")
        return "\n".join(sources)

    @property
    def parameters(self) -> list[Parameter]:
        """The parameters that the notebook declares."""
        return parse_parameters(self.tagged("parameters"))

    @property
    def defaults(self) -> dict[str, Any]:
        """The values in the ``parameters`` cell."""
        return {parameter.name: parameter.default for parameter in self.parameters}

    @property
    def introduction(self) -> str:
        """The opening Markdown cell: title, question and citation."""
        texts = ("".join(cell["source"]) for cell in self.cells if cell["cell_type"] == "markdown")
        return next(texts, "").strip()

    @property
    def title(self) -> str:
        """The first heading."""
        first = self.introduction.partition("\n")[0]
        return first.lstrip("# ") if first.startswith("#") else self.name

    def conform(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Return ``values`` in their parameters' types, or raise InputError."""
        defaults = self.defaults
        refuse_unknown(self.name, values, defaults)
        return {name: conform(name, value, defaults[name]) for name, value in values.items()}

    def check(self, values: Mapping[str, Any]) -> None:
        """Run the ``checks`` cells alone, in this process, with ``values`` over the defaults."""
        namespace = {"__name__": "__checks__", **self.defaults, **deepcopy(dict(values))}
        source = self.tagged("checks")
        try:
            with redirect_stdout(io.StringIO()):
                exec(compile(source, f"<checks of {self.name}>", "exec"), namespace)
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None
        except BlastquakeError:
            raise
        except Exception as error:  # A value of a shape that the cell did not foresee.
            remedy = f"Compare {', '.join(values) or 'its parameters'} with `blastquake list"
            raise InputError(
                f"{self.name}: the input checks stopped at {type(error).__name__}: {error}. "
                f"{remedy} {self.name}`."
            ) from None


def workbooks() -> list[Notebook]:
    """Return the project's notebooks that save a dataset, but are run only by name."""
    notebooks = map(Notebook.read, sorted((project_root() / "notebooks").glob("*.ipynb")))
    return [notebook for notebook in notebooks if notebook.saves_dataset and not notebook.is_study]
