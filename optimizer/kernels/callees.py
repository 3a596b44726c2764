"""Compiling a kernel for other kernels to call.

Numba would optimize each callee, turn it into machine code and wrap it for Python, and then optimize it
again within every caller. Only the last is needed. Leaving out the rest reaches into Numba's private parts,
so it is done for tested releases only. Others compile more slowly.
"""

from collections.abc import Callable
from copy import copy
from typing import Any

import numba
from numba.core.compiler import Compiler
from numba.core.types.misc import unliteral

APART = (0, 61) <= numba.version_info.short <= (0, 68)
"""Whether this release of Numba is one of the tested."""


def compile_apart_as_callee(compiled: Any, jit: Callable[..., Any]) -> None:
    """Let kernels that call this one reach a second, lighter compilation of it."""
    if APART:
        callee = jit(no_cpython_wrapper=True, pipeline_class=_CalleeCompiler)(compiled.py_func)

        def call_template(arguments: Any, keywords: Any) -> Any:
            """A literal number would otherwise get a compilation of its own."""
            return callee.get_call_template(tuple(map(unliteral, arguments)), keywords)

        compiled.get_call_template, compiled.get_overload = call_template, callee.get_overload


class _CalleeCompiler(Compiler):  # type: ignore[misc]
    """Stops at code that can be linked into a caller."""

    def compile_extra(self, function: Any) -> Any:
        codegen = copy(self.state.targetctx.codegen())
        library = self.state.library = codegen.create_library(function.__qualname__)
        codegen.set_env = lambda *_: None  # there is no machine code to point at Python's objects
        library._optimize_final_module = lambda: None
        library._finalize_final_module = lambda: setattr(library, "_finalized", True)
        return super().compile_extra(function)
