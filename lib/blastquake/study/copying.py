"""Copy the shipped notebooks, data, examples and manual into a folder that the user may edit."""

import os
import re
import shutil
from pathlib import Path

from blastquake.errors import InputError
from blastquake.study.locations import shipped_root

_CONTENTS = Path("docs/README.md")
_RELATIVE_LINK = re.compile(r"(?<!!)\[([^\[\]]+)\]\(([\w./-]+)(?:#[^)]*)?\)")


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
    shipped = shipped_files()
    written = _manual(shipped)
    files = sorted({*shipped, *written})
    for file in files:
        if (folder / file).exists():
            raise InputError(
                f"{folder / file} exists already, and may hold your edits. Name a new folder."
            )
    try:
        for file in files:
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            if file in written:
                (folder / file).write_bytes(written[file].encode())
            else:
                shutil.copyfile(shipped_root() / file, folder / file)
    except OSError as error:
        raise InputError(f"Cannot write in {folder}: {error.strerror}. Name another.") from None
    return files


def _manual(files: list[Path]) -> dict[Path, str]:
    """Return the manual's pages and a list of them. A link that leaves the copy becomes text."""

    def within_copy(link: re.Match[str]) -> str:
        return link[0] if Path(os.path.normpath(f"docs/{link[2]}")) in files else link[1]

    pages = {
        file: _RELATIVE_LINK.sub(within_copy, (shipped_root() / file).read_text(encoding="utf-8"))
        for file in files
        if file.parent == _CONTENTS.parent and file.suffix == ".md"
    }
    titles = {file.name: text.partition("\n")[0].lstrip("# ") for file, text in pages.items()}
    entries = sorted(f"- [{title}]({name})\n" for name, title in titles.items())
    opening = (
        "# The manual\n\nStart with *Running a study*, *Checking a member* or *Assessing a frame*. "
        "The tests and the API\nreference are not in this copy: they come with a checkout, where "
        "`make docs` builds the reference.\n\n"
    )
    return pages | {_CONTENTS: opening + "".join(entries)} if pages else {}
