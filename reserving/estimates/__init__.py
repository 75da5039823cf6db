"""What a method gives: a Result, its uncertainty and its cash flows."""
