"""Execute one notebook with papermill. The runner starts this module as a child process.

It reads one JSON request from standard input, and reports on standard output in JSON lines. If
the runner disappears, it stops the kernel and all that the kernel started.
"""

import json
import os
import re
import shutil
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import psutil

_STARTS = 3
_COLOUR = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")
_PROGRESS_BAR = re.compile(r"\r[^\r\n]*\n?")
_WARNING_PLACE = re.compile(r"^\S.*\.py:\d+: (\w*Warning: .*\n)(?:  .*\n)?", re.MULTILINE)


def kill_descendants(parent: psutil.Process) -> None:
    """Kill every process below ``parent``. Each is frozen first, so that none can start another."""
    frozen: set[psutil.Process] = set()
    with suppress(psutil.Error):
        while found := set(parent.children(recursive=True)) - frozen:
            frozen |= found
            for process in found:
                with suppress(psutil.Error):
                    process.suspend()
    for process in frozen:
        with suppress(psutil.Error):
            process.kill()


def tidy(notebook: Any, folders: list[str]) -> None:
    """Strip what differs from run to run: timings, progress bars and the paths of ``folders``."""
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
    }
    for cell in notebook.cells:
        for key in ("papermill", "execution", "lines_to_next_cell"):
            cell.metadata.pop(key, None)
        if not cell.metadata.get("tags"):
            cell.metadata.pop("tags", None)
        if cell.cell_type == "code":
            cell.outputs = tidy_outputs(cell.outputs, folders)


def tidy_outputs(outputs: list[Any], folders: list[str]) -> list[Any]:
    """Return one cell's outputs, joined and without progress bars or the paths of ``folders``."""

    def relative(text: str) -> str:
        for folder in folders:
            text = text.replace(folder + os.sep, "")
        return text

    kept: list[Any] = []
    for output in outputs:
        if output.output_type == "stream" and kept and kept[-1].get("name") == output.name:
            kept[-1].text += output.text
        elif "application/vnd.jupyter.widget-view+json" not in output.get("data", {}):
            kept.append(output)
    for output in kept:
        if output.get("name") == "stderr":
            text = _PROGRESS_BAR.sub("", _COLOUR.sub("", output.text))
            output.text = _WARNING_PLACE.sub(r"\1", text)
        if "text" in output:
            output.text = relative(output.text)
        for kind in output.get("data", {}).keys() & {"text/plain", "text/markdown", "text/html"}:
            output.data[kind] = relative(output.data[kind])
    return [output for output in kept if output.get("text", "any").strip()]


def _report(**event: Any) -> None:
    print(json.dumps(event), flush=True)


class _ProgressRelay:
    """Takes the kernel's standard error, and passes the progress bars in it to the runner."""

    def write(self, text: str) -> None:
        if "\r" in text and (lines := _COLOUR.sub("", text).strip().splitlines()):
            _report(detail=re.sub(r"\|.*\|", "", lines[-1]))

    def flush(self) -> None:
        pass


def _use_this_python(folder: Path) -> None:
    """Make "python3" mean this interpreter, whatever kernels the user has installed."""
    argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    argv.append("--HistoryManager.enabled=False")
    spec = folder / "kernels" / "python3" / "kernel.json"
    spec.parent.mkdir(parents=True, exist_ok=True)
    spec.write_text(json.dumps({"argv": argv, "display_name": "Python 3", "language": "python"}))
    os.environ["JUPYTER_PATH"] = str(folder)


def _retrying_a_failed_start(start: Callable[[], object]) -> None:
    """Run a notebook, trying again if its kernel dies before the first cell.

    Jupyter chooses a kernel's ports before the kernel opens them, and another may take one first.
    """
    for tries_left in reversed(range(_STARTS)):
        try:
            start()
            return
        except RuntimeError as error:
            if not tries_left or "before replying to kernel_info" not in str(error):
                raise


def execute(source: str, target: str, parameters: dict[str, Any], folders: list[str]) -> None:
    """Run the notebook at ``source``, and write it to ``target`` even if a cell fails."""
    import nbformat
    import papermill

    notebook = nbformat.read(source, as_version=4)
    notebook.cells = [
        cell
        for cell in notebook.cells
        if "injected-parameters" not in cell.metadata.get("tags", [])
    ]
    # papermill reads braces in a path as a template, so it gets a bare name in the target's folder.
    working_directory, folder = os.getcwd(), Path(target).parent
    _use_this_python(folder)
    os.chdir(folder)
    start = partial(
        papermill.execute_notebook,
        notebook,
        "executed.ipynb",
        parameters,
        kernel_name="python3",
        language="python",
        progress_bar=False,
        request_save_on_cell_execute=False,
        autosave_cell_every=0,
        start_timeout=300,
        stderr_file=_ProgressRelay(),
        resources={"metadata": {"path": working_directory}},
        on_cell_executed=lambda **_: _report(cell=True),
    )
    try:
        _retrying_a_failed_start(start)
    except papermill.PapermillExecutionError as error:
        _report(error=error.ename, message=error.evalue)
    except Exception as error:
        _report(error=type(error).__name__, message=str(error))
    if Path("executed.ipynb").exists():
        executed = nbformat.read("executed.ipynb", as_version=4)
        tidy(executed, folders)
        nbformat.write(executed, target)


def _stop_when_abandoned(runner: int, staging: Path) -> None:
    with suppress(psutil.Error):
        process = psutil.Process(runner)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    kill_descendants(psutil.Process())
    shutil.rmtree(staging, ignore_errors=True)
    os._exit(1)


if __name__ == "__main__":
    request = json.loads(sys.stdin.readline())
    watched = request.pop("runner"), Path(request["target"]).parent
    threading.Thread(target=_stop_when_abandoned, args=watched, daemon=True).start()
    execute(**request)
