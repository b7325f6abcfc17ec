"""The ``api`` directive, which documents public names, and a table of each description's fields.

The directive's content is names in ``blastquake``. A module, such as ``plot``, stands for all of
its own. ``tests/test_site.py`` checks that the pages leave no name out.
"""

import inspect
import re
from typing import Any, get_type_hints

from docutils import nodes
from numpy.typing import ArrayLike
from pydantic import BaseModel
from pydantic.fields import FieldInfo
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective
from sphinx.util.typing import stringify_annotation

import blastquake
from blastquake.arrays import Floats

_FOREIGN_BASES = "BaseModel, BaseException, Exception, tuple, object"


class Api(SphinxDirective):
    """A table of names with their first sentences, and then each name in full."""

    has_content = True

    def run(self) -> list[nodes.Node]:
        """Hand the names to autosummary and autodoc."""
        module, names = blastquake, " ".join(self.content).split()
        if inspect.ismodule(first := getattr(blastquake, names[0])):
            module, names = first, first.__all__
        declare = "currentmodule" if module is blastquake else "module"
        lines = [f".. {declare}:: {module.__name__}", "", ".. autosummary::"]
        lines += ["   :signatures: none", "", *(f"   {name}" for name in names)]
        for name in names:
            lines += ["", *_entry(name, getattr(module, name))]
        return self.parse_text_to_nodes("\n".join(lines))


def _entry(name: str, value: Any) -> list[str]:
    if not inspect.isclass(value):
        return [f".. autofunction:: {name}"]
    if issubclass(value, BaseException):
        return [f".. autoexception:: {name}", "   :show-inheritance:"]
    options = [":members:", f":inherited-members: {_FOREIGN_BASES}"]
    if _is_description(value):  # Its fields are in a table, which is clearer than its signature.
        name += "(**fields)"
        options.append(f":exclude-members: model_config, {', '.join(value.model_fields)}")
    return [f".. autoclass:: {name}", *(f"   {option}" for option in options)]


def _is_description(value: Any) -> bool:
    return inspect.isclass(value) and issubclass(value, BaseModel)


def _field_row(name: str, field: FieldInfo) -> list[str]:
    kind = re.sub(r"~?(\w+\.)+(?=[A-Za-z])", "", stringify_annotation(_plain(field.annotation)))
    extra = field.json_schema_extra
    unit = extra.get("unit", "-") if isinstance(extra, dict) else "-"
    if field.is_required():
        default = "required"
    elif isinstance(value := field.get_default(call_default_factory=True), BaseModel):
        default = f"``{type(value).__name__}()``"
    else:
        default = f"``{value!r}``"
    return [f"``{name}``", f"``{kind}``", "" if unit == "-" else unit, default]


def _plain(annotation: Any) -> Any:
    """Return a type without the validators that ``Annotated`` attaches to it."""
    holder = type("Holder", (), {"__annotations__": {"field": annotation}})
    return get_type_hints(holder)["field"]


def _add_fields(
    app: Sphinx, what: str, name: str, value: Any, options: Any, lines: list[str]
) -> None:
    if not _is_description(value):
        return
    rows = [["Field", "Type", "Unit", "Default"]]
    rows += [_field_row(*item) for item in value.model_fields.items()]
    table = ["", ".. list-table::", "   :header-rows: 1", ""]
    for first, *rest in rows:
        table += [f"   * - {first}", *(f"     - {cell}" for cell in rest)]
    after_summary = [*lines, ""].index("")
    lines[after_summary:after_summary] = table


def _name_array_types(
    app: Sphinx, what: str, name: str, value: Any, options: Any, *parts: str | None
) -> tuple[str | None, ...]:
    """Put NumPy's aliases back into a signature and its return type, where Python expanded them."""
    for alias, short in ((ArrayLike, "ArrayLike"), (Floats, "NDArray[float]")):
        expanded = stringify_annotation(alias, "smart")
        parts = tuple(part and part.replace(expanded, short) for part in parts)
    return parts


def setup(app: Sphinx) -> None:
    """Connect to Sphinx."""
    app.add_directive("api", Api)
    app.connect("autodoc-process-docstring", _add_fields)
    app.connect("autodoc-process-signature", _name_array_types)
