"""``blastquake.<name>`` is the same to a program, an editor and a type checker."""

import inspect
import os
import subprocess
import sys
from pathlib import Path

import pytest

import blastquake

LIB = Path(blastquake.__file__).parents[1]
NAMES = [name for name in blastquake.__all__ if name != "plot"]


def python(*arguments, **options):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, **options)


@pytest.mark.slow
def test_every_public_name_is_a_documented_function_or_class():
    for name in NAMES:
        value = getattr(blastquake, name)
        assert value.__name__ == name
        assert value.__doc__, name
        assert callable(value), name


def test_dir_lists_the_public_names_and_nothing_else():
    assert dir(blastquake) == sorted([*NAMES, "plot", "__version__"])


def test_a_misspelt_public_name_is_an_attribute_error():
    with pytest.raises(AttributeError, match="module 'blastquake' has no attribute 'airblats'"):
        _ = blastquake.airblats


def test_importing_the_package_loads_none_of_its_modules():
    loaded = python("-c", "import sys, blastquake; print(*sys.modules)", check=True).stdout.split()
    assert [name for name in loaded if name.startswith(("blastquake", "numpy"))] == ["blastquake"]


@pytest.mark.slow
def test_plot_needs_no_import_of_its_own():
    script = "import blastquake as bq; print(bq.plot.plot_frame.__module__)"
    assert python("-c", script, check=True).stdout.startswith("blastquake.plot.")


def test_a_function_is_not_hidden_by_the_module_of_the_same_name():
    import blastquake.frames.pushover
    import blastquake.loads.airblast

    assert inspect.isfunction(blastquake.airblast)
    assert inspect.isfunction(blastquake.pushover)


@pytest.mark.slow
def test_mypy_knows_every_name_and_refuses_a_misspelt_one(tmp_path):
    lines = [
        "import blastquake as bq",
        "bq.load_colum('column.toml')",
        "reveal_type(bq.load_column('column.toml'))",
        "reveal_type(bq.__version__)",
        "bq.plot.plot_frame",
        *(f"bq.{name}" for name in NAMES),
    ]
    (tmp_path / "mine.py").write_text("\n".join(lines))
    # Reading the types of NumPy, pandas and the rest would take a minute, and decide nothing here.
    quick = ["--no-site-packages", "--ignore-missing-imports", "--follow-imports=silent"]
    done = python(
        *("-m", "mypy", *quick, "--no-error-summary", "mine.py"),
        cwd=tmp_path,
        env=os.environ | {"MYPYPATH": str(LIB)},
    )
    assert (done.returncode, done.stderr) == (1, "")
    misspelt, column, version = done.stdout.splitlines()
    assert misspelt.startswith('mine.py:2: error: Module has no attribute "load_colum"')
    assert column == 'mine.py:3: note: Revealed type is "blastquake.members.column.Column"'
    assert version.endswith('str"')
