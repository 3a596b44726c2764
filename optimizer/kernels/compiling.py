"""The one way to compile with Numba here, with a cache that cannot go stale or stop a run.

Numba's own cache looks only at the file of the function that it stores, so it misses a change to a callee
elsewhere. It also ignores a folder that it cannot write to, and raises where it can write to none. Ours is
keyed on the code of the kernel and of all that it reaches, and on nothing else: an edit recompiles just the
kernels that it touches.
"""

import gc
import hashlib
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from types import CodeType
from typing import Any, TypeVar, cast
from uuid import uuid4

import numba
import numpy as np
from numba.core.caching import IndexDataCacheFile, NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps
from platformdirs import user_cache_path

from optimizer.kernels.callees import compile_apart_as_callee

Function = TypeVar("Function", bound=Callable[..., Any])

unsigned = cast(Callable[[int], int], np.uint64)
"""Marks an index in a hot loop as not negative, which spares the code that would count from the end."""

signed = cast(Callable[[int], int], np.int64)
"""Gives a literal or a narrow integer the usual type, so that its callee is not compiled once more."""

_ONCE = "This happens only once."
_EVERY_RUN = "This happens on every run, until NUMBA_CACHE_DIR names a folder that can be written."

_announcements: list[Callable[[str], object]] = []


def kernel(function: Function) -> Function:
    """Compile on first use. The code runs without the GIL and cannot allocate, so it counts no references.

    Copy arrays in a loop: `a[:] = b` may allocate. Division by zero gives what it gives in NumPy.
    """
    return _compile(function, forceinline=False)


def inline_kernel(function: Function) -> Function:
    """A `kernel` for a hot inner loop: it is merged into its callers, so its arguments cost nothing."""
    return _compile(function, forceinline=True)


@contextmanager
def announcing(announce: Callable[[str], object]) -> Iterator[None]:
    """Call `announce` once, just before the first kernel in this block that is not cached gets compiled.

    It is given a sentence for the user, which says whether later runs will have to compile too.
    """
    _announcements.append(announce)
    try:
        yield
    finally:
        with suppress(ValueError):
            _announcements.remove(announce)


def _compile(function: Function, **options: bool) -> Function:
    jit = partial(numba.njit, nogil=True, error_model="numpy", no_cfunc_wrapper=True, _nrt=False, **options)
    compiled = jit()(function)
    if compiled is not function:  # NUMBA_DISABLE_JIT=1 leaves plain Python, for debugging
        compiled._cache = _KernelCache(compiled)
        compiled.compile = _without_collecting(compiled.compile)
        compile_apart_as_callee(compiled, jit)
    return cast(Function, compiled)


def _without_collecting(compile_signature: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """The compiler makes so many objects that the garbage collector would take a tenth of its time."""

    def paused(signature: Any) -> Any:
        was_on = gc.isenabled()
        gc.disable()
        try:
            return compile_signature(signature)
        finally:
            if was_on:
                gc.enable()

    return paused


class _KernelCache(NullCache):  # type: ignore[misc]
    """A kernel's machine code: loaded from any cache folder, and saved in the first that can be written."""

    def __init__(self, compiled: Any) -> None:
        self._compiled = compiled
        function = compiled.py_func
        self._prefix = f"{function.__module__}.{function.__name__}.{sys.implementation.cache_tag}-"
        self._source_folder = Path(function.__code__.co_filename).absolute().parent

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        for folder in _cache_folders(self._source_folder):
            # Whatever is wrong with a cache, from a missing folder to a damaged file, compiling is the cure.
            with suppress(Exception):
                if (stored := self._index(folder).load(self._key(signature, context.codegen()))) is not None:
                    return CompileResult._rebuild(context, *stored)
        while _announcements:
            _announcements.pop()(_ONCE if self._writable_folder() else _EVERY_RUN)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        folder = self._writable_folder()
        if folder is None or result.library.has_dynamic_globals:  # addresses that hold in this process only
            return
        with suppress(Exception):
            for path in folder.glob(f"{self._prefix}*"):
                if _fingerprint(self._compiled) not in path.name:
                    path.unlink(missing_ok=True)
            index, key = self._index(folder), self._key(signature, result.codegen)
            try:
                index.save(key, result._reduce())
            except Exception:  # a damaged index
                index.flush()
                index.save(key, result._reduce())

    def _index(self, folder: Path) -> Any:
        fingerprint = _fingerprint(self._compiled)
        return IndexDataCacheFile(str(folder), self._prefix + fingerprint, fingerprint)

    def _key(self, signature: Any, codegen: Any) -> tuple[object, ...]:
        """What tells apart the machine code of one source: argument types, processor and enclosed values."""
        enclosed = [cell.cell_contents for cell in self._compiled.py_func.__closure__ or ()]
        return signature, codegen.magic_tuple(), hashlib.sha256(dumps(enclosed)).hexdigest()

    def _writable_folder(self) -> Path | None:
        for folder in _cache_folders(self._source_folder):
            with suppress(OSError):
                folder.mkdir(parents=True, exist_ok=True)
                # `os.access` ignores Windows's access lists, and `tempfile` then retries almost without end.
                probe = folder / f"{uuid4().hex}.tmp"
                probe.touch()
                probe.unlink()
                return folder
        return None


def _cache_folders(source_folder: Path) -> Iterator[Path]:
    """In order of preference: under NUMBA_CACHE_DIR if that is set, beside the source, and the user's own."""
    own = hashlib.sha256(bytes(source_folder)).hexdigest()[:16]  # two installs must not evict each other
    if numba.config.CACHE_DIR:
        yield Path(numba.config.CACHE_DIR, own)
    yield source_folder / "__pycache__"
    with suppress(RuntimeError):  # a user without a home folder
        yield user_cache_path("berthwise-kernels", appauthor=False) / own


@cache
def _fingerprint(compiled: Any) -> str:
    """A digest of a kernel's code, and of every kernel, constant and tuple type that it names."""
    function = compiled.py_func
    parts = [numba.__version__, repr(sorted(compiled.targetoptions.items())), repr(function.__defaults__)]
    for code in _code_objects(function.__code__):
        constants = [value for value in code.co_consts if not isinstance(value, CodeType)]
        parts += [code.co_code.hex(), repr(constants), repr(code.co_names), repr(code.co_varnames)]
        named = [function.__globals__.get(name) for name in code.co_names]
        parts += [_describe(value, code.co_names) for value in named if value is not compiled]
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:16]


def _code_objects(code: CodeType) -> Iterator[CodeType]:
    yield code
    for value in code.co_consts:
        if isinstance(value, CodeType):
            yield from _code_objects(value)


def _describe(value: Any, attributes: tuple[str, ...] = ()) -> str:
    if hasattr(value, "py_func"):
        return _fingerprint(value)
    if isinstance(value, np.ndarray):
        return f"{value.dtype}{value.shape}{value.tobytes().hex()}"
    if isinstance(value, int | float | str | tuple | np.generic | np.dtype):
        return repr(value)
    if isinstance(value, type(sys)):  # `module.callee(...)`
        return " ".join(_describe(vars(value).get(name)) for name in attributes if value is not np)
    return repr(getattr(value, "_fields", None))
