"""Validated descriptions of structures, and the TOML files that hold them."""

import tomllib
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypeVar, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from blastquake.errors import InputError, suggestion
from blastquake.plausible import warn_if_unusual
from blastquake.summaries import summarised
from blastquake.text import read_text
from blastquake.units import FOOT, INCH, KN, KPA, MM, MPA, read_quantity

if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass as _ModelMetaclass
else:
    _ModelMetaclass = type(BaseModel)

FORMAT_VERSION = 2
"""The newest format. It only adds to version 1, so that files of either are read alike."""

DEEPEST_NESTING = 20

_SLIPS = {
    "m": {"mm": MM, "cm": 10 * MM, "in": INCH, "ft": FOOT},
    "N/m": {"kN/m": KN},
    "Pa": {"kPa": KPA, "MPa": MPA},
    "kg/m": {"t/m": 1e3},
    "kg/m²": {"t/m²": 1e3},
}


def quantity(
    unit: str, default: Any = ..., usual: tuple[float, float] | None = None, **limits: Any
) -> Any:
    """Declare a field with its unit (``-`` for none) and pydantic's limits, such as ``gt=0``.

    Its value, or each of its items, is a number in that unit or text such as ``"18 in"``.
    ``usual`` is the range outside which ``Description.warn_of_unusual_values`` warns.
    """
    field = Field(default, json_schema_extra={"unit": unit, "usual": list(usual or ())}, **limits)
    field.metadata.append(BeforeValidator(partial(_in_unit, unit)))
    return field


def _in_unit(unit: str, value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_in_unit(unit, item) for item in value]
    if isinstance(value, bool):
        raise ValueError("should be a number")
    return read_quantity(value, unit) if isinstance(value, str) else value


class _Checked(_ModelMetaclass):
    """Words the error of a direct construction; nested models keep their place in the error."""

    def __call__(cls, *args: Any, **values: Any) -> Any:
        try:
            return super().__call__(*args, **values)
        except ValidationError as error:
            raise InputError(f"{cls.__name__}: {_explain(error, cls)}") from None


def _units_by_field(description: BaseModel) -> dict[str, str]:
    """Return the fields to show: all but those that are zero by default, and still zero."""
    fields = type(description).model_fields
    return {
        name: _unit(fields[name])
        for name, value in description
        if isinstance(value, bool) or not (value == fields[name].default and value in (0, (0, 0)))
    }


