"""The user's folder for the add-in's settings and log."""

import os
from pathlib import Path


def home() -> Path:
    return Path(os.environ.get("USERPROFILE") or Path.home()) / ".reserving"


def log_path() -> Path:
    return home() / "reserving.log"
