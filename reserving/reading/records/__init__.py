"""Tables with one record a row: an origin, a time, and amounts that are movements or balances.

    locating (where one lies) -> roles (what each column is) -> rows, segmenting (which rows count,
    and for which triangle) -> ledger (each row's movement) -> by_date or by_label (the triangle)

A long table, with one row for each cell, needs no ledger.
"""
