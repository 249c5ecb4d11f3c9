"""Finds a text file's delimiter and header, and copies its rows as plain UTF-8."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from seqab_files import arms, json_rows, limits
from seqab_files.encodings import Encoding
from seqab_files.options import FileError
from seqab_files.table import Table

# Where two fit equally well, the comma is more likely to be a decimal comma.
_DELIMITERS = "\t;|,"
_CHUNK = 1 << 22
_SAMPLE_LINES = 500
_BLANK_LINE = re.compile(r"\n[ \t\xa0\x1a]*(?=\n)")
_BARE_COMMA = re.compile(r'[^"]*,')
_NUMBER_OR_DATE = re.compile(r"[-+$€£]?\d[-\d.,:/ T]*")


@dataclass(frozen=True)
class Layout:
    delimiter: str = ","
    header: list[str] = field(default_factory=list)
    title_lines: int = 0
    is_json: bool = False


def copy_rows(name: str, source: Path, encoding: Encoding, target: Path, table: Table) -> Layout:
    """Everything under the header, with one kind of line end and no blank line."""
    try:
        with encoding.open(source) as text, target.open("wb") as copy:
            lines = list(_first_lines(text))
            if (after := json_rows.first_line(lines)) is not None:
                layout = Layout(title_lines=after, is_json=True)
            elif (table.may_be_a_list or arms.are_parts(table)) and _is_one_column(lines):
                # Its numbers may have decimal commas.
                header = [lines[0].strip().strip('"')]
                layout, after = (
                    Layout(";" if any(map(_BARE_COMMA.match, lines)) else ",", header),
                    1,
                )
            else:
                delimiter, header, first, after = _find_header(name, lines, table.spelt("arm_from"))
                layout = Layout(delimiter, header, first)
            copy.write("".join(lines[after:]).encode())
            while chunk := text.read(_CHUNK) + text.readline():
                ended = chunk if chunk.endswith("\n") else chunk + "\n"
                copy.write(_BLANK_LINE.sub("", "\n" + ended)[1:].encode())
    except UnicodeError:
        raise FileError(
            f"{name} is cut short, or not all of it is in the encoding"
            f" {encoding.other or encoding.name}. Save it as UTF-8, or name its own encoding."
        ) from None
    return layout


def _first_lines(text: Iterable[str]) -> Iterator[str]:
    """Enough to show the layout."""
    filled = (line.lstrip("\ufeff") for line in text if line.strip(" \t\xa0\x1a\n\ufeff"))
    size = 0
    for line in islice(filled, _SAMPLE_LINES):
        yield line
        if (size := size + len(line)) > _CHUNK:
            return


def first_fault(rows: Path, layout: Layout) -> str | None:
    """In words, the first row of a copy that does not fit its layout."""
    if layout.is_json:
        return json_rows.first_fault(rows)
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


def _find_header(name: str, lines: list[str], arm_from: str) -> tuple[str, list[str], int, int]:
    """The delimiter, the header's cells, its first line, and the line after it."""
    if not lines:
        raise FileError(f"{name} is empty. Save or download it again.")
    if lines[0].lstrip().startswith(("{", "[{", "[\n", "<", "%PDF")) and not _is_even(lines):
        raise FileError(f"{name} is not a table. Give CSV, JSON lines, Excel or Parquet.")
    delimiter = max(_DELIMITERS, key=lambda candidate: _fit(_rows(lines, candidate))[0])
    rows = _rows(lines, delimiter)
    share, width = _fit(rows)
    limits.check_columns(name, width)
    if not share:
        raise FileError(
            f"{name} has only one column. Separate its columns by commas, semicolons or tabs."
            f" If each arm has a file or a sheet of its own, say so with {arm_from}."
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


def _is_one_column(lines: list[str]) -> bool:
    if not lines or any(_fit(_rows(lines, mark))[0] for mark in _DELIMITERS[:-1]):
        return False
    has_name = "," not in lines[0] and not _NUMBER_OR_DATE.fullmatch(lines[0].strip())
    # Under a title, the header would have a comma that is not in a number.
    return has_name and not any(re.search(r"\D,|,\D|,.*,", line) for line in lines[1:50])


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
