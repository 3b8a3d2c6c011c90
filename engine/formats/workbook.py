"""The cells of an .xlsx workbook."""

import warnings
from pathlib import Path

from seisdeck.engine.core import limits
from seisdeck.engine.core.errors import SeisdeckError

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_COLUMNS = 256


def is_workbook(head: bytes) -> bool:
    return head.startswith((_ZIP, _OLD_EXCEL))


def read_sheets(path: Path) -> dict[str, list[list[str]]]:
    """Each visible sheet's rows as text, with formulas as their saved values."""
    import zipfile

    import openpyxl

    try:
        with zipfile.ZipFile(path) as archive:
            limits.TEXT_BYTES.check(sum(member.file_size for member in archive.infolist()), path)
        with path.open("rb") as stream, warnings.catch_warnings(action="ignore"):
            sheets: dict[str, list[list[str]]] = {}
            for sheet in openpyxl.load_workbook(stream, read_only=True, data_only=True).worksheets:
                if sheet.sheet_state != "visible":
                    continue
                # Some programs state a sheet's size wrongly, which would cut the table short.
                sheet.reset_dimensions()
                rows = sheets[sheet.title] = []
                for row in sheet.iter_rows(values_only=True):
                    rows.append([_text(cell) for cell in row[:_MOST_COLUMNS]])
                    limits.TABLE_ROWS.check(len(rows), path)
            return sheets
    except SeisdeckError:
        raise
    except Exception as error:  # openpyxl has no base class for its errors
        cause = "is not a readable .xlsx workbook"
        raise SeisdeckError(cause, "Save it again as .xlsx or as CSV.", file=path) from error


def _text(cell: object) -> str:
    if isinstance(cell, float):
        # The exponent keeps 1.234 from being taken for a thousand.
        return str(int(cell)) if cell.is_integer() else f"{cell!r}{'' if 'e' in repr(cell) else 'e0'}"
    return "" if cell is None else str(cell).strip()
