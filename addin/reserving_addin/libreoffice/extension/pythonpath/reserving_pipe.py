"""The pipe from LibreOffice's Python to the worker in ours."""

from __future__ import annotations

import json
import os
import subprocess
from typing import Any

# LibreOffice sets these for its own Python, and they would break another.
_OWN_VARIABLES = ("PYTHONPATH", "PYTHONHOME", "LD_LIBRARY_PATH")


class Worker:
    def __init__(self, python: str) -> None:
        self.python = python
        self.process: Any = None

    def ask(self, request: dict[str, Any]) -> dict[str, Any]:
        """The worker's answer. A worker that has died is started again, once."""
        for _ in range(2):
            try:
                return self._exchange(request)
            except (OSError, ValueError):
                self.stop()
        return {"error": self._silent}

    def press(self, button: str, book: Any) -> str:
        """Serve the action's calls on the workbook, until it gives its message."""
        try:
            asked = self._exchange({"button": button})
            while "call" in asked:
                try:
                    reply = {"value": getattr(book, asked["call"])(*asked["values"])}
                except Exception as error:  # the action reports it, and logs it
                    reply = {"error": str(error) or repr(error)}
                asked = self._exchange(reply)
        except (OSError, ValueError):
            return self._silent
        return str(asked["value"])

    @property
    def _silent(self) -> str:
        return f"Python did not answer from {self.python}. Run: reserving addin doctor."

    def _exchange(self, request: dict[str, Any]) -> dict[str, Any]:
        if self.process is None:
            self.process = subprocess.Popen(
                # -P keeps the folder of an opened document off the import path.
                [self.python, "-P", "-m", "reserving_addin.libreoffice.worker"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env={k: v for k, v in os.environ.items() if k not in _OWN_VARIABLES},
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        self.process.stdin.write(json.dumps(request).encode() + b"\n")
        self.process.stdin.flush()
        return dict(json.loads(self.process.stdout.readline()))

    def stop(self) -> None:
        if self.process is not None:
            self.process.kill()
            self.process.wait()
        self.process = None
