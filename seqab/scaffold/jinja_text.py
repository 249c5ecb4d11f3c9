"""Writes a user's text into a dbt model, so that neither Jinja nor SQL can take it for code."""

import re

_PLAIN = re.compile(r"[\w .,:/()+-]*")


def string(text: str) -> str:
    """A Jinja string. Signs are written by number, since dbt also scans a model as raw text."""
    escaped = (
        c if _PLAIN.fullmatch(c) else f"\\x{ord(c):02x}" if c.isascii() else f"\\U{ord(c):08x}"
        for c in text
    )
    return f"'{''.join(escaped)}'"


def sql_literal(text: str) -> str:
    return f"'{text}'" if _PLAIN.fullmatch(text) else f"{{{{ seqab.literal({string(text)}) }}}}"


def sql_name(name: str) -> str:
    return f'"{name}"' if _PLAIN.fullmatch(name) else f"{{{{ seqab.quote_name({string(name)}) }}}}"
