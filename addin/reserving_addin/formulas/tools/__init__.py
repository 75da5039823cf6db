"""The entries that are no method: for triangles, tails, tests, choosing and booking."""