@summarised(_units_by_field)
class Description(BaseModel, metaclass=_Checked):
    """An immutable, validated input. A wrong value raises :class:`InputError`."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def __setstate__(self, state: dict[Any, Any]) -> None:
        """Unpickle, with its default for each field that an earlier version did not have."""
        saved = state["__dict__"]
        values = {
            name: saved[name] if name in saved else field.get_default(call_default_factory=True)
            for name, field in type(self).model_fields.items()
            if name in saved or not field.is_required()
        }
        super().__setstate__({**state, "__dict__": values})

    def replace(self, **changes: Any) -> Self:
        """Return a copy with some fields changed, validated afresh."""
        return type(self)(**{**dict(self), **changes})

    def warn_of_unusual_values(self) -> None:
        """Warn of each value outside its field's ``usual`` range. A class's last check calls it."""
        for name, field in type(self).model_fields.items():
            extra: Any = field.json_schema_extra or {}
            if extra.get("usual") and (value := getattr(self, name)):
                unit = extra["unit"].strip("-")
                warn_if_unusual(name, value, unit, extra["usual"], _SLIPS.get(unit))


Model = TypeVar("Model", bound=Description)


def load_description(path: str | Path, model: type[Model]) -> Model:
    """Read a TOML structure file. An error names the file, the key and the unit expected."""
    return describe(read_table(path), model, path)


def read_table(path: str | Path) -> dict[str, Any]:
    """Return the keys of a TOML structure file, less its ``format_version``."""
    text = read_text(path)
    too_deep = InputError(
        f"{path} nests its brackets or dotted keys too deeply for a structure file, which may have "
        f"{DEEPEST_NESTING} levels."
    )
    try:
        table = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{path} is not valid TOML: {error}. Write `key = value` lines, with a decimal point "
            'and with straight quotes round text and round a number with a unit, as in "4 in"; '
            "save it as UTF-8."
        ) from None
    except RecursionError:
        raise too_deep from None
    except ValueError:  # Python refuses to read a whole number of thousands of digits.
        raise InputError(f"{path} holds a number with too many digits.") from None
    if _is_deeper(table, DEEPEST_NESTING):
        raise too_deep
    version = table.pop("format_version", None)
    if version is None:
        raise InputError(
            f"{path} has no format_version. Begin it with `format_version = {FORMAT_VERSION}`."
        )
    if version not in range(1, FORMAT_VERSION + 1):
        raise InputError(
            f"{path} has format_version {version!r}, and this blastquake reads 1 to "
            f"{FORMAT_VERSION}. Correct the number, which takes no quotes, or upgrade blastquake."
        )
    return table


def _is_deeper(value: Any, levels: int) -> bool:
    if not isinstance(value, dict | list):
        return False
    items = value.values() if isinstance(value, dict) else value
    return levels == 0 or any(_is_deeper(item, levels - 1) for item in items)


def describe(table: dict[str, Any], model: type[Model], path: str | Path) -> Model:
    """Return the description that the keys of the file at ``path`` give."""
    try:
        return model.model_validate(table)
    except ValidationError as error:
        raise InputError(f"{path}: {_explain(error, model)}") from None


def _unit(field: FieldInfo) -> str:
    extra = field.json_schema_extra
    return str(extra.get("unit", "")) if isinstance(extra, dict) else ""


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)


def _locate(model: Any, location: Sequence[str | int]) -> tuple[str, str, list[str]]:
    """Return the key as a user would write it, its unit, and the keys allowed beside it."""
    models, key, unit = [model], "", ""
    allowed: list[str] = []
    mapping_next = False
    for part in location:
        fields = {name: field for each in models for name, field in each.model_fields.items()}
        if isinstance(part, int):
            key += f"[{part + 1}]"
        elif len(models) > 1 and not mapping_next:  # The kind that picks one of several models.
            models = [each for each in models if each.model_fields["kind"].default == part]
        else:
            key += f".{part}"
            if mapping_next:
                mapping_next = False
                continue
            allowed, unit = list(fields), ""
            if part in fields:
                annotation = fields[part].annotation
                models, unit = list(_models_in(annotation)), _unit(fields[part])
                mapping_next = getattr(annotation, "__origin__", None) is dict
    return key.lstrip("."), unit, allowed


def _explain(error: ValidationError, model: Any) -> str:
    """Word one problem. A misspelt key goes first, as it also makes another key missing."""
    problem: ErrorDetails = min(error.errors(), key=lambda item: item["type"] != "extra_forbidden")
    key, unit, allowed = _locate(model, problem["loc"])
    expected = {"": "", "-": " It has no unit."}.get(unit, f" The unit is {unit}.")
    if problem["type"] == "extra_forbidden":
        return f"'{key}' is not a known key. {suggestion(str(problem['loc'][-1]), allowed)}"
    if problem["type"] == "missing":
        return f"'{key}' is missing.{expected}"
    if problem["type"] == "union_tag_not_found":
        return f"'{key}.kind' is missing."
    if problem["type"] == "union_tag_invalid":
        tags = problem["ctx"]
        return f"'{key}.kind' is {tags['tag']!r}. Choose from: {tags['expected_tags']}."
    message = problem["msg"].removeprefix("Value error, ").removeprefix("Input ").rstrip(".")
    if not key:
        return f"{message}."
    if isinstance(problem["input"], dict | BaseModel):
        return f"in '{key}', {message[0].lower()}{message[1:]}."
    return f"'{key}' is {problem['input']!r:.200}: {message[0].lower()}{message[1:]}.{expected}"
