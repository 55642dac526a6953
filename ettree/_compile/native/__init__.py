"""All that touches Numba and LLVM, much of it through parts that are not public."""
