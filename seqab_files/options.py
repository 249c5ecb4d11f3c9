"""What the user may have to settle about a file, and the error that asks for it."""

import io
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Options:
    decimal: str | None = None
    dates: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    arm_from: str | None = None


CHOICES = {
    "decimal": ("point", "comma"),
    "dates": ("dmy", "mdy"),
    "arm_from": ("sheet", "file", "column"),
}
ENCODINGS = "the name of an encoding, such as utf-8, cp1252, cp1250 or shift_jis"


class FileError(Exception):
    """A file cannot be read safely. If an `option` would settle that, it has these `choices`."""

    def __init__(self, message: str, option: str | None = None, choices: Iterable[str] = ()):
        super().__init__(message)
        self.option, self.choices = option, tuple(choices) or CHOICES.get(option or "", ())


class NoRows(FileError):
    """A file has only its header."""


def is_encoding(name: object) -> bool:
    """One of text. Python also has codecs such as base64 and unicode_escape."""
    try:
        stream = io.TextIOWrapper(io.BytesIO(), encoding=str(name))
        sample = "a,\\n\n".encode(stream.encoding, "replace")
    except (LookupError, ValueError):
        return False
    return isinstance(name, str) and sample.count(b"\\") == 1 and b"-" not in sample


def listed(names: Iterable[object], most: int = 12) -> str:
    quoted = [f'"{str(name)[:60]}"' for name in names]
    rest = f" and {len(quoted) - most:,} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest
