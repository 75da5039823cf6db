"""The chain ladder, and the methods that weigh it against a prior."""
