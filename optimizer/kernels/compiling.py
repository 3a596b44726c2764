"""The one way to compile with Numba here, with a cache that cannot go stale or stop a run.

Numba's own cache looks only at the file of the function that it stores, so it misses a change to a callee
elsewhere, and it raises where no folder is writable. Ours is keyed on the code of the kernel and of all that
it reaches, and on nothing else: an edit recompiles just the kernels that it touches.
"""

import hashlib
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from types import CodeType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache, IndexDataCacheFile, NullCache

Function = TypeVar("Function", bound=Callable[..., Any])

unsigned = cast(Callable[[int], int], np.uint64)
"""Marks an index in a hot loop as not negative, which spares the code that would count from the end."""

signed = cast(Callable[[int], int], np.int64)
"""Gives a literal or a narrow integer the usual type, so that its callee is not compiled once more."""

_announcements: list[Callable[[], object]] = []


def kernel(function: Function) -> Function:
    """Compile on first use. The code runs without the GIL and cannot allocate, so it counts no references.

    Copy arrays in a loop: `a[:] = b` may allocate. Division by zero gives what it gives in NumPy.
    """
    return _compile(function, forceinline=False)


def inline_kernel(function: Function) -> Function:
    """A `kernel` for a hot inner loop: it is merged into its callers, so its arguments cost nothing."""
    return _compile(function, forceinline=True)


@contextmanager
def announcing(announce: Callable[[], object]) -> Iterator[None]:
    """Call `announce` once, just before the first kernel in this block that is not cached gets compiled."""
    _announcements.append(announce)
    try:
        yield
    finally:
        with suppress(ValueError):
            _announcements.remove(announce)


def _compile(function: Function, **options: bool) -> Function:
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, _nrt=False, **options)(
        function
    )
    if compiled is not function:  # NUMBA_DISABLE_JIT=1 leaves plain Python, for debugging
        compiled._cache = _KernelCache(compiled)
    return cast(Function, compiled)


class _KernelCache(NullCache):  # type: ignore[misc]
    """Machine code beside the source, else in the user's cache folder, else nowhere."""

    def __init__(self, compiled: Any) -> None:
        self._compiled = compiled
        function = compiled.py_func
        self._prefix = f"{function.__module__}.{function.__name__}.{sys.implementation.cache_tag}-"

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Whatever is wrong with the cache, from a missing folder to a damaged file, compiling is the cure.
        with suppress(Exception):
            if (loaded := self._open().load_overload(signature, context)) is not None:
                return loaded
        while _announcements:
            _announcements.pop()()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):
            store = self._open()
            for path in Path(store.cache_path).glob(f"{self._prefix}*"):
                if _fingerprint(self._compiled) not in path.name:
                    path.unlink(missing_ok=True)
            try:
                store.save_overload(signature, result)
            except Exception:  # a damaged index
                store.flush()
                store.save_overload(signature, result)

    def _open(self) -> Any:
        store = FunctionCache(self._compiled.py_func)
        fingerprint = _fingerprint(self._compiled)
        store._cache_file = IndexDataCacheFile(store.cache_path, self._prefix + fingerprint, fingerprint)
        return store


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
