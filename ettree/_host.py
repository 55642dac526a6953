"""Python's side of a compiled call that may be long. It is cheap to import: no Numba is loaded."""

import pickle
from typing import cast

import numpy as np

from ettree._arrays import Int64, Records, dtype_of


class State:
    host: Int64  # the address of the `Host`
    newest: Int64  # and that of the last block of memory taken, or 0
    done: Int64  # all the work counted
    paused: Int64  # and that at the last pause
    progress: Int64  # whatever the caller counts


Runtime = Records[State]
"""One record, which each `routine` takes first."""

STATE = dtype_of(State)


class Host:
    """It serves one thread, and must outlive the calls that get its `runtime`."""

    def __init__(self) -> None:
        self.runtime = cast(Runtime, np.array([(id(self), 0, 0, 0, 0)], STATE))

    def pause(self) -> None:
        """Called with the GIL after each slice of work. An exception, Ctrl-C's too, ends the call."""

    def link(self, request: bytes) -> int:
        """The address of a routine that compiled code is about to call for the first time."""
        routine, signature = pickle.loads(request)
        return routine.address(signature)
