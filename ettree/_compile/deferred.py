"""A Numba compiler for functions that only ever run as part of another.

Numba optimises and assembles every function by itself, together with all that it calls, and does so again
for each caller. That work is thrown away for a step, and would be most of the time spent compiling. Here a
step stays as LLVM IR until a kernel links it in.
"""

from types import FunctionType

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, CompileResult


class _NoEngine:
    def set_env(self, name: str, environment: object) -> None:
        """A step touches no Python objects, so it needs no environment."""


class _UnassembledLibrary(JITCodeLibrary):
    codegen = _NoEngine()

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class DeferringCompiler(Compiler):
    def compile_extra(self, function: FunctionType) -> CompileResult:
        self.state.library = _UnassembledLibrary(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)
