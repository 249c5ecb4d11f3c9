"""Writes one sheet of a workbook as CSV, in forms that every convention reads alike."""

import csv
import re
from datetime import date, datetime
from pathlib import Path

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from seqab_files.options import FileError, listed
from seqab_files.unpack import Part


def write_csv(part: Part, sheet_name: str | None, target: Path) -> None:
    try:
        with part.path.open("rb") as file:
            sheet = _sheet(part.name, CalamineWorkbook.from_filelike(file), sheet_name)
    except CalamineError as error:
        raise FileError(
            f"{part.name} cannot be opened as a workbook ({error})."
            " Save it again with no password, or as CSV."
        ) from None
    # A time on midnight comes as a date, which it is only if its column has no other time.
    timed = {i for row in sheet.iter_rows() for i, x in enumerate(row) if isinstance(x, datetime)}
    with target.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(
            (_text(cell, i in timed) for i, cell in enumerate(row)) for row in sheet.iter_rows()
        )


def _sheet(name: str, workbook: CalamineWorkbook, wanted: str | None) -> CalamineSheet:
    sheets = [
        workbook.get_sheet_by_name(sheet.name)
        for sheet in workbook.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
        and (wanted or sheet.visible == SheetVisibleEnum.Visible)
    ]
    filled = [sheet for sheet in sheets if sheet.start is not None]
    if not filled:
        raise FileError(f"{name} is empty: none of its sheets has a cell.")
    names = [sheet.name for sheet in filled]
    chosen = [s for s in filled if not wanted or s.name.strip().lower() == wanted.strip().lower()]
    if len(chosen) != 1:
        raise FileError(f"{name} has the sheets {listed(names)}.", "sheet", names[:2])
    return chosen[0]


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
