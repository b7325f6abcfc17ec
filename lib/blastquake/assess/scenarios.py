"""Tables of blast scenarios, of which exactly one happens in an event."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from blastquake.errors import InputError
from blastquake.structure_file import Description, quantity
from blastquake.summaries import ItemTuple
from blastquake.tables.rows import read_rows

_COLUMNS = ("group", "charge_mass", "standoff", "weight")
_HEADINGS = ("charge_mass_kg", "standoff_m", "weight")
_WEIGHT_TOLERANCE = 1e-4


class Scenario(Description):
    """A TNT-equivalent mass at a stand-off, and its probability given an event.

    ``group`` only labels the branch of the scenario tree.
    """

    charge_mass: float = quantity("kg", gt=0)
    standoff: float = quantity("m", gt=0)
    weight: float = quantity("-", ge=0, le=1)
    group: str = ""


def scenario_table(rows: Iterable[Any]) -> tuple[Scenario, ...]:
    """Return checked scenarios from rows of [group, mass, stand-off, weight]; group is optional."""
    scenarios = []
    for number, row in enumerate(rows, 1):
        if not isinstance(row, list | tuple) or len(row) not in (3, 4):
            raise InputError(
                f"Scenario {number} is {row!r}. Write it as [group, mass in kg, stand-off in m, "
                'weight], such as ["small", 25, 20, 0.5].'
            )
        group, *numbers = row if len(row) == 4 else ("", *row)
        try:
            scenarios.append(Scenario(**dict(zip(_COLUMNS, (str(group), *numbers), strict=True))))
        except InputError as error:
            raise InputError(str(error).replace("Scenario:", f"Scenario {number}:")) from None
    check_weights(scenarios)
    return ItemTuple(scenarios)


def read_scenarios(
    path: str | Path, *, encoding: str | None = None, sheet: str | int | None = None
) -> tuple[Scenario, ...]:
    """Read a table with the columns charge_mass_kg, standoff_m, weight and, optionally, group.

    The file is CSV or a workbook. The columns may come in any order, after any title rows. A
    heading may be written as "Charge mass (lb)", and a weight as 60%. ``encoding`` names a code
    page, such as "cp1256", and ``sheet`` a sheet of a workbook.
    """
    rows = [
        [
            row.text("group"),
            row.number("charge_mass_kg", "mass"),
            row.number("standoff_m", "displacement"),
            row.number("weight"),
        ]
        for row in read_rows(path, _HEADINGS, encoding=encoding, sheet=sheet)
    ]
    try:
        return scenario_table(rows)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def check_weights(scenarios: Sequence[Scenario]) -> None:
    """Raise InputError unless the weights add up to 1."""
    total = sum(scenario.weight for scenario in scenarios)
    if abs(total - 1) > _WEIGHT_TOLERANCE:
        raise InputError(
            f"The scenario weights add up to {total:.6g}, not 1. Give each row its probability "
            "given an event: the product of the weights along its branch."
        )
