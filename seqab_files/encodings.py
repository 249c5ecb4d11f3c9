"""Finds the encoding of a text file, which may be UTF-8 with a few rows in a code page."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import islice
from pathlib import Path
from typing import TextIO

from seqab_files import code_pages
from seqab_files.limits import LineMeter
from seqab_files.options import FileError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CHUNK = 1 << 20
_MOST_WORDS = 2000
_HIGH_BYTES = re.compile(rb"[\x80-\xff]+")
_CELL = re.compile(rb'[^,;\t|"\r\n]+')


@dataclass(frozen=True)
class Encoding:
    name: str
    # In a UTF-8 file, the code page of the bytes that are not UTF-8.
    other: str | None = None
    is_guess: bool = False
    # The first line that is not UTF-8, and its number.
    line: str = ""
    line_number: int = 0

    def open(self, path: Path) -> TextIO:
        return path.open(encoding=self.name, errors=_fallback(self.other) if self.other else None)


@dataclass
class _Evidence:
    """What a file has beyond ASCII. Odd bytes are those that are not UTF-8."""

    unicode_bytes: int = 0
    odd_bytes: int = 0
    # Samples: stretches that are valid UTF-8, and cells that are not.
    unicode_runs: set[str] = field(default_factory=set)
    odd_cells: dict[bytes, None] = field(default_factory=dict)
    first_odd_line: bytes | None = None

    def add(self, chunk: bytes) -> None:
        valid = chunk.decode(errors="ignore")
        odd = len(chunk) - len(valid.encode())
        self.odd_bytes += odd
        self.unicode_bytes += len(chunk) - odd - len(valid.encode("ascii", "ignore"))
        is_of_use = (odd or not self.unicode_runs) and len(self.unicode_runs) < _MOST_WORDS
        if is_of_use and not valid.isascii():
            runs = set(_HIGH_BYTES.findall(chunk))
            self.unicode_runs |= {run.decode() for run in runs if _is_valid(run)}
        if odd and len(self.odd_cells) < _MOST_WORDS:
            lines = (line for line in chunk.splitlines() if not _is_valid(line))
            for line in islice(lines, _MOST_WORDS):
                self.first_odd_line = self.first_odd_line or line
                cells = [cell for cell in _CELL.findall(line) if not _is_valid(cell)]
                self.odd_cells |= dict.fromkeys(cells[:_MOST_WORDS])


def find(name: str, path: Path, given: str | None) -> Encoding:
    """A file that shows itself to be Unicode is read so. `given` is for all other text."""
    given = given and codecs.lookup(given).name.removesuffix("-sig")
    if wide := _wide_encoding(name, path, given):
        for _ in _chunks(name, path, is_wide=True):
            pass
        return Encoding(wide)

    found = _Evidence()
    for chunk in _chunks(name, path):
        if not chunk.isascii():
            found.add(chunk)
    if (first := found.first_odd_line) is None:
        # Seven-bit encodings, such as ISO-2022-JP, are valid UTF-8 too.
        return Encoding(given if given and not _is_unicode(found, given) else "utf-8")

    number = _line_number(path, first)
    page = given or code_pages.guess(list(found.odd_cells), set("".join(found.unicode_runs)))
    if page is None:
        raise FileError(
            f"{name} is not UTF-8, and its text fits no usual encoding. Save it as UTF-8, or name"
            " its own.",
            "encoding",
            ["cp1252"],
        )
    line = first.decode(page, "replace")[:100]
    if not _is_unicode(found, page):
        return Encoding(page, None, not given, line, number)
    if page == "utf-8" or not code_pages.is_single_byte(page):
        raise FileError(
            f'Line {number:,} of {name}, "{line}", is not UTF-8. Correct that line, or save the'
            " whole file as UTF-8."
        )
    with suppress(UnicodeDecodeError):
        line = first.decode(errors=_fallback(page))[:100]
    return Encoding("utf-8", page, not given, line, number)


def _wide_encoding(name: str, path: Path, given: str | None) -> str | None:
    with path.open("rb") as file:
        start = file.read(4096)
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    if given and given.startswith(("utf-16-", "utf-32-")) and b"\0" in start:
        return given
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    if len(re.findall(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]", start)) > max(len(start) / 100, 2):
        raise FileError(
            f"{name} is a binary file, and not a table. Give CSV, JSON lines, Excel or Parquet."
        )
    if given and given.startswith(("utf-16", "utf-32")):
        raise FileError(f"{name} is not in the encoding {given}. Name another one, or none.")
    return None


def _chunks(name: str, path: Path, is_wide: bool = False) -> Iterator[bytes]:
    """Whole lines, of which none is too long."""
    meter, rest = LineMeter(name), b""
    with path.open("rb") as file:
        for piece in iter(partial(file.read, _CHUNK), b""):
            meter.add(piece)
            if not is_wide:
                piece = rest + piece
                end = max(piece.rfind(b"\n"), piece.rfind(b"\r")) + 1
                rest = piece[end:]
                yield piece[:end]
    yield rest


def _is_valid(text: bytes) -> bool:
    return text.isascii() or len(text.decode(errors="ignore").encode()) == len(text)


def _line_number(path: Path, line: bytes) -> int:
    wanted = line.decode("latin-1")
    with path.open(encoding="latin-1") as file:
        return next(number for number, each in enumerate(file, 1) if each.rstrip("\n") == wanted)


def _is_unicode(found: _Evidence, page: str) -> bool:
    """By chance, a few letters of a code page may be valid UTF-8, as is "дії" in cp1251."""
    runs = found.unicode_runs
    if page == "utf-8" or any("\ufeff" in run for run in runs):
        return True
    if sum(len(run.encode()) >= 6 for run in runs) > len(found.odd_cells) / 20:
        return True
    if not code_pages.is_single_byte(page):
        return False
    has_latin = any(re.fullmatch("[\xa0-\u017f\u2000-\u20cf]+", run) for run in runs)
    return found.unicode_bytes > 4 * found.odd_bytes or (has_latin and code_pages.is_latin(page))


@cache
def _fallback(page: str) -> str:
    """The name of an error handler that reads in this code page what is not UTF-8."""

    def read(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeDecodeError)
        return error.object[error.start : error.end].decode(page), error.end

    codecs.register_error(name := f"seqab_{page}", read)
    return name
