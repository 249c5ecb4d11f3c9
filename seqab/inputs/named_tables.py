"""The keywords of `seqab.run` that name several tables, each with its own names for its columns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from seqab import keywords
from seqab.errors import SeqabError
from seqab.runner.macros import Macros

_EXAMPLES = {
    "sources": '{"orders": {"from": orders, "unit_id": "customer_id", "event_at": "ordered_at"}}',
    "identities": (
        '{"logins": {"from": logins, "ids": {"device": "anonymous_id", "user": "user_id"},'
        ' "linked_at": "logged_in_at"}}'
    ),
    "attributes": '{"users": {"from": users, "unit_id": "user_id", "columns": ["plan"]}}',
}
KEYWORDS = tuple(_EXAMPLES)
_TIMES = ("event_at", "linked_at", "valid_from", "valid_to")


@dataclass(frozen=True)
class NamedTable:
    # As the macros call it, such as `sources.orders`.
    input_name: str
    rows: object
    # The kind of each column that its settings name.
    roles: dict[str, str]
    # Its part of the var, whose "from" is still to be set.
    settings: dict[str, object]


def label(input_name: str) -> str:
    """What a message calls any input."""
    keyword, _, name = input_name.partition(".")
    if keyword not in KEYWORDS:
        return f"`{input_name}`"
    return f'The source "{name}"' if keyword == "sources" else f'The table "{name}" in `{keyword}=`'


def use_python_examples(macros: Macros) -> None:
    """Those that the package's messages give are YAML."""
    found = {key: (x[0], _EXAMPLES[key], x[2]) for key, x in macros.table_vars().items()}
    macros.override({"table_vars": lambda: found})


def declare(
    keyword: str, given: object, variables: dict[str, object], macros: Macros
) -> list[NamedTable]:
    """Sets the var, and has the package check it before any row is read."""
    if not isinstance(given, Mapping):
        raise keywords.wrong(keyword, given, f"a dict, such as {_EXAMPLES[keyword]}")
    for name, settings in given.items():
        if not isinstance(settings, Mapping) or settings.get("from") is None:
            raise SeqabError(
                f'{label(f"{keyword}.{name}")} needs a "from". Write it as in {_EXAMPLES[keyword]}.'
            )
    var = {name: {**settings, "from": "unread"} for name, settings in given.items()}
    variables[f"seqab_{keyword}"] = var
    checked = macros.table_settings(keyword).items()
    for _, settings in checked:
        if settings["error"]:
            macros.stop(settings["error"])
    return [
        NamedTable(f"{keyword}.{name}", given[written]["from"], _roles(settings, macros), own)
        for (written, own), (name, settings) in zip(var.items(), checked, strict=True)
    ]


def _roles(settings: Mapping[str, Any], macros: Macros) -> dict[str, str]:
    """`settings` has the defaults filled in."""
    ids = macros.id_names(settings.get("ids", settings.get("unit_id")))
    roles = dict.fromkeys(map(str, settings.get("columns", [])), "text")
    roles |= dict.fromkeys(ids.values(), "ids")
    return roles | {str(settings[name]): "times" for name in _TIMES if settings.get(name)}
