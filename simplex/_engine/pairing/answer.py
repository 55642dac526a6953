"""How an assignment's result lies in one int64 vector, since each array more would slow a small call.

It starts with the bits of the total, whether an auction ran, and whether its prices are those of the rows.
Five runs follow, with an entry for each pair in the order of the rows: the rows and the columns for the user,
both again, and the bits of the costs. The bits of the longer side's prices end it. Costs and prices are to
minimise.
"""

TOTAL, AUCTION, SWAPPED, HEADER = range(4)
RUNS = 5
