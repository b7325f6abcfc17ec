"""Copy the shipped notebooks, data, examples and manual into a folder that the user may edit."""

import shutil
from pathlib import Path

from blastquake.errors import InputError
from blastquake.study.locations import shipped_root


def shipped_files() -> list[Path]:
    """Return the files of a new project, relative to its root. No accelerogram is among them."""
    root = shipped_root()
    patterns = ("notebooks/**/*", "data/**/*", "examples/**/*", "docs/*")
    found = (path for pattern in patterns for path in root.glob(pattern))
    files = sorted(path.relative_to(root) for path in found if path.is_file())
    records = Path("data/records")
    return [
        file
        for file in files
        if not any(part.startswith((".", "__")) for part in file.parts)
        and (records not in file.parents or file == records / "sequences.csv")
    ]


def copy_project(folder: Path) -> list[Path]:
    """Make ``folder`` a project, and return the files written. Nothing is ever overwritten."""
    files = shipped_files()
    for file in files:
        if (folder / file).exists():
            raise InputError(
                f"{folder / file} exists already, and may hold your edits. Name a new folder."
            )
    try:
        for file in files:
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(shipped_root() / file, folder / file)
    except OSError as error:
        raise InputError(f"Cannot write in {folder}: {error.strerror}. Name another.") from None
    return files
