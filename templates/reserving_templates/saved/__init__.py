"""A file on disk: writing it whole, reading it back and auditing it."""
