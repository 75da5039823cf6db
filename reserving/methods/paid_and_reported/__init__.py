"""Methods that draw on case reserves: paid and reported amounts together."""
