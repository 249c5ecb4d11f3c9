"""What every kind of workbook offers.

calamine reads the cells, but gives an error cell as an empty one, and does not say from when days
count. So each kind looks for those itself.
"""

import posixpath
import shutil
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Protocol
from xml.etree import ElementTree
from zipfile import ZipFile

from python_calamine import CalamineWorkbook

from seqab_files import limits
from seqab_files.options import FileError
from seqab_files.sql import NO_SAVED_VALUE
from seqab_files.unpack import Part, new_file

# Gives a sheet's rows, each time that it is called.
Rows = Callable[[], Iterable[list[Any]]]

UNSAVED = NO_SAVED_VALUE.encode()
# As the binary formats number them.
ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


class Book(Protocol):
    # Each sheet of cells, and whether it is visible.
    sheets: dict[str, bool]
    is_1904: bool

    def is_filled(self, sheet: str) -> bool: ...

    def rows(self, sheet: str) -> Rows: ...

    def close(self) -> None: ...


class Zipped:
    def __init__(self, part: Part, archive: ZipFile, scratch: Path) -> None:
        self.part, self.archive, self.scratch = part, archive, scratch
        self._members = {member.lower(): member for member in archive.namelist()}
        # These are loaded whole, whichever sheet is read.
        shared = ("xl/sharedstrings.", "xl/styles.", "xl/workbook.", "xl/_rels/", "content.xml")
        size = sum(x.file_size for x in archive.infolist() if x.filename.lower().startswith(shared))
        if size > limits.WORKBOOK_TEXT_BYTES:
            raise FileError(
                f"{part.name} holds over {limits.WORKBOOK_TEXT_BYTES // 10**6} MB of text, which is"
                " too much for a workbook. Save its sheet as CSV."
            )

    def close(self) -> None:
        self.archive.close()

    def where(self, sheet: str) -> str:
        return f'The sheet "{sheet}" of {self.part.name}'

    def worksheets(self, relationships: str) -> dict[str, str]:
        """The member of the archive for each id, but for charts and macros."""
        found = {}
        for link in ElementTree.fromstring(self.archive.read(relationships)):
            target = posixpath.normpath(posixpath.join("/xl", link.get("Target", ""))).lstrip("/")
            member = self._members.get(target.lower()) or self._members.get(target[3:].lower())
            if member and link.get("Type", "").endswith("/worksheet"):
                found[link.attrib["Id"]] = member
        return found

    def copy(self, replaced: Mapping[str, Iterable[bytes]]) -> Path:
        """With other contents for some members."""
        with ZipFile(target := new_file(self.scratch), "w") as copy:
            for member in self.archive.namelist():
                with copy.open(member, "w", force_zip64=True) as file:
                    if member in replaced:
                        file.writelines(replaced[member])
                    else:
                        with self.archive.open(member) as original:
                            shutil.copyfileobj(original, file)
        return target


def load_sheet(path: Path, sheet: str) -> Any:
    with path.open("rb") as file:
        return CalamineWorkbook.from_filelike(file).get_sheet_by_name(sheet)


def rows_of(sheet: Any) -> Rows:
    return list if sheet.start is None else sheet.iter_rows
