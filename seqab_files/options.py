"""What the user may have to settle about a file, and the error that asks for it."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Options:
    decimal: str | None = None
    dates: str | None = None
    sheet: str | None = None


CHOICES = {"decimal": ("point", "comma"), "dates": ("dmy", "mdy")}


class FileError(Exception):
    """A file cannot be read safely. If an `option` would settle that, it has these `choices`."""

    def __init__(self, message: str, option: str | None = None, choices: Iterable[str] = ()):
        super().__init__(message)
        self.option, self.choices = option, tuple(choices) or CHOICES.get(option or "", ())


def listed(names: Iterable[object], most: int = 12) -> str:
    quoted = [f'"{str(name)[:60]}"' for name in names]
    rest = f" and {len(quoted) - most:,} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest
