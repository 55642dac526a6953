"""Workbook files, each read into a `Book`: its saved values, its formulas and its names.

book                        the `Book`, and the addresses of cells
opening, archive            telling the formats apart, and the limits on a zip archive
xlsx                        Excel's XML format
calamine                    the values in .xls, .xlsb and .ods, through python-calamine
xls, xlsb, ods, tokens      what that library leaves out: errors, formulas and names
"""
