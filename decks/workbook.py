"""The sheets of an .xlsx workbook, as lines of CSV whose numbers are those of the sheet's rows."""

from __future__ import annotations

import io
import warnings
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from .problems import DeckError, Kind, Place

MOST_UNPACKED_BYTES = 100_000_000
MOST_CELLS = 5_000_000

_ZIP = b"PK\x03\x04"
_OLD_OR_LOCKED = b"\xd0\xcf\x11\xe0"


class Sheet(NamedTuple):
    name: str
    cards: tuple[str, ...]


def is_workbook(content: bytes, name: str) -> bool:
    """By the content, since a file may be piped in or misnamed; but other files are zipped too."""
    is_named = name.lower().endswith((".xlsx", ".xlsm", ".xls", ".ods"))
    return content.startswith((_ZIP, _OLD_OR_LOCKED)) and (is_named or b"xl/workbook.xml" in content)


def read_sheets(content: bytes, name: str) -> tuple[Sheet, ...]:
    """The sheets that hold numbers, the one with the most first. Formulas give their saved values."""
    try:
        with warnings.catch_warnings():
            # openpyxl remarks on styles and extensions, none of which bear on the values.
            warnings.simplefilter("ignore")
            counted_sheets = list(_sheets(content, name))
    except (DeckError, MemoryError):
        raise
    except Exception:
        # A damaged file may fail anywhere in zipfile, zlib, the XML parser or openpyxl.
        message = "this workbook is damaged, locked, or not in .xlsx form; save it again as .xlsx or as CSV"
        raise DeckError.at(Place(name), message) from None
    counted_sheets.sort(key=lambda pair: -pair[0])
    sheets = tuple(sheet for rows, sheet in counted_sheets if rows)
    if not sheets:
        message = (
            "no sheet of this workbook has rows of numbers; if they are formulas, open and save it first"
        )
        raise DeckError.at(Place(name), message)
    return sheets


def _sheets(content: bytes, name: str) -> Iterator[tuple[int, Sheet]]:
    """Each sheet, after the number of its rows that have two cells with digits."""
    import zipfile

    from openpyxl import load_workbook

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        # zipfile never unpacks more than the size that a member declares.
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise _past_limit(name, f"{MOST_UNPACKED_BYTES // 10**6} MB unpacked")
    book = load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    cells_left = MOST_CELLS
    for sheet in book.worksheets:
        # The size that a sheet states for itself is often wrong.
        sheet.reset_dimensions()
        rows = []
        for values in sheet.iter_rows(values_only=True):
            cells_left -= len(values) + 1
            if cells_left < 0:
                raise _past_limit(name, f"{MOST_CELLS:,} cells")
            rows.append(_cells(values))
        width = max(map(len, rows), default=0)
        if width * len(rows) > 10 * MOST_CELLS:
            raise _past_limit(name, f"{MOST_CELLS:,} cells")
        cards = tuple(",".join(row) + "," * (width - len(row)) if row else "" for row in rows)
        numeric = sum(sum(cell.lstrip('"+-.')[:1].isdigit() for cell in row) > 1 for row in rows)
        yield numeric, Sheet(sheet.title, cards)


def _cells(values: Iterable[object]) -> list[str]:
    cells = ["" if value is None else _quoted(" ".join(str(value).split())) for value in values]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if "," in text or '"' in text else text


def _past_limit(name: str, limit: str) -> DeckError:
    message = f"this workbook is larger than the limit of {limit}; save the table as CSV"
    return DeckError.at(Place(name), message, Kind.PAST_LIMIT)
