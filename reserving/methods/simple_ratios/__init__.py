"""Methods that rest on one simple ratio."""
