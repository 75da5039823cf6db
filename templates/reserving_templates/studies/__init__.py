"""A workpaper's inputs, and the core's figures for them."""
