"""Indices that do not count from the end.

Numba tests every signed index for being negative, which takes a fifth of the time of a walk through a graph.
This compiler leaves the test out, unless the index is a constant such as -1.
"""

from numba import types
from numba.core import ir
from numba.core.compiler import Compiler, DefaultPassBuilder, StateDict
from numba.core.compiler_machinery import FunctionPass, PassManager, register_pass
from numba.core.typed_passes import NopythonRewrites


@register_pass(mutates_CFG=False, analysis_only=False)
class _UnsignedIndices(FunctionPass):
    _name = "ettree_unsigned_indices"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: StateDict) -> bool:
        for site, call in list(state.calltypes.items()):
            if isinstance(site, ir.SetItem) or (isinstance(site, ir.Expr) and site.op == "getitem"):
                array, index, *value = call.args
                if isinstance(array, types.Array) and isinstance(index, types.Integer):
                    del state.calltypes[site]
                    state.calltypes[site] = call.replace(args=(array, types.uintp, *value))
        return True


class IndexingCompiler(Compiler):
    def define_pipelines(self) -> list[PassManager]:
        passes = DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(_UnsignedIndices, NopythonRewrites)
        passes.finalize()
        return [passes]
