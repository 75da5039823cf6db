"""What the checks of each host share."""

from typing import NamedTuple

REINSTALL = "Close the program, and run: reserving addin install"


class Link(NamedTuple):
    """One link in the chain from a cell to Python."""

    what: str
    #: What is wrong and how to mend it, or nothing.
    fault: str = ""
    #: Whether such a fault is sure to stop the formulas.
    certain: bool = True

    @property
    def verdict(self) -> str:
        return "OK" if not self.fault else "FAIL" if self.certain else "WARN"
