"""Finds the encoding of a text file, which may be UTF-8 with a few rows in a code page."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import TextIO

import charset_normalizer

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
# The accented letters of each language, from the likeliest on. A detector needs more text than a
# few arms' names: it takes "España" for Polish, and "Łódź" for Spanish.
_ALPHABETS = {
    "cp1252": [
        *("àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíñóúü", "áâãàçéêíóôõúü", "àèéìíòóù"),
        *("àçéèíïòóúü", "åäöæøéü", "áéíóúèëïöü"),
    ],
    "cp1254": ["çğıİöşüâîû"],
    "cp1250": ["ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"],
    "cp1257": ["ąčęėįšųūž", "āčēģīķļņšūž"],
}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "koi8_r", "cp866"]
_MULTI_BYTE = ["cp932", "gb18030", "cp949", "big5", "euc_jp"]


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


def find(name: str, path: Path, given: str | None) -> Encoding:
    """A file that shows itself to be Unicode is read so. `given` is for all other text."""
    given = given and codecs.lookup(given).name.removesuffix("-sig")
    if wide := _wide_encoding(name, path, given):
        for _ in _chunks(name, path, is_wide=True):
            pass
        return Encoding(wide)

    unicode_runs: set[str] = set()
    odd_cells: dict[bytes, None] = {}
    first = None
    for chunk in _chunks(name, path):
        if chunk.isascii() or (place := _first_odd_byte(chunk)) is None:
            if not chunk.isascii() and not unicode_runs:
                unicode_runs |= _unicode_runs(chunk)
            continue
        first = first or _line_at(chunk, place)
        if len(unicode_runs) < _MOST_WORDS and not chunk.decode(errors="ignore").isascii():
            unicode_runs |= _unicode_runs(chunk)
        if len(odd_cells) < _MOST_WORDS:
            cells = dict.fromkeys(_CELL.findall(chunk, max(place - 100, 0), place + 50_000))
            odd_cells |= {cell: None for cell in cells if _first_odd_byte(cell) is not None}
    if first is None:
        # Seven-bit encodings, such as ISO-2022-JP, are valid UTF-8 too.
        return Encoding(given if given and not _is_unicode(unicode_runs, given) else "utf-8")

    number = _line_number(path, first)
    page = given or _guess(list(odd_cells), unicode_runs)
    if page is None:
        raise FileError(
            f"{name} is not UTF-8, and its text fits no usual encoding. Save it as UTF-8, or name"
            " its own.",
            "encoding",
            ["cp1252"],
        )
    line = first.decode(page, "replace")[:100]
    if page != "utf-8" and not _is_unicode(unicode_runs, page):
        return Encoding(page, None, not given, line, number)
    if page == "utf-8" or not _is_single_byte(page):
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


def _first_odd_byte(text: bytes) -> int | None:
    try:
        text.decode()
    except UnicodeDecodeError as error:
        return error.start
    return None


def _line_at(chunk: bytes, place: int) -> bytes:
    start = max(chunk.rfind(b"\n", 0, place), chunk.rfind(b"\r", 0, place)) + 1
    return chunk[start:].splitlines()[0]


def _line_number(path: Path, line: bytes) -> int:
    wanted = line.decode("latin-1")
    with path.open(encoding="latin-1") as file:
        return next(number for number, each in enumerate(file, 1) if each.rstrip("\n") == wanted)


def _unicode_runs(chunk: bytes) -> set[str]:
    """The stretches beyond ASCII that are valid UTF-8."""
    runs = set(_HIGH_BYTES.findall(chunk))
    return {run.decode() for run in runs if _first_odd_byte(run) is None}


def _is_unicode(runs: set[str], page: str) -> bool:
    """By chance, two bytes of a code page may be valid UTF-8, but seldom for a Latin letter."""
    if page == "utf-8" or any(len(run) > 3 or "\ufeff" in run for run in runs):
        return True
    return _is_single_byte(page) and any(max(run) < "\u0180" or max(run) > "\u07ff" for run in runs)


@cache
def _is_single_byte(page: str) -> bool:
    decoder = codecs.getincrementaldecoder(page)
    return all(decoder("replace").decode(bytes([byte])) for byte in range(256))


def _guess(cells: list[bytes], unicode_runs: set[str]) -> str | None:
    sample = b"\n".join(cells)
    readings = {page: sample.decode(page, "replace") for page in [*_ALPHABETS, *_OTHER_SCRIPTS]}
    # An odd row most likely has the letters that the other rows have.
    usual = set("".join(unicode_runs))
    for page, reading in readings.items():
        if {letter for letter in reading if not letter.isascii()} <= usual:
            return page

    words = sample.replace(b"\xa0", b" ")
    is_mostly_ascii = len(re.findall(rb"[\x80-\xff]", words)) <= 1.5 * len(
        re.findall(rb"[A-Za-z]", words)
    )
    if is_mostly_ascii:
        for page, alphabets in _ALPHABETS.items():
            if any(_is_written_in(readings[page], alphabet) for alphabet in alphabets):
                return page
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", words):
        return "cp1252"
    likely = [*readings, *_MULTI_BYTE]
    for pages in (likely, None):
        if best := charset_normalizer.from_bytes(sample, cp_isolation=pages).best():
            return best.encoding
    return None


def _is_written_in(text: str, alphabet: str) -> bool:
    """A sign may stand beside a word, as in m³ or ¿qué?, but ³ inside of one is a Polish ł."""
    letters = {sign for sign in text if sign.isalpha() and not sign.isascii()} - set("ºªµ")
    misplaced = r"\ufffd|[^\W\d_][£¥¯¹³¼¾¿¡ºª][^\W\d_]|[^\W\d_]{3}[¹³¿]|[£¯³][a-zó]{2}"
    return letters <= set(alphabet + alphabet.upper()) and not re.search(misplaced, text)


@cache
def _fallback(page: str) -> str:
    """The name of an error handler that reads in this code page what is not UTF-8."""

    def read(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeDecodeError)
        return error.object[error.start : error.end].decode(page), error.end

    codecs.register_error(name := f"seqab_{page}", read)
    return name
