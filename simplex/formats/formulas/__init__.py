"""A workbook's formulas, calculated exactly, with some cells left open as variables.

syntax                  a formula's text -> its tree
values                  what cells hold, linear expressions among it, and arithmetic on those
blocks                  ranges and arrays of those
calculation             the value of a cell, from the cells and names that it refers to
functions, lookups      Excel's functions
"""
