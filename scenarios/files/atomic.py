"""Replacing a file in one step, so that a reader sees the old content or the new, never a part."""

import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO
from uuid import uuid4

from terminal.errors import InputError


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` if the block ends well, and vanishes if not."""
    draft = _hidden_beside(path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise cannot_write(path, error) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text in one step."""
    with replacing(path) as file:
        file.write(text.encode())


def replace_together(folder: Path, files: Mapping[str, Path | str | None]) -> None:
    """Change all these files, in their order, or none. Each is copied from a path, given as text, or removed.

    The new content and a copy of the old are written in full before the first file changes. If one then
    cannot be changed, as on Windows while Excel has it open, those before it are put back.
    """
    drafts = {folder / name: _hidden_beside(folder / name) for name in files}
    backups = {path: _hidden_beside(path) for path in drafts if os.path.lexists(path)}
    begun: list[Path] = []
    path = folder
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path, draft in drafts.items():
            if (content := files[path.name]) is not None:
                _fill(draft, content)
            if path in backups:
                shutil.copy2(path, backups[path])
        for path, draft in drafts.items():
            begun.append(path)
            if files[path.name] is None:
                path.unlink(missing_ok=True)
            else:
                draft.replace(path)
    except BaseException as error:  # Ctrl-C too
        for changed in reversed(begun):
            with suppress(OSError):
                if changed in backups:
                    backups[changed].replace(changed)
                else:
                    changed.unlink()
        if isinstance(error, OSError):
            raise cannot_write(path, error) from None
        raise
    finally:
        for spare in (*drafts.values(), *backups.values()):
            with suppress(OSError):
                spare.unlink()


def cannot_write(path: Path, error: OSError) -> InputError:
    """The error for a file that could not be written, replaced or removed."""
    held = isinstance(error, PermissionError) and os.path.lexists(path)
    hint = ". If it is open in another program, such as Excel, close it." if held else ""
    return InputError(f"{path}: cannot write the file: {error.strerror}{hint}")


def _hidden_beside(path: Path) -> Path:
    return path.parent / f".{path.name}.{uuid4().hex[:8]}.part"


def _fill(draft: Path, content: Path | str) -> None:
    with draft.open("xb") as file:
        if isinstance(content, str):
            file.write(content.encode())
        else:
            with content.open("rb") as source:
                shutil.copyfileobj(source, file)
        file.flush()
        os.fsync(file.fileno())
