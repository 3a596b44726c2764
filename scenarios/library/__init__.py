"""The built-in scenarios: the TOML files in this folder. `lookup.py` opens a scenario by its name."""

from importlib.resources import files

from terminal.errors import InputError, did_you_mean

DEFAULT = "mixed-quay"


def names() -> list[str]:
    """Their names, the default first."""
    found = [entry.name.removesuffix(".toml") for entry in files(__name__).iterdir() if ".toml" in entry.name]
    return sorted(found, key=lambda name: (name != DEFAULT, name))


def text(name: str) -> str:
    """One of them as commented TOML."""
    if name not in names():
        raise InputError(f"there is no built-in scenario '{name}'. {did_you_mean(name, names())}")
    return (files(__name__) / f"{name}.toml").read_text(encoding="utf-8")
