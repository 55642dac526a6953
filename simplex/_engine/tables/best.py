"""What a search through a whole table is asked for, and what it finds."""

from typing import NamedTuple

import numpy as np

from ettree._compile import inline

NONE = -1
"""A search fills a few places for each row and then each column, with the other side's lines or this."""

DOUBT = 2.0**-50
"""The share of two potentials by which a reduced cost near 0 may be off in floats."""


class Bar(NamedTuple):
    """A search lists some of each line's least cells. It returns the number of rows that have one that
    *pays*, with a reduced cost below -`margin`, and each of those lists such a cell."""

    margin: float
    reach: float
    """Cells of a higher reduced cost are not wanted."""
    doubt: float
    """DOUBT, or 0 if floats are exact or nothing is to be proved."""
    enough: int
    """With no more paying rows than these, the cells will not be looked at."""


@inline
def any_cells() -> Bar:
    return Bar(np.inf, np.inf, 0.0, -1)
