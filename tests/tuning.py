"""Copies of compiled modules with other constants, since a constant is fixed once its kernel is compiled."""

import functools
import inspect
import itertools
import sys
import types

_serial = itertools.count()


@functools.cache
def retuned(module, **changes):
    """The copy has no loader, so its kernels stay out of the disk cache."""
    copy = types.ModuleType(f"{module.__name__}_retuned_{next(_serial)}")
    sys.modules[copy.__name__] = copy
    exec(compile(inspect.getsource(module), module.__file__, "exec"), vars(copy))
    for each in vars(copy).values():
        if isinstance(each, type) and each.__module__ == copy.__name__:
            each.__name__ += copy.__name__  # or Numba lets it stand for the original, in cached kernels too
    assert changes.keys() <= vars(copy).keys()
    vars(copy).update(changes)
    return copy
