"""The limits that keep a strange file from filling the memory. docs/files.md states them."""

from seqab_files.options import FileError

# DuckDB reads no longer line.
LINE_BYTES = 2_000_000
COLUMNS = 16_384
# From a sheet's first cell to its last. Its empty cells take memory too.
SHEET_CELLS = 100_000_000
SHEET_ROW_BYTES = 20_000_000
WORKBOOK_TEXT_BYTES = 500_000_000


class LineMeter:
    """Is shown a text file piece by piece, and refuses it as soon as a line is too long."""

    def __init__(self, name: str) -> None:
        self._name, self._open_line = name, 0

    def add(self, piece: bytes) -> None:
        """`piece` is under the limit, so only a line that runs on from before it can be over."""
        ends = [place for end in (b"\n", b"\r") if (place := piece.find(end)) >= 0]
        # UTF-16 takes two bytes for what will be one.
        limit = LINE_BYTES * (2 if b"\0" in piece else 1)
        if self._open_line + min(ends, default=len(piece)) > limit:
            raise FileError(
                f"{self._name} has a line of over {LINE_BYTES // 10**6} MB, which is too long to be"
                " a row. Export it again with a line for each row, and without very long texts."
            )
        last = max(piece.rfind(b"\n"), piece.rfind(b"\r"))
        self._open_line = len(piece) - last - 1 if ends else self._open_line + len(piece)


def check_columns(name: str, columns: int) -> None:
    if columns > COLUMNS:
        raise FileError(
            f"{name} has {columns:,} columns, and seqab reads at most {COLUMNS:,}. Export it again"
            " with a row for each unit, and only the columns that you need."
        )


def check_sheet(where: str, rows: int, columns: int) -> None:
    if rows * columns > SHEET_CELLS:
        raise sheet_too_large(where, f"{rows:,} rows and {columns:,} columns")


def sheet_too_large(where: str, extent: str) -> FileError:
    return FileError(
        f"{where} spans {extent}, and seqab reads at most {SHEET_CELLS:,} cells. If it has a stray"
        " cell far from its table, delete that: Ctrl+End goes there. Otherwise save it as CSV."
    )
