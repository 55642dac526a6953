"""What is asked of an assignment, and how its result lies in one int64 vector. No Numba is loaded.

Each array more would slow a small call. The vector starts with the bits of the total, whether an auction ran,
whether its prices are those of the rows, the number of pairs, and the bits of the *threshold*: the value of a
line of the shorter side that is left out. Five runs follow, with an entry for each pair in the order of the
rows: the rows and the columns for the user, both again, and the bits of the costs. Then come the bits of the
longer side's prices. Costs and prices are to minimise.

Among integers, all limits with a fraction that lie between the same two whole numbers give the same pairs. So
such a limit is taken halfway, and the costs, the prices and the threshold are then doubled.

Where the most pairs were asked for and some of the shorter side is left out, a last run tells of each line of
the longer side whether an alternating path leads to it from there.
"""

from typing import NamedTuple

TOTAL, AUCTION, SWAPPED, PAIRS, THRESHOLD, HEADER = range(6)
RUNS = 5


class Wish(NamedTuple):
    pairs: int
    """How many, or ALL of the shorter side, or the MOST that the allowed cells can make."""
    limit: float
    """With ALL, a line may stay out at this cost. Otherwise it is inf."""


def answer_size(height: int, width: int) -> int:
    """For any wish."""
    return HEADER + (RUNS * height + 2 * width if height < width else RUNS * width + 2 * height)
