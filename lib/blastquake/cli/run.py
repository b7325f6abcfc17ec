"""``blastquake run``: check the inputs, execute the notebooks, and write the report."""

import argparse
import os
import re
import sys
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from blastquake.errors import InputError, suggestion

if TYPE_CHECKING:
    from blastquake.study.batch import Batch
    from blastquake.study.notebook import Notebook
    from blastquake.study.runner import Outcome, Run


def add_parser(commands: Any) -> None:
    """Add the command."""
    parser = commands.add_parser(
        "run",
        help="run studies; write figures, datasets and a report",
        description="Run studies, and write their notebooks, figures, datasets and index.html.",
        epilog="Example: blastquake run slab_reliability -p thickness 0.2 --out runs/thicker",
    )
    # argparse would take "-1e-3" and "-inf" for options.
    parser._negative_number_matcher = re.compile(r"-(\.?\d|inf)", re.IGNORECASE)
    option = parser.add_argument
    option(
        "studies",
        nargs="*",
        metavar="STUDY",
        help="default: the five papers (see `blastquake list`)",
    )
    option(
        "-p",
        "--parameter",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="set a parameter; write a list as 50,100,250",
    )
    option("-f", "--file", metavar="FILE.yaml", help="one parameter set, a list of sets, or a grid")
    option("--out", metavar="DIR", help="where to write (default: runs/latest)")
    option("--jobs", type=int, default=0, metavar="N", help="cores to use (default: all)")
    option("--scheduler", metavar="ADDRESS", help="an existing Dask scheduler, for the campaigns")
    parser.set_defaults(handler=run)


def run(options: argparse.Namespace) -> int:
    """Run the command. Every input is checked before any kernel starts."""
    from blastquake.pool import default_jobs
    from blastquake.study import locations
    from blastquake.study.batch import Batch
    from blastquake.study.batch_file import ParameterFile, read_parameter_file

    if options.jobs < 0:
        raise InputError(f"--jobs is {options.jobs}. Give the number of cores, or 0 for all.")
    jobs = options.jobs or default_jobs()
    out = output_root(options.out)
    file = read_parameter_file(options.file) if options.file else ParameterFile([{}], False)
    given = dict(options.parameter)
    if options.scheduler:
        given["scheduler"] = options.scheduler
    cases = [case | given for case in file.cases]
    notebooks = _choose(options, {name for case in cases for name in case})

    if not file.is_batch:
        runs = _plan(notebooks, cases[0], out)
        everything = not options.studies and len(runs) == len(locations.study_names())
        return run_notebooks(runs, jobs, out, overview=everything)
    if len(notebooks) != 1 or not notebooks[0].saves_dataset:
        raise InputError(
            f"A batch is for one study. Name it: blastquake run STUDY -f {options.file}"
        )
    for name in given:
        if len({repr(case.get(name)) for case in file.cases}) > 1:
            raise InputError(f"{options.file} sweeps '{name}', and -p fixes it. Drop one of them.")
    return _run_batch(Batch.plan(notebooks[0], cases, out), jobs)


def output_root(text: str | None) -> Path:
    """Return the folder that ``--out`` names, once it is known to be safe to write in."""
    from blastquake.study import locations

    out = Path(os.path.expanduser(text)).resolve() if text else locations.output_root()
    existing = next(folder for folder in (out, *out.parents) if folder.exists())
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        raise InputError(f"{existing} is not a folder that you can write to. Give another --out.")
    # Writing a project's own results is meant only from inside it, or it would lose edits.
    if locations.is_project(out) and not Path.cwd().resolve().is_relative_to(out):
        raise InputError(
            f"{out} holds notebooks that this run would replace. Run from inside that folder, or "
            "give another --out."
        )
    return out


def _choose(options: argparse.Namespace, names: set[str]) -> list["Notebook"]:
    """Return the notebooks to run, once each parameter is known to belong to one of them."""
    from blastquake.study.locations import study_names
    from blastquake.study.notebook import Notebook
    from blastquake.study.parameters import refuse_unknown

    chosen = list(dict.fromkeys(options.studies)) or study_names()
    if not options.studies and options.file and Path(options.file).stem in chosen:
        chosen = [Path(options.file).stem]
    notebooks = [Notebook.of(name) for name in chosen]
    known = list(dict.fromkeys(name for notebook in notebooks for name in notebook.defaults))
    if options.scheduler and "scheduler" not in known:
        raise InputError(f"No cluster is used by {' or '.join(chosen)}. Leave out --scheduler.")
    if len(notebooks) == 1:
        refuse_unknown(chosen[0], sorted(names, key=str), known)
    for name in sorted(names - set(known), key=str):
        raise InputError(f"No study has a parameter '{name}'. {suggestion(str(name), known)}")
    return notebooks


