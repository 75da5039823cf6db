"""What on a Windows machine is known to stop the add-in, though it is installed rightly."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

from reserving_addin.doctor import Link

CHILD_PROCESSES = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
WIN32_CALLS = "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b"
_RULES = {
    CHILD_PROCESSES: (
        "Block all Office applications from creating child processes",
        "Ask IT to exclude this Python, or whether they prefer: reserving addin install --served",
    ),
    WIN32_CALLS: ("Block Win32 API calls from Office macros", "Ask IT to exclude reserving.xlam."),
}
# A rule's other settings are off and audit.
_BLOCK, _WARN = "1", "6"
_DEFENDER, _POLICY = (
    rf"SOFTWARE\{under}Microsoft\Windows Defender" for under in ("", "Policies\\")
)
_ASR = r"Windows Defender Exploit Guard\ASR\Rules"


def links(may_start: bool) -> Iterator[Link]:
    rules = _defender_rules()
    for rule, (name, advice) in _RULES.items():
        blocks = rules.get(rule) in (_BLOCK, _WARN) and (may_start or rule != CHILD_PROCESSES)
        # An exclusion is hidden from ordinary users, so a rule that is on may do no harm.
        fault = f"It is on. If formulas fail in Excel: {advice}" * blocks
        yield Link(f'Defender\'s rule "{name}" is not seen to apply', fault, certain=False)
    packages = Path(os.environ.get("LOCALAPPDATA", ""), "Packages")
    yield Link(
        "Excel is not the Microsoft Store's build",
        "That build cannot run these formulas. Install Office from Microsoft's own installer."
        * any(packages.glob("Microsoft.Office.Desktop*")),
        certain=False,
    )
    yield Link(
        "Python is not the Microsoft Store's build",
        "That build writes to a private AppData, where Excel cannot see the add-in. Use the "
        "bundle, or Python from python.org." * ("WindowsApps" in sys.base_prefix),
        certain=False,
    )


def _defender_rules() -> dict[str, str]:
    """As set on the machine, by device management, and by group policy. The last one wins."""
    managed = machine_settings(rf"{_POLICY}\Policy Manager").get("asrrules", "").lower()
    return {
        **machine_settings(rf"{_DEFENDER}\{_ASR}"),
        **{rule: mode for rule, _, mode in (one.partition("=") for one in managed.split("|"))},
        **machine_settings(rf"{_POLICY}\{_ASR}"),
    }


def machine_settings(path: str) -> dict[str, str]:
    """The values of a registry key, by their names in lower case. None if it cannot be read."""
    found: dict[str, str] = {}
    if sys.platform == "win32":
        import winreg

        access = winreg.KEY_READ | winreg.KEY_WOW64_64KEY
        with suppress(OSError), winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, path, 0, access) as key:
            for k in count():
                name, value, _ = winreg.EnumValue(key, k)
                found[name.lower()] = str(value)
    return found
