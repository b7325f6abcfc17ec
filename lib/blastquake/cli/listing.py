"""``blastquake list``: the studies, or one study's parameters."""

import argparse
import json
from typing import Any

_VALUE_WIDTH = 28


def add_parser(commands: Any) -> None:
    """Add the command."""
    summary = "list the studies, or one study's parameters, defaults and units"
    parser = commands.add_parser("list", help=summary, description=f"{summary.capitalize()}.")
    parser.add_argument("study", nargs="?", metavar="STUDY")
    parser.set_defaults(handler=show)


def show(options: argparse.Namespace) -> int:
    """Run the command."""
    from blastquake.study.locations import study_names
    from blastquake.study.notebook import Notebook, workbooks

    if options.study is None:
        _print_table([(name, Notebook.of(name).title) for name in study_names()])
        if others := workbooks():
            print("\nRun only by name:")
            _print_table([(notebook.name, notebook.title) for notebook in others])
        print("\n`blastquake list STUDY` gives a study's parameters.")
        return 0
    notebook = Notebook.of(options.study)
    rows: list[tuple[str, ...]] = [("Parameter", "Default", "Unit", "Meaning")]
    long_values = []
    for parameter in notebook.parameters:
        value = json.dumps(parameter.default, ensure_ascii=False)
        if len(value) > _VALUE_WIDTH:
            long_values.append(f"\n{parameter.name} = {value}")
            value = "(below)"
        rows.append((parameter.name, value, parameter.unit, parameter.meaning))
    print(f"{notebook.title}\n")
    _print_table(rows)
    print("".join(long_values), end="\n" if long_values else "")
    return 0


def _print_table(rows: list[tuple[str, ...]]) -> None:
    from blastquake.summaries import aligned

    print(*aligned(rows), sep="\n")
