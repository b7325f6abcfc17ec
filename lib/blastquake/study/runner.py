"""Run notebooks side by side, and deliver each one's results only when all of it has succeeded."""

import json
import math
import os
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil
from tqdm import tqdm

from blastquake.files import replacing
from blastquake.study import locations
from blastquake.study.findings import findings_path, join_findings
from blastquake.study.kernel import kill_descendants
from blastquake.study.notebook import Notebook
from blastquake.study.scorecard import join_scorecard, rows_path


@dataclass(frozen=True)
class Run:
    """One execution of a notebook, with checked parameters, into an output root."""

    label: str
    notebook: Notebook
    parameters: dict[str, Any]
    out: Path

    @property
    def executed_notebook(self) -> Path:
        """Where the notebook goes after success. It is the last file to arrive."""
        return self.out / "notebooks" / f"{self.notebook.name}.ipynb"

    @property
    def failed_notebook(self) -> Path:
        """Where the notebook is kept if a cell fails."""
        return self.out / "failed" / f"{self.notebook.name}.ipynb"


@dataclass(frozen=True)
class Outcome:
    """How a run ended. ``error`` is the name of the exception, or empty after success."""

    run: Run
    seconds: float = 0.0
    error: str = ""
    message: str = ""


def run_all(runs: Sequence[Run], jobs: int) -> list[Outcome]:
    """Execute ``runs`` on ``jobs`` cores. One that fails does not stop the others.

    An interrupt kills every kernel, and all that the kernels started, before it is raised again.
    """
    if not runs:
        return []
    at_once = min(jobs, len(runs))
    # Twice the fair share, so that one notebook fills the cores while another draws its figures.
    runner = _Runner(runs, workers=min(jobs, math.ceil(2 * jobs / at_once)))
    # A notebook without `jobs` uses one core, and would leave the others idle if it came last.
    order = sorted(range(len(runs)), key=lambda index: "jobs" in runs[index].notebook.defaults)
    with runner.bar, ThreadPoolExecutor(at_once) as threads:
        try:
            futures = {index: threads.submit(runner.execute, runs[index]) for index in order}
            while wait(futures.values(), timeout=0.5).not_done:
                runner.bar.refresh()
        finally:
            runner.stop()
    return [futures[index].result() for index in range(len(runs))]


