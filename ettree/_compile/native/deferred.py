"""A Numba compiler for functions that only ever run as part of another.

Numba optimises and assembles every function by itself, together with all that it calls, and does so again
for each caller. That work is thrown away for a step, and would be most of the time spent compiling. Here a
step stays as LLVM IR until a kernel links it in.
"""

import gc
from types import FunctionType

from llvmlite.binding import Linkage, ModuleRef
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import CompileResult

from ettree._compile.native.indexing import IndexingCompiler


class _NoEngine:
    def set_env(self, name: str, environment: object) -> None:
        """A step touches no Python objects, so it needs no environment."""


class _UnassembledLibrary(JITCodeLibrary):
    codegen = _NoEngine()

    def _optimize_functions(self, module: ModuleRef) -> None:
        module.data_layout = self._codegen._data_layout

    def finalize(self) -> None:
        self._finalized = True

    def _get_module_for_linking(self) -> ModuleRef:
        """Only a kernel asks. It gets the step with all that this calls, each of them once."""
        module, found, pending = self._final_module.clone(), {self}, [self]
        while pending:
            for library in pending.pop()._linking_libraries:
                if library not in found:
                    found.add(library)
                    is_step = isinstance(library, _UnassembledLibrary)
                    module.link_in(
                        library._final_module if is_step else library._get_module_for_linking(), True
                    )
                    pending += [library] * is_step
        for function in module.functions:
            if not function.is_declaration and function.linkage == Linkage.external:
                function.linkage = Linkage.linkonce_odr
        return module

    def get_pointer_to_function(self, name: str) -> int:
        return 0


class KernelCompiler(IndexingCompiler):
    """The compiler makes millions of objects and drops few, so collecting them would cost it a fifth."""

    def compile_extra(self, function: FunctionType) -> CompileResult:
        was_enabled = gc.isenabled()
        gc.disable()
        try:
            return super().compile_extra(function)
        finally:
            if was_enabled:
                gc.enable()


class DeferringCompiler(IndexingCompiler):
    def compile_extra(self, function: FunctionType) -> CompileResult:
        self.state.library = _UnassembledLibrary(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)
