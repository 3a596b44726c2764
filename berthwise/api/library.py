"""The built-in scenarios."""

import tomllib

from scenarios import library


def list_scenarios() -> dict[str, str]:
    """The name of each built-in scenario, the default first, and a line on what it shows."""
    return {name: tomllib.loads(library.text(name))["description"] for name in library.names()}


def scenario_text(name: str) -> str:
    """A built-in scenario as commented TOML, to save and edit."""
    return library.text(name)