class _Runner:
    """The child processes of one ``run_all``, and their common progress bar."""

    def __init__(self, runs: Sequence[Run], workers: int) -> None:
        self.workers = workers
        self.lock = threading.Lock()
        self.children: set[subprocess.Popen[str]] = set()
        self.stopped = False
        self.bar = tqdm(
            total=sum(map(_cell_count, runs)),
            bar_format="{percentage:3.0f}%|{bar:20}| {elapsed} {desc}",
            dynamic_ncols=True,
            leave=False,
            disable=None,
        )

    def stop(self) -> None:
        with self.lock:
            self.stopped = True
            for child in self.children:
                with suppress(psutil.Error):
                    process = psutil.Process(child.pid)
                    process.suspend()
                    kill_descendants(process)
                child.kill()

    def execute(self, run: Run) -> Outcome:
        if self.stopped:
            return Outcome(run, error="KeyboardInterrupt")
        start = time.monotonic()
        self.bar.write(f"{run.label}: started", file=sys.stderr)
        try:
            run.out.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(
                prefix=".staging-", dir=run.out, ignore_cleanup_errors=True
            ) as staging:
                error, message = self._execute_in(run, Path(staging))
                if self.stopped:
                    return Outcome(run, error="KeyboardInterrupt")
                _deliver(run, Path(staging), failed=bool(error))
        except OSError as problem:
            error, message = type(problem).__name__, str(problem)
        seconds = time.monotonic() - start
        ending = "failed after" if error else "finished in"
        self.bar.write(f"{run.label}: {ending} {seconds:.0f} s", file=sys.stderr)
        return Outcome(run, seconds, error, message)

    def _execute_in(self, run: Run, staging: Path) -> tuple[str, str]:
        roots = (staging, run.out, locations.project_root(), locations.shipped_root())
        request = {
            "runner": os.getpid(),
            "source": str(run.notebook.path),
            "target": str(staging / "notebook.ipynb"),
            "parameters": run.parameters,
            "folders": [str(root) for root in roots],
        }
        log = staging / "kernel.log"
        with self.lock, log.open("w") as errors:
            if self.stopped:
                return "KeyboardInterrupt", ""
            child = subprocess.Popen(
                [sys.executable, "-P", "-m", "blastquake.study.kernel"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=errors,
                text=True,
                errors="replace",
                env=self._environment(run, staging),
                start_new_session=True,  # Ctrl-C reaches the runner alone, which then stops all.
            )
            self.children.add(child)
        with child:
            failure = self._follow(run, child, request)
            child.wait()
        with self.lock:
            self.children.remove(child)
        if failure is None and child.returncode:
            last_words = log.read_text(errors="replace").strip().splitlines()[-1:]
            return "Crash", " ".join(
                [f"papermill ended with status {child.returncode}.", *last_words]
            )
        saved = locations.dataset_path(staging, run.notebook.name).exists()
        if failure is None and run.notebook.saves_dataset and not saved:
            return "NoResult", "The notebook saved no dataset. End it with study.save(dataset)."
        return failure or ("", "")

    def _environment(self, run: Run, staging: Path) -> dict[str, str]:
        return {
            "OMP_NUM_THREADS": "1",
            "OPENBLAS_NUM_THREADS": "1",
            "NUMBA_NUM_THREADS": str(self.workers),
            **{key: value for key, value in os.environ.items() if key != "MPLBACKEND"},
            "BLASTQUAKE_JOBS": str(self.workers),
            locations.OUT_VARIABLE: str(run.out),
            locations.STAGING_VARIABLE: str(staging),
        }

    def _follow(
        self, run: Run, child: "subprocess.Popen[str]", request: dict[str, Any]
    ) -> tuple[str, str] | None:
        """Send the request, show progress until the child ends, and return its error, if any."""
        assert child.stdin is not None and child.stdout is not None
        print(json.dumps(request), file=child.stdin, flush=True)
        failure, done, total, logged = None, 0, _cell_count(run), time.monotonic()
        for line in child.stdout:
            try:
                event = dict(json.loads(line))
            except (ValueError, TypeError):
                continue  # A solver wrote straight to the terminal.
            if "error" in event:
                failure = event["error"], event["message"]
            if "cell" in event:
                done += 1
                self.bar.update()
            status = f"{run.label}: cell {done} of {total} {event.get('detail', '')}".strip()
            if not self.bar.disable:
                self.bar.set_description_str(status)
            elif time.monotonic() - logged > 30:  # A log file gets a line now and then.
                print(status, file=sys.stderr)
                logged = time.monotonic()
        self.bar.update(max(total - done, 0))
        return failure


def _cell_count(run: Run) -> int:
    return len(run.notebook.code) + bool(run.parameters)


def _deliver(run: Run, staging: Path, failed: bool) -> None:
    """Move a run's files from ``staging`` into place; after a failure, only the notebook."""
    name, executed = run.notebook.name, staging / "notebook.ipynb"
    run.failed_notebook.unlink(missing_ok=True)
    if failed:
        if executed.exists():
            _move(executed, run.failed_notebook)
        return
    with suppress(OSError):
        run.failed_notebook.parent.rmdir()
    _renew(staging / "figures" / name, run.out / "figures" / name, "fig*.png", "extra_*.png")
    if run.notebook.saves_dataset and not run.notebook.is_study:
        fresh, tables = (locations.tables_path(root, name) for root in (staging, run.out))
        _renew(fresh, tables, "table_*.csv")
    if run.notebook.saves_dataset:
        _move(locations.dataset_path(staging, name), locations.dataset_path(run.out, name))
    if run.notebook.is_study:
        _move(rows_path(staging, name), rows_path(run.out, name))
        _move(findings_path(staging, name), findings_path(run.out, name))
        join_scorecard(run.out)
        join_findings(run.out)
    _move(executed, run.executed_notebook)


def _renew(fresh: Path, folder: Path, *ours: str) -> None:
    """Move in the fresh files, and remove those that match ``ours`` but were not made again."""
    for old in [file for pattern in ours for file in folder.glob(pattern)]:
        if not (fresh / old.name).exists():
            old.unlink()
    for file in fresh.glob(f"*{Path(ours[0]).suffix}"):
        _move(file, folder / file.name)


def _move(source: Path, target: Path) -> None:
    with replacing(target) as draft:
        shutil.move(source, draft)
