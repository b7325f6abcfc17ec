"""``blastquake check``: the verdict on one member, or on a schedule of them."""

import argparse
import json
import sys
from contextlib import redirect_stdout, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from blastquake.cli import run
from blastquake.errors import InputError

NOT_PASSED = 3

_OPTIONS = {  # Each option's name in a case, and in the workbook.
    "charge": "charge_mass",
    "standoff": "standoff",
    "pressure": "pressure_file",
    "method": "method",
    "protection": "protection",
}
_READER_OPTIONS = {  # Named alike in a case and in the workbook.
    "pressure_units": ("UNIT", "such as kPa or psi, if the header does not say"),
    "time_units": ("UNIT", "s, ms or us, if the header does not say"),
    "pressure_column": ("LABEL", "the gauge, if the file has several"),
    "dt": ("S", "the step, if the file has no times: s, or text with its unit"),
    "ambient": ("PA", "the air pressure to subtract: Pa, or text with its unit"),
    "scale": ("FACTOR", "multiplies the samples, in place of any factor in the header"),
    "sheet": ("NAME", "a workbook's sheet, by name or by number from 1"),
    "encoding": ("NAME", "the code page of text that is not Unicode, such as cp1256"),
}


def add_parser(commands: Any) -> None:
    """Add the command."""
    parser = commands.add_parser(
        "check",
        help="check a wall, slab, beam or column under a blast",
        description="Check a member against UFC 3-340-02. The exit status is 0 for a pass, 3 for a "
        "fail or a load outside the scope, and 2 for bad input.",
        epilog='Example: blastquake check wall.toml --charge "200 lb" --standoff "50 ft"',
    )
    option = parser.add_argument
    option("file", metavar="FILE", help="a member's TOML file, or a schedule as CSV or YAML")
    option("--charge", metavar="KG", help="TNT-equivalent mass: kg, or text with its unit")
    option("--standoff", metavar="M", help="distance to the charge: m, or text with its unit")
    option("--pressure", metavar="FILE", help="a pressure history, in place of a charge")
    option("--method", choices=["ufc", "best-estimate"], default="ufc", help="default: ufc")
    option(
        "--protection", choices=["people", "equipment"], default="people", help="default: people"
    )
    option("--units", type=str.upper, choices=["SI", "US"], default="SI", help="of text and sheet")
    option("--json", action="store_true", help="print JSON, in SI units")
    option("--out", metavar="DIR", help="write the calculation sheet, or a schedule's table, there")
    reader = parser.add_argument_group(
        "how the pressure history is read",
        "See docs/tables.md, in a checkout or in the folder that `blastquake init` makes.",
    )
    for name, (metavar, text) in _READER_OPTIONS.items():
        flags = [f"--{name.replace('_', '-')}", *["--column"] * (name == "pressure_column")]
        reader.add_argument(*flags, metavar=metavar, help=text)
    parser.set_defaults(handler=check)


def check(options: argparse.Namespace) -> int:
    """Run the command."""
    from blastquake.assess.schedule import check_case

    out = run.output_root(options.out) if options.out else None
    keys = _OPTIONS | {name: name for name in _READER_OPTIONS}
    given = {key: getattr(options, name) for name, key in keys.items() if getattr(options, name)}
    if Path(options.file).suffix.lower() in (".csv", ".tsv", ".yaml", ".yml"):
        return _check_schedule(options, given, out)
    loads = [bool(options.charge), bool(options.standoff), not options.pressure]
    if len(set(loads)) > 1:
        raise InputError("Give one load: either --charge and --standoff, or --pressure.")
    case = {"member_file": options.file, **given}
    result = check_case(case)
    text = json.dumps(result.summary(), indent=1) if options.json else result.report(options.units)
    _show(text)
    failure = _write_sheet(case | {"units": options.units}, out) if out else 0
    return failure or (0 if result.verdict == "pass" else NOT_PASSED)


def _show(text: str) -> None:
    with suppress(BrokenPipeError):  # A reader that leaves early must not turn a fail into a pass.
        print(text, flush=True)


def _write_sheet(case: dict[str, Any], out: Path) -> int:
    from blastquake.study.notebook import Notebook
    from blastquake.study.runner import Run

    for key in case.keys() & {"member_file", "pressure_file"}:
        case[key] = str(Path(case[key]).expanduser().resolve())
    workbook = Run("member_check", Notebook.of("member_check"), case, out)
    with redirect_stdout(sys.stderr):  # Standard output holds the verdict alone.
        return run.run_notebooks([workbook], 1, out, overview=False)


def _check_schedule(options: argparse.Namespace, given: dict[str, Any], out: Path | None) -> int:
    """Check every case before any is printed. The options stand in for what a case leaves out."""
    from blastquake.assess.schedule import LOAD_KEYS, check_case, read_schedule
    from blastquake.study.batch_file import read_parameter_file
    from blastquake.study.joining import write_case_table
    from blastquake.study.locations import project_root

    path = Path(options.file).expanduser()
    if path.suffix.lower() in (".yaml", ".yml"):
        listed = enumerate(read_parameter_file(options.file).cases, start=1)
        cases = {f"{options.file}, case {number}": case for number, case in listed}
    else:
        cases = read_schedule(options.file)
    checks = []
    for where, case in cases.items():
        own = {k: value for k, value in case.items() if value not in ("", None) and k != "units"}
        other_load = (
            {"charge_mass", "standoff"}
            if "pressure_file" in own
            else {"pressure_file", *_READER_OPTIONS}
        )
        dropped = other_load if own.keys() & set(LOAD_KEYS) else set()
        values = {key: value for key, value in given.items() if key not in dropped} | own
        try:
            checks.append(check_case(values, [path.parent, Path.cwd(), project_root()]))
        except InputError as error:
            raise InputError(f"{where}: {error}") from None
    with TemporaryDirectory() as scratch:
        table = (out or Path(scratch)) / f"{path.stem}_checked.csv"
        write_case_table(table, [result.row() for result in checks])
        if options.json:
            _show(json.dumps([result.summary() for result in checks], indent=1))
        else:
            _show(table.read_text(encoding="utf-8").removesuffix("\n"))
    if out:
        print(f"Table: {table}", file=sys.stderr)
    return 0 if all(result.verdict == "pass" for result in checks) else NOT_PASSED
