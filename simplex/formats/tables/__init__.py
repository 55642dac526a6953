"""Planners' tables: CSV, aligned text and the sheets of workbooks. docs/tables.md describes what is read.

    inputs, text, aligned, workbook     files -> a `Grid` for each sheet, of `cells`
    notation, marks, digits, numbers    cells -> exact numbers
    blocks, table, columns              a sheet -> its separate tables, each with its headings and names
    parts, rivals, layout, ranges       which table is what, by the rules or by the user's word
    frame, margins, corners, matrix     a matrix -> `links`, and the amounts in its margins
    routes                              a list of routes -> `links`, and the amounts on its rows
    amounts, ledger, signs              lists of supplies and demands
    matching, figures, joining          links and amounts, joined by `names` -> a problem
    places                              coordinates and amounts -> a problem
    guards, spellings                   what would be read without fault, and yet mislead
    extras, leftovers                   what would be left out, and yet bears on the plan

Every number is either used, or reported as left out, or refused. Where two readings are possible, the
error names the cell, and `doubts` tries the options that it offers.
"""
