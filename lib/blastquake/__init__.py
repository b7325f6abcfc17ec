"""Buildings under blast and earthquake.

Every public name is available as ``blastquake.<name>``, and is listed in ``__init__.pyi``. Its
module is imported on first use, so that importing the package, and starting the command line, stay
quick.

>>> import blastquake as bq
>>> column = bq.load_column(bq.project_root() / "examples" / "tutorial" / "column.toml")
>>> isinstance(column, bq.Column)
True
"""

from typing import Any

import lazy_loader

__version__ = "0.2.0"

_load, _, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> Any:
    if name not in __all__:  # In Python's own words, which lazy_loader does not use.
        raise AttributeError(f"module 'blastquake' has no attribute '{name}'")
    return _load(name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
