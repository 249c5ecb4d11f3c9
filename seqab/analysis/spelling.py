"""How a message names an option: as a flag of the command, or as a keyword of the function."""

from collections.abc import Callable
from dataclasses import dataclass

from seqab import keywords


@dataclass(frozen=True)
class Spelling:
    name: Callable[[str], str]
    # An option with its value.
    given: Callable[[str, str], str]
    switched_on: Callable[[str], str]
    switched_off: Callable[[str], str]
    # What the user passes rows in.
    file: str


def _flag(option: str) -> str:
    singular = {"metrics": "metric", "segments": "segment"}
    return "--" + singular.get(option, option).replace("_", "-")


FLAGS = Spelling(
    _flag, lambda option, value: f'{_flag(option)} "{value}"', _flag, "--no-{}".format, "file"
)
KEYWORDS = Spelling(keywords.spelt, '{}="{}"'.format, "{}=True".format, "{}=False".format, "table")
