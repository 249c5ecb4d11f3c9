"""Checks before any slow work that what it makes can be written."""

import errno
import os
import tempfile
from pathlib import Path

from seqab.errors import SeqabError


def check_writable(path: Path, called: str, is_folder: bool = False) -> None:
    """By trying, since permissions do not tell of a read-only disk. It changes nothing."""
    try:
        nearest = next(each for each in (path, *path.absolute().parents) if _exists(each))
        if nearest == path and not is_folder:
            os.close(os.open(path, os.O_WRONLY | getattr(os, "O_NONBLOCK", 0)))
        elif nearest.is_dir():
            tempfile.TemporaryFile(dir=nearest).close()
        else:
            raise OSError(errno.ENOTDIR, f"{nearest} is not a folder")
    except OSError as error:
        raise SeqabError(
            f"{called} is {path}, which cannot be written: {error.strerror}. Give a path in a"
            " folder that you can write to."
        ) from None


def _exists(path: Path) -> bool:
    try:
        path.stat()
    except (FileNotFoundError, NotADirectoryError):
        return False
    return True
