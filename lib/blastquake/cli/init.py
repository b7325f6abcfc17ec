"""``blastquake init``: notebooks and data, to edit outside a checkout."""

import argparse
import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Sequence
from importlib.util import find_spec
from itertools import count
from pathlib import Path
from typing import Any

DEFAULT_FOLDER = "blastquake-studies"


def add_parser(commands: Any) -> None:
    """Add the command."""
    summary = "copy the notebooks, data, examples and manual into a folder of your own"
    parser = commands.add_parser(
        "init", help=summary, description=f"{summary.capitalize()}. Nothing is overwritten."
    )
    parser.add_argument("folder", nargs="?", metavar="DIR", help=f"default: {DEFAULT_FOLDER}")
    parser.set_defaults(handler=init)


def init(options: argparse.Namespace) -> int:
    """Run the command."""
    from blastquake.study.copying import copy_project

    blastquake = _command("blastquake", module="blastquake")
    if options.folder is None and (folder := _earlier_copy()):
        fresh = _quoted(str(_unused_folder(folder.parent)))
        print(f"{folder} holds your copy already, so nothing was written.")
        print(f"For a fresh copy beside it: {blastquake} init {fresh}")
    else:
        named = options.folder
        folder = _unused_folder(Path()) if named is None else Path(os.path.expanduser(named))
        print(f"Wrote {len(copy_project(folder))} files in {folder}.")
    print(f"\nGo to that folder, where the commands use your copies:\n  cd {_quoted(str(folder))}")
    print(f"List the studies, and run them into runs/latest:\n  {blastquake} list")
    print(f"  {blastquake} run\n{_how_to_edit()}")
    return 0


def hint_of_examples(message: str, arguments: Sequence[str]) -> str:
    """Return where to find an example that a refused command names, if it is not here.

    The shipped file is not read in its place, because the user may mean an edited copy.
    """
    for argument in arguments:
        path = Path(argument)
        if path.parts[:1] == ("examples",) and path.name in message and not os.path.exists(path):
            from blastquake.study.locations import shipped_root

            if os.path.isfile(shipped_root() / path):
                return " The examples are in the folder that `blastquake init` makes: work there."
    return ""


def _earlier_copy() -> Path | None:
    """Return the user's project that holds the working directory, or lies in the default place."""
    from blastquake.study import locations

    root = locations.project_root()
    if root != locations.shipped_root() and not locations.is_source_checkout(root):
        return root
    return next(filter(locations.is_project, sorted(Path().glob(f"{DEFAULT_FOLDER}*"))), None)


def _unused_folder(parent: Path) -> Path:
    names = (DEFAULT_FOLDER if n == 1 else f"{DEFAULT_FOLDER}-{n}" for n in count(1))
    return next(parent / name for name in names if not os.path.lexists(parent / name))


def _how_to_edit() -> str:
    """Return how to open the notebooks, or else how to get JupyterLab, which is an extra."""
    if find_spec("jupyterlab"):
        lab = _command("jupyter", "lab", module="jupyterlab")
        return f"Open the notebooks, starting with notebooks/tutorial.ipynb:\n  {lab}"
    missing = "To edit the notebooks you need JupyterLab (the extra 'lab'), which is not installed."
    if find_spec("pip"):
        return f"{missing} Get it:\n  {_quoted(sys.executable)} -m pip install jupyterlab"
    return f"{missing} Add the package jupyterlab with the tool that installed blastquake."


def _command(script: str, *words: str, module: str) -> str:
    """Return the short command if the PATH leads to this installation's, or else one that does."""
    found, own = shutil.which(script), shutil.which(script, path=sysconfig.get_path("scripts"))
    if found and own and os.path.samefile(found, own):
        return " ".join([script, *words])
    return f"{_quoted(sys.executable)} -m {module}"


def _quoted(word: str) -> str:
    return subprocess.list2cmdline([word]) if os.name == "nt" else shlex.quote(word)
