"""Cells, dates and periods, and the Triangle and Table that are made of them."""
