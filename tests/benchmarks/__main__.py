"""Every benchmark, or those named: python -m tests.benchmarks [formulas simulations ...]"""

import subprocess
import sys

GROUPS = (
    "formulas",
    "every_formula",
    "simulations",
    "portfolios",
    "files",
    "claims",
    "workpapers",
    "company",
    "scaling",
    "spreadsheet",
    "excel",
)
# These take some minutes, and measure accuracy rather than speed.
ASKED_FOR = ("ranges", "friedland", "claim_methods")

if __name__ == "__main__":
    names = sys.argv[1:] or GROUPS
    if not set(names) <= {*GROUPS, *ASKED_FOR}:
        sys.exit(f"Choose from: {', '.join(GROUPS + ASKED_FOR)}")
    print("| Work | Measured | Target | |\n|---|---|---|---|")
    sys.stdout.flush()
    for name in names:
        # Each in a process of its own, so that one's garbage does not slow the next.
        code = f"from tests.benchmarks.{name} import run; run()"
        subprocess.run([sys.executable, "-W", "ignore", "-c", code], check=True)
