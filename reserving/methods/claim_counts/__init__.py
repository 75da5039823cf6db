"""Methods that part the number of claims from their size."""
