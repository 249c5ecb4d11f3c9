"""Finds a text file's encoding, delimiter and header, and copies its rows as plain UTF-8."""

import codecs
import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import charset_normalizer

from seqab_files.options import FileError

# Where two fit equally well, the comma is more likely to be a decimal comma.
_DELIMITERS = "\t;|,"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CHUNK = 1 << 22
_SAMPLE_LINES = 500
_BLANK_LINE = re.compile(r"\n[ \t\xa0\x1a]*(?=\n)")
_NUMBER_OR_DATE = re.compile(r"[-+$€£]?\d[-\d.,:/ T]*")


@dataclass(frozen=True)
class Layout:
    encoding: str
    delimiter: str
    header: list[str]
    title_lines: int


def copy_rows(name: str, source: Path, target: Path) -> Layout:
    """Everything under the header, with one kind of line end and no blank line."""
    encoding = _encoding(name, source)
    try:
        with source.open(encoding=encoding) as text, target.open("wb") as copy:
            filled = (line.lstrip("\ufeff") for line in text if line.strip(" \t\xa0\x1a\n\ufeff"))
            lines = list(islice(filled, _SAMPLE_LINES))
            delimiter, header, first, after = _find_header(name, lines)
            copy.write("".join(lines[after:]).encode())
            while chunk := text.read(_CHUNK) + text.readline():
                ended = chunk if chunk.endswith("\n") else chunk + "\n"
                copy.write(_BLANK_LINE.sub("", "\n" + ended)[1:].encode())
    except UnicodeError:
        raise FileError(
            f"{name} is cut short, or mixes {encoding} with another encoding. Save it as UTF-8."
        ) from None
    return Layout(encoding, delimiter, header, first)


def first_fault(rows: Path, layout: Layout) -> str | None:
    """In words, the first row of a copy that does not fit its layout."""
    width, lines = len(layout.header), list[str]()

    def noted(file: Iterable[str]) -> Iterator[str]:
        for line in file:
            lines.append(line)
            yield line

    with rows.open(encoding="utf-8") as file:
        try:
            for cells in csv.reader(noted(file), delimiter=layout.delimiter, strict=True):
                if len(cells) < width or any(cells[width:]):
                    return (
                        f'the row "{lines[0].rstrip()[:100]}" has'
                        f" {'more' if len(cells) > width else 'fewer'} cells than the header's"
                        f" {width}. Correct or remove it, and put a cell that holds the delimiter"
                        " in double quotes."
                    )
                lines.clear()
        except csv.Error:
            row = lines[0].rstrip()[:100]
            return f'a quote is not closed in the row "{row}". Correct or remove it.'
    return None


def _encoding(name: str, path: Path) -> str:
    with path.open("rb") as file:
        start = file.read(4096)
        for mark, encoding in _MARKS.items():
            if start.startswith(mark):
                return encoding
        even, odd = start[::2].count(0), start[1::2].count(0)
        if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 50:
            return "utf-16-be" if even > odd else "utf-16-le"
        if len(re.findall(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]", start)) > max(len(start) / 100, 2):
            raise _not_a_table(name)

        file.seek(0)
        while chunk := file.read(_CHUNK) + file.readline():
            try:
                chunk.decode()
            except UnicodeDecodeError:
                return _legacy_encoding(name, chunk)
    return "utf-8"


def _legacy_encoding(name: str, chunk: bytes) -> str:
    """A few accents fit many code pages, so the commonest wins unless it makes nonsense."""
    lines = [line for line in chunk.splitlines() if not line.isascii()][:200]
    sample = b"\n".join(lines)
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", sample.replace(b"\xa0", b" ")):
        return "cp1252"
    if best := charset_normalizer.from_bytes(sample).best():
        return best.encoding
    raise _not_a_table(name)


def _not_a_table(name: str) -> FileError:
    return FileError(f"{name} is a binary file, and not a table. Give CSV, TSV, Excel or Parquet.")


def _find_header(name: str, lines: list[str]) -> tuple[str, list[str], int, int]:
    """The delimiter, the header's cells, its first line, and the line after it."""
    if not lines:
        raise FileError(f"{name} is empty. Save or download it again.")
    if lines[0].lstrip().startswith(("{", "[{", "[\n", "<", "%PDF")) and not _is_even(lines):
        raise FileError(f"{name} is not a table. Give CSV, TSV, Excel or Parquet.")
    delimiter = max(_DELIMITERS, key=lambda candidate: _fit(_rows(lines, candidate))[0])
    rows = _rows(lines, delimiter)
    share, width = _fit(rows)
    if not share:
        raise FileError(
            f"{name} has only one column. Separate its columns by commas, semicolons or tabs."
        )

    # Titles have fewer cells than the header, and rows of data have numbers or come after it.
    sizes = [_filled(cells) for cells, _ in rows[:50]]
    named = [i for i, _ in enumerate(sizes) if not any(map(_NUMBER_OR_DATE.fullmatch, rows[i][0]))]
    place = max(named, key=lambda i: (min(sizes[i], width), -i), default=None)
    if place is None or sizes[place] < 2 or sum(s >= sizes[place] for s in sizes[:place]) > 2:
        raise FileError(f"{name} has no header. Give it a first row of names that are not numbers.")
    header, after = rows[place]
    while len(header) > width and not header[-1]:
        header.pop()
    return delimiter, header + [""] * (width - len(header)), place and rows[place - 1][1], after


def _is_even(lines: list[str]) -> bool:
    """A table may start with a column name such as <id>. JSON and HTML do not keep one width."""
    return '":' not in lines[0] and max(_fit(_rows(lines, mark))[0] for mark in _DELIMITERS) > 0.9


def _rows(lines: list[str], delimiter: str) -> list[tuple[list[str], int]]:
    """Each row's cells, and how many lines have been read by its end."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        return [([cell.strip() for cell in row], reader.line_num) for row in reader]
    except csv.Error:
        return []


def _fit(rows: list[tuple[list[str], int]]) -> tuple[float, int]:
    """The share of rows that have the commonest width above 1, and that width."""
    widths = Counter(len(cells) for cells, _ in rows if len(cells) > 1)
    width, count = max(widths.items(), key=lambda item: item[::-1], default=(1, 0))
    return count / max(len(rows), 1), width


def _filled(cells: list[str]) -> int:
    """A data frame's index has no name."""
    return len(cells) if len(cells) > 2 and all(cells[1:]) else sum(map(bool, cells))