def _plan(notebooks: list["Notebook"], values: dict[str, Any], out: Path) -> list["Run"]:
    """Return checked runs. Each notebook takes those of ``values`` that it declares."""
    from blastquake.study.locations import is_source_checkout
    from blastquake.study.runner import Run

    runs = []
    for notebook in notebooks:
        own = {name: value for name, value in values.items() if name in notebook.defaults}
        runs.append(Run(notebook.name, notebook, notebook.conform(own), out))
    for planned in runs:
        if planned.notebook.is_study and is_source_checkout(out):
            _record_defaults(planned.notebook)
        planned.notebook.check(planned.parameters)
    return runs


def _record_defaults(notebook: "Notebook") -> None:
    """Take a notebook's defaults as the paper's, as its committed results are about to be."""
    from blastquake.study.parameters import paper_values, record_paper_values

    before, defaults = paper_values(notebook.name) or {}, notebook.defaults
    record_paper_values(notebook.name, defaults)
    for name, value in defaults.items():
        if before.get(name, value) != value:
            print(f"Recorded {name} = {value!r} as the paper's value. It was {before[name]!r}.")


def run_notebooks(runs: list["Run"], jobs: int, out: Path, overview: bool) -> int:
    """Execute checked runs, write the report, say how each ended, and return the status."""
    from blastquake.study import locations, scorecard
    from blastquake.study.notebook import Notebook
    from blastquake.study.runner import Run, run_all

    outcomes = run_all(runs, jobs)
    root = locations.project_root()
    has_overview = (root / "notebooks" / "scorecard.ipynb").exists()
    if overview and has_overview and scorecard.read_scorecard(out):
        values = {} if out == root else {"results": str(out)}
        outcomes += run_all([Run("scorecard", Notebook.of("scorecard"), values, out)], jobs)

    from blastquake.study.report import write_report

    report = write_report(out)
    width = max(len(outcome.run.label) for outcome in outcomes)
    print()
    for outcome in outcomes:
        text = "failed" if outcome.error else "done"
        if outcome.run.notebook.is_study and not outcome.error:
            rows = scorecard.read_rows(scorecard.rows_path(out, outcome.run.label))
            text = (
                scorecard.headline(rows) or "done; no verdicts, as the inputs are not the paper's"
            )
        elif outcome.run.notebook.has_sheet and not outcome.error:
            sheet = _shown(out / "pages" / f"{outcome.run.label}.html")
            text = "; ".join(["done", *_verdicts([outcome.run]), f"sheet: {sheet}"])
        print(f"{outcome.run.label:<{width}}  {outcome.seconds:4.0f} s  {text}")
    return _conclude(report, outcomes)


def _run_batch(batch: "Batch", jobs: int) -> int:
    from blastquake.study.runner import run_all

    missing = batch.missing
    outcomes = run_all(missing, jobs)
    batch.finish(outcomes)

    from blastquake.study.report import write_report

    for case in batch.runs:
        if case in missing or not (case.out / "index.html").exists():
            write_report(case.out, home="../../../index.html")
    report = write_report(batch.out)
    total, failed = len(batch.runs), len(batch.missing)
    print(
        f"\n{batch.notebook.name}: {total} cases: {len(missing) - failed} run, "
        f"{total - len(missing)} already done, {failed} failed"
    )
    if verdicts := Counter(_verdicts(batch.runs)):
        print("\n".join(f"{count} with the {verdict}" for verdict, count in verdicts.items()))
    if failed < total:
        print(f"Dataset: {_shown(batch.dataset_path)}")
        if not batch.notebook.is_study:
            print(f"Table: {_shown(batch.table_path)}")
    return _conclude(report, outcomes)


def _verdicts(runs: Iterable["Run"]) -> list[str]:
    """Return the verdict of each run that has checked a member."""
    import xarray as xr

    from blastquake.study.locations import dataset_path

    paths = [dataset_path(run.out, run.notebook.name) for run in runs if run.notebook.has_sheet]
    datasets = (xr.load_dataset(path) for path in paths if path.exists())
    return [f"verdict {data['verdict'].item().upper()}" for data in datasets if "verdict" in data]


def _conclude(report: Path, outcomes: list["Outcome"]) -> int:
    """Name the report and each failure, and return the exit status."""
    print(f"Report: {_shown(report)}", flush=True)
    failures = [outcome for outcome in outcomes if outcome.error]
    for failure in failures:
        kind = "" if failure.error == "InputError" else f"{failure.error}: "
        print(f"blastquake: {failure.run.label}: {kind}{failure.message}", file=sys.stderr)
        if (kept := failure.run.failed_notebook).exists():
            print(f"  The notebook, up to where it stopped: {_shown(kept)}", file=sys.stderr)
    if not failures:
        return 0
    return 2 if all(failure.error == "InputError" for failure in failures) else 1


def _shown(path: Path) -> Path:
    here = Path.cwd().resolve()
    return path.relative_to(here) if path.is_relative_to(here) else path
