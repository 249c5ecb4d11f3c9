"""Opens compressed files and archives. A file's first bytes say what it is, whatever its name."""

import bz2
import gzip
import lzma
import re
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

import pyarrow as pa

from seqab_files.limits import LineMeter
from seqab_files.options import FileError

_STREAMS: dict[bytes, Callable[[Path], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
    b"\x28\xb5\x2f\xfd": lambda path: pa.input_stream(path, compression="zstd"),
}
_WORKBOOK_MEMBERS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_DAMAGE = (EOFError, OSError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)
_DEEPEST = 3
_CHUNK = 1 << 20
_NOT_TEXT = (b"PAR1", b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0", *_STREAMS)
_EXTENSIONS = r"(?i)(?<=.)(\.(tar|csv|tsv|txt|jsonl?|ndjson|parquet|xlsx?))*\.[a-z][a-z0-9]{0,6}$"


@dataclass(frozen=True)
class Part:
    name: str  # As the user knows it.
    path: Path
    kind: str  # text, workbook, sheet or parquet
    title: str  # Its name with no folder and no extension.


def unpack(name: str, path: Path, scratch: Path) -> list[Part]:
    return _unpack(name, _title(path.name), path, scratch, 0)


def _unpack(name: str, title: str, path: Path, scratch: Path, depth: int) -> list[Part]:
    with path.open("rb") as file:
        start = file.read(512)
    if not start:
        raise FileError(f"{name} is empty. Save or download it again.")
    if start.startswith(b"PAR1"):
        return [Part(name, path, "parquet", title)]
    if depth > _DEEPEST:
        raise FileError(f"{name} is an archive inside other archives. Unpack it first.")

    try:
        if start.startswith(b"\xd0\xcf\x11\xe0") or _is_zipped_workbook(start, path):
            return [Part(name, path, "workbook", title)]
        if (members := _members(path, start)) is None:
            return [Part(name, path, "text", title)]
        copies = []
        for member, stream in members:
            called = f"{member} in {name}" if member else name
            copies.append((called, _title(member), _copy(called, stream, scratch)))
    except (*_DAMAGE, RuntimeError) as error:
        raise FileError(
            f"{name} cannot be unpacked: it is cut short, damaged or locked ({error})."
            " Download it again, or unpack it yourself."
        ) from None
    if not copies:
        raise FileError(f"{name} is an archive with no file in it.")
    # The only file of an archive goes by the archive's name.
    return [
        part
        for called, own_title, copy in copies
        for part in _unpack(called, own_title if copies[1:] else title, copy, scratch, depth + 1)
    ]


def _title(path: str) -> str:
    return re.sub(_EXTENSIONS, "", PurePosixPath(path).name)


def is_hidden(path: str) -> bool:
    """What macOS and Excel leave beside the real files."""
    return any(part.startswith((".", "__MACOSX", "~$")) for part in PurePosixPath(path).parts)


def new_file(scratch: Path) -> Path:
    with tempfile.NamedTemporaryFile(dir=scratch, delete=False) as file:
        return Path(file.name)


def _is_zipped_workbook(start: bytes, path: Path) -> bool:
    if not start.startswith(b"PK\x03\x04"):
        return False
    with zipfile.ZipFile(path) as archive:
        return not _WORKBOOK_MEMBERS.isdisjoint(archive.namelist())


def _members(path: Path, start: bytes) -> Iterator[tuple[str, Any]] | None:
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _zip_members(path)
    if _is_tar(start):
        return _tar_members(path)
    for magic, open_stream in _STREAMS.items():
        if start.startswith(magic):
            return iter([("", open_stream(path))])
    return None


def _is_tar(start: bytes) -> bool:
    return start[257:263] in (b"ustar\x00", b"ustar ")


def _zip_members(path: Path) -> Iterator[tuple[str, Any]]:
    with zipfile.ZipFile(path) as archive:
        for member in archive.infolist():
            if not member.is_dir() and not is_hidden(member.filename):
                yield member.filename, archive.open(member)


def _tar_members(path: Path) -> Iterator[tuple[str, Any]]:
    with tarfile.open(path) as archive:
        for member in archive:
            if member.isfile() and not is_hidden(member.name):
                yield member.name, archive.extractfile(member)


def _copy(name: str, stream: Any, scratch: Path) -> Path:
    """To a name of our own, so that no name in an archive can choose the place."""
    copy = new_file(scratch)
    with stream, copy.open("wb") as file:
        piece = stream.read(_CHUNK)
        # A small archive may hold a huge line, which need not be unpacked to its end.
        meter = None if piece.startswith(_NOT_TEXT) or _is_tar(piece) else LineMeter(name)
        while piece:
            if meter:
                meter.add(piece)
            file.write(piece)
            piece = stream.read(_CHUNK)
    return copy
