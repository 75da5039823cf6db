"""The file on this machine of a workbook that Excel knows by its web address."""

from contextlib import suppress
from urllib.parse import unquote

from xlwings.utils import fullname_url_to_local_path


def local_path(full_name: str) -> str:
    """The address itself if OneDrive or SharePoint does not sync it here."""
    if "://" in full_name:
        for url in dict.fromkeys([full_name, unquote(full_name)]):
            with suppress(Exception):  # it fails in several ways where nothing is synced
                # Past its cache, since a folder may be moved while Excel runs.
                return str(fullname_url_to_local_path.__wrapped__(url))
    return full_name
