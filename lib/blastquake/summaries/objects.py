"""The one way in which a class, or a list of its objects, comes by its summary."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import Any, TypeVar

from blastquake.summaries.layout import Summary, Table
from blastquake.summaries.values import sized

Class = TypeVar("Class", bound=type)
Item = TypeVar("Item")
Shown = Mapping[str, str | Callable[[Any], object]]

_MOST_COLUMNS = 6


def summarised(shown: Shown | Callable[[Any], Shown]) -> Callable[[Class], Class]:
    """Give a class a table in Jupyter and in ``print``, and a dataclass a ``repr`` of one line.

    ``shown`` maps each attribute to its SI unit, or a label to a function of the object that gives
    its value. It may be a function of the object itself. What is None or empty is left out, and a
    summarised object, or a collection of them, gets a table of its own.

    The class may define ``_alerts()``, whose sentences every form shows in full, and ``_tables()``
    for further tables. If it words its own ``__str__``, that is kept.
    """

    def decorate(cls: Any) -> Any:
        cls._shown = shown if callable(shown) else lambda _: shown
        cls._repr_html_ = _html
        if "__str__" not in vars(cls):
            cls.__str__ = _text
        if dataclasses.is_dataclass(cls) or cls.__repr__ is object.__repr__:
            cls.__repr__ = _line  # type: ignore[method-assign]
        return cls

    return decorate


def _is_summarised(value: Any) -> bool:
    return hasattr(type(value), "_shown")


def _values(item: Any) -> dict[str, tuple[Any, str]]:
    """Return each value that the object shows, with its unit."""
    values = {}
    for label, unit in item._shown().items():
        value = unit(item) if callable(unit) else reduce(getattr, label.split("."), item)
        if value is not None and not (isinstance(value, str | Sequence) and not value):
            values[label] = (value, "" if callable(unit) else unit)
    return values


def _alerts(item: Any) -> list[str]:
    return [sized(alert) for alert in item._alerts()] if hasattr(item, "_alerts") else []


def _members(value: Any) -> dict[str, Any]:
    """Return a collection's summarised objects by their labels, counting a sequence from 1."""
    if isinstance(value, list | tuple) and not _is_summarised(value):
        value = dict(enumerate(value, start=1))
    if isinstance(value, Mapping) and all(map(_is_summarised, value.values())):
        return {sized(label): item for label, item in value.items()}
    return {}


def _cell(value: Any, unit: str) -> str:
    """Return a value as one cell. An object within it goes by its name, if it has one."""
    if members := _members(value):
        return "; ".join(_cell(item, "") for item in members.values())
    if not _is_summarised(value):
        return sized(value, unit)
    pairs = (f"{label} {_cell(*pair)}" for label, pair in _values(value).items())
    return sized(getattr(value, "name", "")) or ", ".join(pairs)


def _grid(caption: str, members: Mapping[str, Any]) -> Table:
    """Return a row for each object, or a column for each where that is the narrower table."""
    rows = {label: _values(item) for label, item in members.items()}
    names = list(dict.fromkeys(name for row in rows.values() for name in row))
    cells = [
        [label, *(_cell(*row[name]) if name in row else "" for name in names)]
        for label, row in rows.items()
    ]
    table = Table(caption, ["", *names], cells)
    return table.turned() if len(names) > _MOST_COLUMNS >= len(rows) else table


def _tables(item: Any, caption: str = "") -> list[Table]:
    rows, nested = [], []
    for label, (value, unit) in _values(item).items():
        path = f"{caption}.{label}" if caption else label
        if _is_summarised(value):
            nested += _tables(value, path)
        elif members := _members(value):
            nested.append(_grid(path, members))
        else:
            rows.append([label, sized(value, unit)])
    further = item._tables() if hasattr(item, "_tables") else []
    return [Table(caption, (), rows)] * bool(rows) + nested + further


def _summary(item: Any) -> Summary:
    return Summary(type(item).__name__, _alerts(item), _tables(item))


def _text(item: Any) -> str:
    return _summary(item).text()


def _html(item: Any) -> str:
    return _summary(item).html()


def _line(item: Any) -> str:
    values = ", ".join(f"{label}={_cell(*pair)}" for label, pair in _values(item).items())
    return f"<{' ! '.join([f'{type(item).__name__} {values}', *_alerts(item)])}>"


def _listing(items: Any) -> Summary | None:
    """Summarise the first few items by their indices, with the alerts of all of them."""
    if not items or not all(map(_is_summarised, items)):
        return None
    title = f"{len(items)} × {', '.join(dict.fromkeys(type(item).__name__ for item in items))}"
    if len(items) > (most := items._most_shown or len(items)):
        title += f", of which these are the first {most}"
    alerts = [f"[{index}] {alert}" for index, item in enumerate(items) for alert in _alerts(item)]
    first = {f"[{index}]": item for index, item in enumerate(items[:most])}
    return Summary(title, alerts, [_grid("", first)])


class _Listed:
    _most_shown: int | None = 12

    def __str__(self) -> str:
        return summary.text() if (summary := _listing(self)) else repr(self)

    def _repr_html_(self) -> str | None:
        return summary.html() if (summary := _listing(self)) else None

    def __getitem__(self, index: Any) -> Any:
        found = super().__getitem__(index)  # type: ignore[misc]
        return type(self)(found) if isinstance(index, slice) else found  # type: ignore[call-arg]


class ItemList(_Listed, list[Item]):
    """A list of summarised objects that shows itself as one table, as do its slices."""


class ItemTuple(_Listed, tuple[Item, ...]):
    """The same for a tuple."""


class WholeTuple(ItemTuple[Item]):
    """A tuple whose table leaves out no item."""

    _most_shown = None
