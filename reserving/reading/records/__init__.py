"""Layouts with a record in each row: long tables and claim listings."""
