"""Regressions on the increments, and other linear estimates."""
