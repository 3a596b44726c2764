"""Making sure that our three internal packages are ours.

Their names are common ones. A user's own `optimizer.py` or `scenarios/` in the working folder comes earlier
on Python's path, and would be imported in their place.
"""

import sys
from importlib import import_module
from pathlib import Path

_NAMES = ("optimizer", "terminal", "scenarios")


def pin() -> None:
    """Import each from beside this package. They are empty, and all their modules are found through them."""
    root = Path(__file__).resolve().parents[1]
    sys.path.insert(0, str(root))
    try:
        for name in _NAMES:
            origin = getattr(import_module(name), "__file__", None)
            if origin is None or Path(origin).resolve().parent != (root / name).resolve():
                raise ImportError(
                    f"Berthwise has an internal package '{name}', but another module of that name "
                    f"({origin or 'a folder'}) was imported first. Rename yours, or give a policy in it "
                    f"as the text '{name}:YourClass' without importing it."
                )
    finally:
        sys.path.remove(str(root))
