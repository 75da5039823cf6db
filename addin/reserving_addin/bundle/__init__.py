"""One zip that installs the add-in for a colleague with no Python, network or special rights."""
