"""Excel's binary format, which is a list of records. [MS-XLSB] has their numbers and fields."""

import struct
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import IO, Any
from zipfile import ZipFile

from seqab_files import limits
from seqab_files.unpack import Part
from seqab_files.workbooks.book import ERRORS, Rows, Zipped, load_sheet

_ROW, _ERROR_CELLS, _FILLED_CELLS = 0, (3, 11), range(2, 12)
_PROPERTIES, _SHEET = 153, 156
_CHUNK = 1 << 20


class Xlsb(Zipped):
    def __init__(self, part: Part, archive: ZipFile, scratch: Path) -> None:
        super().__init__(part, archive, scratch)
        members = self.worksheets("xl/_rels/workbook.bin.rels")
        self.sheets: dict[str, bool] = {}
        self._member_of: dict[str, str] = {}
        self.is_1904 = False
        with archive.open("xl/workbook.bin") as file:
            for kind, fields in _records(file):
                if kind == _PROPERTIES:
                    self.is_1904 = bool(fields[0] & 1)
                elif kind == _SHEET:
                    link, rest = _text(fields[8:])
                    if link in members:
                        name, _ = _text(rest)
                        self.sheets[name], self._member_of[name] = not fields[0], members[link]

    def is_filled(self, sheet: str) -> bool:
        return any(self._cells(sheet))

    def rows(self, sheet: str) -> Rows:
        errors: dict[int, dict[int, str]] = {}
        rows, columns = set(), set()
        for row, column, error in self._cells(sheet):
            rows.add(row)
            columns.add(column)
            if error:
                errors.setdefault(row, {})[column] = error
        height, width = (max(each) - min(each) + 1 for each in (rows, columns))
        limits.check_sheet(self.where(sheet), height, width)
        cells = load_sheet(self.part.path, sheet).to_python(skip_empty_area=False)
        return partial(_with_errors, cells, errors, min(columns), max(columns) + 1)

    def _cells(self, sheet: str) -> Iterator[tuple[int, int, str | None]]:
        """The row and column of each that is filled, and its error."""
        row = 0
        with self.archive.open(self._member_of[sheet]) as file:
            for kind, fields in _records(file):
                if kind == _ROW:
                    (row,) = struct.unpack_from("<I", fields)
                elif kind in _FILLED_CELLS:
                    error = ERRORS.get(fields[8], "#N/A") if kind in _ERROR_CELLS else None
                    yield row, struct.unpack_from("<I", fields)[0], error


def _with_errors(
    cells: list[list[Any]], errors: dict[int, dict[int, str]], left: int, right: int
) -> Iterator[list[Any]]:
    for number, row in enumerate(cells):
        row = row + [""] * (right - len(row))
        for column, error in errors.get(number, {}).items():
            row[column] = error
        yield row[left:]


def _records(file: IO[bytes]) -> Iterator[tuple[int, bytes]]:
    buffer, place = b"", 0
    while True:
        if len(buffer) - place < 6:
            buffer, place = buffer[place:] + file.read(_CHUNK), 0
            if not buffer:
                return
        kind, place = _number(buffer, place)
        size, place = _number(buffer, place)
        if size > limits.SHEET_ROW_BYTES:
            raise ValueError("a record is too long")
        if place + size > len(buffer):
            buffer, place = buffer[place:] + file.read(size + _CHUNK), 0
        yield kind, buffer[place : place + size]
        place += size


def _number(buffer: bytes, place: int) -> tuple[int, int]:
    """Each byte has seven of its bits, and says whether another follows."""
    number = shift = 0
    while buffer[place] & 0x80 and shift < 21:
        number, shift, place = number | (buffer[place] & 0x7F) << shift, shift + 7, place + 1
    return number | buffer[place] << shift, place + 1


def _text(fields: bytes) -> tuple[str, bytes]:
    """The text at their start, and what follows it."""
    end = 4 + 2 * struct.unpack_from("<I", fields)[0]
    return fields[4:end].decode("utf-16-le"), fields[end:]
