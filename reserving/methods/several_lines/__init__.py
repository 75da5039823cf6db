"""Methods for lines of business that move together."""
