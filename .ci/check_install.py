"""Install blastquake in a new environment outside the checkout, and use it as a newcomer would.

By default this builds the wheel, by way of the source distribution. With ``--git`` it installs the
last commit from a local git URL.
"""

import argparse
import os
import re
import shlex
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def call(*command: str | Path, cwd: Path, scripts: Path | None = None, status: int = 0) -> str:
    """Run a command that can see nothing of the checkout, and return what it says.

    With ``scripts``, that folder leads the PATH, as in an activated environment.
    """
    print("$", *command, flush=True)
    hidden = ("PYTHONPATH", "BLASTQUAKE_OUT")
    environment = {key: value for key, value in os.environ.items() if key not in hidden}
    if scripts:
        environment["PATH"] = f"{scripts}{os.pathsep}{environment['PATH']}"
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    said = done.stdout + done.stderr
    require(done.returncode == status, f"{said}\nIt ended with {done.returncode}, not {status}.")
    return said


def require(condition: object, complaint: str) -> None:
    """End the check, unless the condition holds."""
    if not condition:
        sys.exit(complaint)


def build_wheel(folder: Path) -> Path:
    """Build the wheel, and check that it holds the stub and every tracked file that should ship."""
    call(sys.executable, "-m", "build", "--outdir", folder, ROOT, cwd=folder)
    (wheel,) = folder.glob("*.whl")
    prefix = "blastquake/shipped/"
    with zipfile.ZipFile(wheel) as archive:
        names = set(archive.namelist())
    require({"blastquake/__init__.pyi", "blastquake/py.typed"} <= names, "The wheel lacks types.")
    shipped = {name.removeprefix(prefix) for name in names if prefix in name}
    listing = ["git", "ls-files", "-z", "notebooks", "data", "examples", "docs", ":!docs/site"]
    tracked = set(subprocess.check_output(listing, cwd=ROOT, text=True).split("\0")[:-1])
    if missing := tracked - shipped:
        sys.exit(f"The wheel lacks: {', '.join(sorted(missing))}")
    if records := {name for name in shipped - tracked if name.startswith("data/records/")}:
        sys.exit(f"The wheel holds a user's records: {', '.join(sorted(records))}")
    return wheel


def check_init(scripts: Path, folder: Path) -> Path:
    """Run ``init`` with no argument, try each command that it recommends, and return its folder."""
    said = call(scripts / "blastquake", "init", cwd=folder)
    print(said)
    (_, name), *commands = map(shlex.split, re.findall(r"^  (.+)", said.replace("\\", "/"), re.M))
    mine = folder / name
    require(commands, "init recommends nothing.")
    for program, *words in commands:  # The environment is not on the PATH, so each has a full path.
        require(Path(program).parent == scripts, f"init recommends {program}, from elsewhere.")
        call(program, *words, "--help", cwd=mine)
    require(commands[-1][-2:] == ["install", "jupyterlab"], "init does not offer JupyterLab.")

    edited = mine / "notebooks" / "tutorial.ipynb"
    edits = edited.read_bytes() + b"\n"
    edited.write_bytes(edits)
    said = call(scripts / "blastquake", "init", cwd=folder, scripts=scripts)
    require("nothing was written" in said and edited.read_bytes() == edits, "init overwrote.")
    require("\n  blastquake run\n" in said, "init does not use the command that is on the PATH.")
    require("jupyter lab" not in said, "init recommends JupyterLab, which is not installed.")
    return mine


def check_advice(blastquake: Path, folder: Path, mine: Path) -> None:
    """Check that no help needs a checkout, and that the files which messages name can be had."""
    helps = [call(blastquake, "--help", cwd=folder)]
    for command in re.findall(r"^    (\w+) ", helps[0], re.M):
        helps.append(call(blastquake, command, "--help", cwd=folder))
    require(len(helps) > 1, "The help lists no command.")
    said = "".join([*helps, call(blastquake, "list", cwd=folder)])
    require(not re.search(r"`make |\.venv", said), "The help needs a checkout.")
    for name in re.findall(r"\b(?:docs|examples)/[\w/]+\.\w+", said):
        require((mine / name).is_file(), f"The help names {name}, which init does not copy.")
    check = ["check", "examples/members/wall.toml", "--charge", "100", "--standoff", "15"]
    refusal = call(blastquake, *check, cwd=folder, status=2)
    require("blastquake init" in refusal, "A missing example does not point to init.")
    call(blastquake, *check, cwd=mine)


def main() -> None:
    """Install, follow the advice of ``init`` and of the help, and run one study."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--git", action="store_true", help="install from a git URL")
    parser.add_argument("--python", default=sys.executable, help="the interpreter to install for")
    parser.add_argument("--study", default="column_sdof", help="the study to run")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="blastquake-install-") as name:
        folder = Path(name).resolve()
        source = f"git+{ROOT.as_uri()}" if options.git else build_wheel(folder)
        call(options.python, "-m", "venv", "env", cwd=folder)
        scripts = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
        pins = (ROOT / "constraints.txt").as_uri()
        call(scripts / "python", "-m", "pip", "install", "-q", "-c", pins, source, cwd=folder)
        call(scripts / "python", "-c", "import blastquake as b; b.airblast, b.plot", cwd=folder)
        mine = check_init(scripts, folder)
        check_advice(scripts / "blastquake", folder, mine)
        call(scripts / "blastquake", "list", options.study, cwd=mine)
        call(scripts / "blastquake", "run", options.study, cwd=folder)
        for made in ("index.html", f"data/results/{options.study}.nc", f"figures/{options.study}"):
            if not (folder / "runs" / "latest" / made).exists():
                sys.exit(f"The installed copy did not write {made}.")
    print("The installed copy works.")


if __name__ == "__main__":
    main()
