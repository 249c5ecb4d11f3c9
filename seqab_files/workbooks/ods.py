"""LibreOffice's format. All sheets are in one text, from which the chosen one is cut."""

import html
import re
from pathlib import Path
from zipfile import ZipFile

from seqab_files import limits
from seqab_files.unpack import Part
from seqab_files.workbooks.book import UNSAVED, Rows, Zipped, load_sheet, rows_of

_TABLE = re.compile(rb"<table:table\s[^>]*>")
_HIDDEN_STYLE = re.compile(
    rb'style:name="([^"]*)"[^>]*>\s*<style:table-properties[^>]*table:display="false"'
)
_CONTENT = re.compile(rb"office:value-type=")
_UP_TO_LAST_CONTENT = re.compile(rb".*(?:%s)[^>]*>" % _CONTENT.pattern, re.DOTALL)
_ROW = re.compile(rb"<table:table-row(\s[^>]*?|)(?:/>|>(.*?)</table:table-row>)", re.DOTALL)
_CELL = re.compile(rb"<table:(?:covered-)?table-cell")
_REPEATS = re.compile(rb'columns-repeated="(\d+)"')
_FORMULA = re.compile(
    rb'<table:table-cell(?=[^>]*(?:table:formula=|value-type="error"))([^>]*?)'
    rb"(?:/>|>(.*?)</table:table-cell>)",
    re.DOTALL,
)


class Ods(Zipped):
    def __init__(self, part: Part, archive: ZipFile, scratch: Path) -> None:
        super().__init__(part, archive, scratch)
        self._xml = xml = archive.read("content.xml")
        hidden = set(_HIDDEN_STYLE.findall(xml))
        self.sheets: dict[str, bool] = {}
        self._spans: dict[str, tuple[int, int]] = {}
        for tag in _TABLE.finditer(xml):
            name = html.unescape(_attribute(tag[0], b"table:name").decode())
            closed = b"</table:table>"
            end = (
                tag.end() if tag[0].endswith(b"/>") else xml.index(closed, tag.end()) + len(closed)
            )
            self.sheets[name] = _attribute(tag[0], b"table:style-name") not in hidden
            self._spans[name] = tag.start(), end
        self.is_1904 = bool(re.search(rb'<table:null-date[^>]*date-value="1904', xml))

    def is_filled(self, sheet: str) -> bool:
        return bool(_CONTENT.search(self._xml, *self._spans[sheet]))

    def rows(self, sheet: str) -> Rows:
        (first, _), (_, last) = min(self._spans.values()), max(self._spans.values())
        table = self._xml[slice(*self._spans[sheet])]
        limits.check_sheet(self.where(sheet), *_extent(table))
        if b"table:formula=" in table or b'"error"' in table:
            table = _FORMULA.sub(_with_error_as_text, table)
        path = self.copy({"content.xml": [self._xml[:first], table, self._xml[last:]]})
        return rows_of(load_sheet(path, sheet))


def _extent(table: bytes) -> tuple[int, int]:
    """The rows from its first cell to its last, and the columns up to its last."""
    top, bottom, width, place = None, 0, 0, 0
    for row in _ROW.finditer(table):
        start, place = place, place + int(_attribute(row[1], b"rows-repeated") or 1)
        if filled := _UP_TO_LAST_CONTENT.match(row[2] or b""):
            top, bottom = start if top is None else top, place
            repeats = sum(int(count) - 1 for count in _REPEATS.findall(filled[0]))
            width = max(width, len(_CELL.findall(filled[0])) + repeats)
    return bottom - (top or 0), width


def _attribute(tag: bytes, name: bytes) -> bytes:
    found = re.search(name + rb"""=(["'])(.*?)\1""", tag)
    return found[2] if found else b""


def _with_error_as_text(cell: re.Match[bytes]) -> bytes:
    attributes, shown = cell[1], cell[2] or b""
    if b'value-type="error"' in attributes:
        error = re.search(rb">(#[^<]+)<", shown)
        text = error[1] if error else b"#VALUE!"
    elif b"office:value-type=" in attributes or b"<text:p" in shown:
        return cell[0]
    else:
        text = UNSAVED
    repeats = _attribute(attributes, b"table:number-columns-repeated") or b"1"
    return (
        b'<table:table-cell table:number-columns-repeated="%s" office:value-type="string">'
        b"<text:p>%s</text:p></table:table-cell>" % (repeats, text)
    )
