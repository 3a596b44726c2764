"""Putting results into a folder without destroying anything that Berthwise did not write there.

A hidden manifest lists the checksum of each file written. A file counts as ours only while it matches, so one
that the user has edited is as safe as a stranger's.
"""

import hashlib
import json
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from platform import python_version

from scenarios.files.atomic import cannot_write, replace_together, write_text
from terminal.errors import InputError

FORMAT = 1
SUMMARY = "summary.json"
REPORT = "report.html"
_MANIFEST = ".berthwise.json"


def versions() -> dict[str, str]:
    """The versions on which results depend."""
    found = {"python": python_version()}
    for package in ("berthwise", "numpy", "numba", "simpy", "pandas", "scipy"):
        with suppress(metadata.PackageNotFoundError):
            found[package] = metadata.version(package)
    return found


def to_json(summary: object) -> str:
    """The text of summary.json, which is also what `--json` prints."""
    return json.dumps(summary, indent=2, allow_nan=False) + "\n"


def claim(folder: Path, names: Iterable[str]) -> None:
    """Refuse, before any work is done, a folder in which these files could not be written safely."""
    existing = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not existing.is_dir():
        raise InputError(f"{existing}: this is a file, but results need a folder")
    if not os.access(existing, os.W_OK | os.X_OK):
        raise InputError(f"{existing}: cannot write to this folder")
    manifest = _read_manifest(folder)
    for name in names:
        _check_not_held(folder / name)
        if os.path.lexists(folder / name) and not _is_ours(folder / name, manifest):
            raise InputError(
                f"{folder / name}: Berthwise did not write this file, or it has been changed since, "
                "so it is not replaced. Move it away, or choose another folder."
            )


def publish(folder: Path, files: Mapping[str, Path | str]) -> None:
    """Write files, each copied from a path or given as text. A new summary retires our other files there.

    If one file cannot be changed, all stay as they were.
    """
    claim(folder, files)
    before = _read_manifest(folder)
    after = {name: [_checksum(content)] for name, content in files.items()}
    stale = [name for name in before if name not in files and _is_ours(folder / name, before)]
    # While the files change over, the old and the new content are both ours. The summary changes last.
    both = {name: before.get(name, []) + after.get(name, []) for name in before | after}
    changes: dict[str, Path | str | None] = {_MANIFEST: json.dumps(both)}
    if SUMMARY in files:
        changes |= dict.fromkeys(stale)
    else:
        after |= {name: before[name] for name in stale}
    changes |= {name: files[name] for name in sorted(files, key=lambda name: name == SUMMARY)}
    replace_together(folder, changes)
    write_text(folder / _MANIFEST, json.dumps(after))


def _check_not_held(path: Path) -> None:
    """On Windows, a file that its permissions let us write cannot be opened so while Excel has it open."""
    if path.is_file() and os.access(path, os.R_OK | os.W_OK):
        try:
            path.open("r+b").close()
        except PermissionError as error:
            raise cannot_write(path, error) from None


def _read_manifest(folder: Path) -> dict[str, list[str]]:
    try:
        listed = json.loads((folder / _MANIFEST).read_bytes())
        return {name: list(sums) for name, sums in listed.items() if Path(name).name == name}
    except (OSError, ValueError, AttributeError, TypeError):
        return {}


def _is_ours(path: Path, manifest: Mapping[str, list[str]]) -> bool:
    try:
        return path.name in manifest and _checksum(path) in manifest[path.name]
    except OSError:
        return False


def _checksum(content: Path | str) -> str:
    if isinstance(content, str):
        return hashlib.sha256(content.encode()).hexdigest()
    with content.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
