"""Writes sheets of a workbook as CSV, in forms that every convention reads alike."""

import csv
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from xml.etree.ElementTree import ParseError

from python_calamine import CalamineError

from seqab_files.options import FileError, Options, listed
from seqab_files.sql import folded
from seqab_files.unpack import Part, new_file
from seqab_files.workbooks.book import Book, Rows
from seqab_files.workbooks.ods import Ods
from seqab_files.workbooks.xls import Xls
from seqab_files.workbooks.xlsb import Xlsb
from seqab_files.workbooks.xlsx import Xlsx

_DAMAGE = (
    *(CalamineError, ParseError, zipfile.BadZipFile, zlib.error, struct.error),
    *(EOFError, LookupError, RuntimeError, ValueError),
)


@dataclass(frozen=True)
class Sheet:
    name: str
    csv: Path
    # Its day numbers count from 1904, as those of old Macs do.
    is_1904: bool


def sheets(part: Part, options: Options, scratch: Path) -> Iterator[Sheet]:
    """The one that is meant, or all of them if each is an arm. No other sheet is loaded."""
    try:
        with closing(_open(part, scratch)) as book:
            for name in _chosen(part.name, book, options):
                _write(book.rows(name), target := new_file(scratch))
                yield Sheet(name, target, book.is_1904)
    except _DAMAGE as error:
        raise FileError(
            f"{part.name} cannot be opened as a workbook: it is cut short, damaged or locked"
            f" ({str(error)[:200]}). Save it again with no password, or as CSV."
        ) from None


def _open(part: Part, scratch: Path) -> Book:
    with part.path.open("rb") as file:
        if file.read(2) != b"PK":
            return Xls(part)
    archive = zipfile.ZipFile(part.path)
    members = archive.namelist()
    kind = Xlsx if "xl/workbook.xml" in members else Xlsb if "xl/workbook.bin" in members else Ods
    return kind(part, archive, scratch)


def _chosen(name: str, book: Book, options: Options) -> list[str]:
    is_each_an_arm = options.arm_from == "sheet"
    wanted = None if is_each_an_arm else options.sheet
    candidates = [sheet for sheet, is_visible in book.sheets.items() if wanted or is_visible]
    named = [sheet for sheet in candidates if wanted and folded(sheet) == folded(wanted)]
    if len(named) == 1 and book.is_filled(named[0]):
        return named
    filled = [sheet for sheet in candidates if book.is_filled(sheet)]
    if not filled:
        raise FileError(f"{name} is empty: none of its sheets has a cell.")
    if not is_each_an_arm and (wanted or len(filled) > 1):
        raise FileError(f"{name} has the sheets {listed(filled)}.", "sheet", filled[:2])
    return filled


def _write(rows: Rows, target: Path) -> None:
    # A time on midnight comes as a date, which it is only if its column has no other time.
    timed = {i for row in rows() for i, cell in enumerate(row) if type(cell) is datetime}
    with target.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(
            [_text(cell, i in timed) for i, cell in enumerate(row)]
            for row in rows()
            if row.count("") < len(row)
        )


def _text(cell: object, is_timed: bool) -> str:
    if is_timed and type(cell) is date:
        return f"{cell} 00:00:00"
    if not isinstance(cell, float):
        return str(cell)
    # A sheet keeps 15 digits. A longer id has lost some, which the exponent shows.
    if abs(cell) >= 1e15:
        return f"{cell:.16e}"
    # A fourth decimal keeps 1.744 from being taken for 1744.
    return str(int(cell)) if cell.is_integer() else re.sub(r"(\.\d{3})$", r"\g<1>0", repr(cell))
