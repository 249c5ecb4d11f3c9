"""Excel's format until 2003. xlrd keeps its errors, and can load a single sheet."""

import io
from collections.abc import Iterator
from datetime import time
from functools import partial
from typing import Any

import xlrd

from seqab_files.unpack import Part
from seqab_files.workbooks.book import ERRORS, Rows

_DAMAGE = (xlrd.XLRDError, xlrd.compdoc.CompDocError, AssertionError)


class Xls:
    def __init__(self, part: Part) -> None:
        try:
            self._book = xlrd.open_workbook(
                file_contents=part.path.read_bytes(),
                logfile=io.StringIO(),
                on_demand=True,
                ragged_rows=True,
                ignore_workbook_corruption=True,
            )
        except _DAMAGE as error:
            raise ValueError(error) from None
        # Only a loaded sheet says in public whether it is hidden.
        states = zip(self._book.sheet_names(), self._book._sheet_visibility, strict=False)
        self.sheets = {name: not state for name, state in states}
        self.is_1904 = bool(self._book.datemode)

    def is_filled(self, sheet: str) -> bool:
        return bool(self._sheet(sheet).nrows)

    def rows(self, sheet: str) -> Rows:
        return partial(self._rows, self._sheet(sheet))

    def close(self) -> None:
        self._book.release_resources()

    def _sheet(self, name: str) -> Any:
        try:
            return self._book.sheet_by_name(name)
        except _DAMAGE as error:
            raise ValueError(error) from None

    def _rows(self, sheet: Any) -> Iterator[list[Any]]:
        for number in filter(sheet.row_len, range(sheet.nrows)):
            cells = map(self._value, sheet.row_types(number), sheet.row_values(number))
            yield [*cells, *[""] * (sheet.ncols - sheet.row_len(number))]

    def _value(self, kind: int, value: Any) -> object:
        if kind == xlrd.XL_CELL_ERROR:
            return ERRORS.get(value, "#N/A")
        if kind == xlrd.XL_CELL_BOOLEAN:
            return bool(value)
        if kind != xlrd.XL_CELL_DATE or not 0 <= value < 2_900_000:
            return value
        moment = xlrd.xldate_as_datetime(value, self._book.datemode)
        return moment.time() if value < 1 else moment.date() if moment.time() == time() else moment
