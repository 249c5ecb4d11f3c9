"""Excel's usual format. A sheet is searched as text, since parsing it twice would be slow."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial, reduce
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile

from python_calamine import CalamineError

from seqab_files import limits
from seqab_files.options import FileError
from seqab_files.unpack import Part
from seqab_files.workbooks.book import UNSAVED, Rows, Zipped, load_sheet, rows_of

_CHUNK = 1 << 20
# Some programs write a prefix on every tag, as in <x:c>.
_ANY = rb"(?:\w+:)?"
_CONTENT = re.compile(rb"<%s(?:v>[^<]|is>)" % _ANY)
_FILLED_CELL = re.compile(rb"""<%sc [^>]*?\br=["']([A-Z]+)(\d+)["'][^>]*(?<!/)><(?!/)""" % _ANY)
_FAR_COLUMN = re.compile(rb""" r=["']([A-Z]{2,})\d+["'][^>]*(?<!/)>\s*<(?!/)""")
_ERROR_TYPE = re.compile(rb""" t=["']e["'](?=[^<>]*>)""")
_TYPE = re.compile(rb""" t=["'](\w+)["']""")
_FORMULA = re.compile(
    rb"<(%s)c\b([^<>]*)(?<!/)>\s*<\1f\b[^<>]*?(?:/>|>[^<]*</\1f>)\s*"
    rb"(?:<\1v\b[^<>]*?(?:/>|>([^<]*)</\1v>))?\s*(?=</)" % _ANY
)


@dataclass
class _Survey:
    rows: int = 0
    columns: int = 0
    has_errors: bool = False
    has_unsaved: bool = False
    has_zero_results: bool = False
    has_other_results: bool = False


class Xlsx(Zipped):
    def __init__(self, part: Part, archive: ZipFile, scratch: Path) -> None:
        super().__init__(part, archive, scratch)
        root = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        members = self.worksheets("xl/_rels/workbook.xml.rels")
        self.sheets: dict[str, bool] = {}
        self._member_of: dict[str, str] = {}
        for sheet in root.iterfind("{*}sheets/{*}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
            if link in members:
                self.sheets[sheet.attrib["name"]] = sheet.get("state", "visible") == "visible"
                self._member_of[sheet.attrib["name"]] = members[link]

        def is_set(tag: str, flag: str) -> bool:
            return any(each.get(flag) in ("1", "true") for each in root.iterfind("{*}" + tag))

        self.is_1904 = is_set("workbookPr", "date1904")
        self._awaits_calculation = is_set("calcPr", "fullCalcOnLoad")

    def is_filled(self, sheet: str) -> bool:
        return any(map(_CONTENT.search, self._pieces(sheet)))

    def rows(self, sheet: str) -> Rows:
        found, path = self._survey(sheet), self.part.path
        limits.check_sheet(self.where(sheet), found.rows, found.columns)
        # A program that cannot calculate may save 0 for every formula, and ask Excel to do it.
        has_stand_ins = (
            self._awaits_calculation and found.has_zero_results and not found.has_other_results
        )
        if found.has_errors or found.has_unsaved or has_stand_ins:
            pieces = (_with_errors_as_text(piece, has_stand_ins) for piece in self._pieces(sheet))
            others = dict.fromkeys(self._member_of.values(), ())
            path = self.copy(others | {self._member_of[sheet]: pieces})
        try:
            return rows_of(load_sheet(path, sheet))
        except CalamineError as error:
            # The survey cannot measure cells that do not say where they are.
            if "limit exceeded" in str(error):
                raise limits.sheet_too_large(self.where(sheet), "too many cells") from None
            raise

    def _pieces(self, sheet: str) -> Iterator[bytes]:
        """Its XML, cut only after a row."""
        rest = b""
        with self.archive.open(self._member_of[sheet]) as file:
            for chunk in iter(partial(file.read, _CHUNK), b""):
                rest += chunk
                ends = [rest.rfind(tag) + len(tag) for tag in (b"row>", b"/><row") if tag in rest]
                if ends:
                    yield rest[: max(ends)]
                    rest = rest[max(ends) :]
                elif len(rest) > limits.SHEET_ROW_BYTES:
                    raise FileError(
                        f"{self.where(sheet)} has a row of over {limits.SHEET_ROW_BYTES // 10**6}"
                        " MB. Remove its very long texts."
                    )
        yield rest

    def _survey(self, sheet: str) -> _Survey:
        found, first_row, last_piece = _Survey(), None, b""
        for piece in self._pieces(sheet):
            if cell := _FILLED_CELL.search(piece):
                first_row, last_piece = first_row or int(cell[2]), piece
            # Up to column Z, no sheet is too large.
            far = map(_column_number, set(_FAR_COLUMN.findall(piece)))
            found.columns = max([found.columns, *far])
            found.has_errors |= b'"e"' in piece or b"'e'" in piece
            has_formulas = b"<f" in piece or b":f" in piece
            for _, attributes, value in _FORMULA.findall(piece) if has_formulas else ():
                is_saved = _is_saved(attributes, value)
                found.has_unsaved |= not is_saved
                found.has_zero_results |= value == b"0"
                found.has_other_results |= is_saved and value != b"0"
        if first_row and found.columns:
            found.rows = int(_FILLED_CELL.findall(last_piece)[-1][1]) - first_row + 1
        return found


def _column_number(letters: bytes) -> int:
    return reduce(lambda number, letter: number * 26 + letter - ord("A") + 1, letters, 0)


def _is_saved(attributes: bytes, value: bytes | None) -> bool:
    """A formula may have come out as an empty text."""
    return bool(value) or _TYPE.findall(attributes) == [b"str"]


def _with_errors_as_text(piece: bytes, has_stand_ins: bool) -> bytes:
    def mark(cell: re.Match[bytes]) -> bytes:
        prefix, attributes, value = cell.groups()
        if _is_saved(attributes, value) and not has_stand_ins:
            return cell[0]
        untyped = _TYPE.sub(b"", attributes)
        return b'<%sc%s t="str"><%sv>%s</%sv>' % (prefix, untyped, prefix, UNSAVED, prefix)

    return _ERROR_TYPE.sub(b' t="str"', _FORMULA.sub(mark, piece))
