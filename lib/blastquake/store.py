"""Finished runs, kept on disk under a key made from everything that decides them."""

import dataclasses
import hashlib
import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel

from blastquake.errors import InputError
from blastquake.files import write_text
from blastquake.summaries import summarised

FORMAT_VERSION = 1

Result = dict[str, Any]

_NOT_IN_KEY = {"name", "timeout"}


def run_key(*inputs: Any) -> str:
    """Return a digest of descriptions, dataclasses, arrays, numbers, text and lists of them.

    Numbers count to seven digits, so that machines agree. Fields called ``name`` or ``timeout``
    do not count. Nor do a description's fields at their defaults, so that a release can add
    fields; a dataclass marks such a field with ``metadata={"added": True}``. Include the solver's
    revision, which changes when a default does.
    """
    text = json.dumps(_plain(inputs), sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:24]


def _plain(value: Any) -> Any:
    if isinstance(value, BaseModel):
        fields = type(value).model_fields
        changed = {name: item for name, item in value if item != fields[name].default}
        return _plain({name: changed[name] for name in changed.keys() - _NOT_IN_KEY})
    if dataclasses.is_dataclass(value):
        kept = {
            field.name: getattr(value, field.name)
            for field in dataclasses.fields(value)
            if not (field.metadata.get("added") and getattr(value, field.name) == field.default)
        }
        return _plain({name: kept[name] for name in kept.keys() - _NOT_IN_KEY})
    if isinstance(value, np.ndarray):
        return [value.shape, hashlib.sha256((value + 0.0).astype("<f4").tobytes()).hexdigest()]
    if isinstance(value, Mapping):
        return {name: _plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, int | float | np.number) and not isinstance(value, bool):
        return float(f"{value + 0.0:.7g}") if float(value) % 1 else int(value)
    return value


@summarised({"folder": "", "tabled runs": lambda store: len(store._tabled) or None})
class RunStore:
    """A folder with one small JSON file per finished run, and read-only tables of earlier runs.

    A run's file appears whole or not at all, so campaigns can be killed, and can share a folder.
    ``tables`` is a folder of ``.jsonl`` files, as :meth:`export` writes them.
    """

    def __init__(self, folder: str | Path, tables: str | Path | None = None) -> None:
        self.folder = Path(folder).expanduser()
        if self.folder.is_file():
            raise InputError(f"{folder} is a file. Give a folder for the run store.")
        self._tabled: dict[str, Result] = {}
        for table in sorted(Path(tables).glob("*.jsonl")) if tables else ():
            for number, line in enumerate(table.read_bytes().splitlines(), start=1):
                entry = _parse(line, table) if line.strip() else {}
                if entry is None:
                    raise InputError(
                        f"{table}, line {number}, is not a stored run. Restore the file, or "
                        "delete the line so that the run is computed again."
                    )
                self._tabled.update(entry)

    def get(self, key: str) -> Result | None:
        """Return a stored result. A run that is absent, or whose file is damaged, gives None."""
        if key in self._tabled:
            return self._tabled[key]
        path = self.folder / f"{key}.json"
        return (_parse(path.read_bytes(), path) or {}).get(key) if path.exists() else None

    def put(self, key: str, result: Result) -> None:
        """Save one result, which must be fit for JSON."""
        write_text(self.folder / f"{key}.json", _line(key, result))

    def export(self, path: str | Path, keys: Iterable[str]) -> None:
        """Write those of ``keys`` that are stored as one table, a run to a line."""
        results = {key: self.get(key) for key in keys}
        lines = [_line(key, result) for key, result in results.items() if result is not None]
        write_text(Path(path), "".join(lines))


def as_store(store: RunStore | str | Path) -> RunStore:
    """Return a store as it is, or the one in the folder of that name."""
    if isinstance(store, str | Path):
        return RunStore(store)
    if not isinstance(store, RunStore):
        raise InputError(f"The store must be a RunStore or a folder's name, not {store!r:.60}.")
    return store


def _line(key: str, result: Result) -> str:
    entry = {"format_version": FORMAT_VERSION, "key": key, "result": result}
    return json.dumps(entry, separators=(",", ":")) + "\n"


def _parse(text: bytes, path: Path) -> dict[str, Result] | None:
    try:
        entry = json.loads(text)
        version, parsed = entry["format_version"], {entry["key"]: entry["result"]}
    except (ValueError, KeyError, TypeError):
        return None
    if version != FORMAT_VERSION:
        raise InputError(f"{path} has format_version {version}. Upgrade blastquake to read it.")
    return parsed
