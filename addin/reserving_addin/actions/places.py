"""Where a button's new file goes."""

from pathlib import Path
from urllib.parse import unquote

from reserving_addin.actions.workbook import Workbook
from reserving_templates.saved.whole_files import free_name


def _name(path: str) -> str:
    return unquote(path.rpartition("/")[2]) if "://" in path else Path(path).name


def own_file(book: Workbook) -> Path:
    """For a workbook that was never saved, or is only on the web, a place for its results."""
    own, documents = book.paths()[0], Path.home() / "Documents"
    if Path(own).is_absolute() and Path(own).parent.is_dir():
        return Path(own)
    return (documents if documents.is_dir() else Path.home()) / (_name(own) or "Reserving")


def unused(book: Workbook, path: Path) -> Path:
    """Excel cannot open two workbooks of one name, even from different folders."""
    return free_name(path, taken=map(_name, book.paths()))


def beside(book: Workbook, ending: str, kind: str = ".xlsx") -> Path:
    own = own_file(book)
    return unused(book, own.with_name(f"{own.stem} {ending}{kind}"))


def where(book: Workbook, written: Path) -> str:
    """Call it before that file is opened."""
    why = " Your workbook is on the web, and no folder on this machine is synced with its own."
    return f"Wrote {written}." + why * ("://" in book.paths()[0])
