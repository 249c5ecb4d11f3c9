"""Checks the keywords of the public functions, so that a slip gets a message with its fix."""

import inspect
import os
from collections.abc import Callable, Collection, Iterable
from difflib import get_close_matches
from functools import wraps
from numbers import Real
from pathlib import Path
from typing import ParamSpec, TypeVar

from seqab.errors import SeqabError

Given = ParamSpec("Given")
Returned = TypeVar("Returned")


def checked(function: Callable[Given, Returned]) -> Callable[Given, Returned]:
    """Raises SeqabError where Python would raise a TypeError for the arguments."""
    signature = inspect.signature(function)
    takes_any = any(each.kind is each.VAR_KEYWORD for each in signature.parameters.values())

    @wraps(function)
    def call(*arguments: Given.args, **keywords: Given.kwargs) -> Returned:
        if not takes_any:
            refuse_unknown(function.__name__, keywords, signature.parameters)
        try:
            signature.bind(*arguments, **keywords)
        except TypeError as error:
            raise SeqabError(
                f"{function.__name__}() cannot take these arguments: {error}. Pass each setting by"
                f" its keyword. help(seqab.{function.__name__}) lists them."
            ) from None
        try:
            return function(*arguments, **keywords)
        except SeqabError as error:
            # In a notebook, the frames of the models that led here would bury the message.
            raise error.with_traceback(None) from error.__cause__

    return call


def refuse_unknown(function: str, given: Iterable[str], known: Collection[str]) -> None:
    for name in given:
        if name not in known:
            nearest = get_close_matches(name.removeprefix("seqab_"), known, n=1)
            hint = f" Did you mean {spelt(nearest[0])}?" if nearest else ""
            raise SeqabError(
                f"{function}() has no keyword {spelt(name)}.{hint} It takes {', '.join(known)}."
            )


def spelt(keyword: str) -> str:
    return f"`{keyword}=`"


def wrong(keyword: str, value: object, allowed: str) -> SeqabError:
    shown = repr(value)
    shown = shown if len(shown) <= 60 and "\n" not in shown else f"a {type(value).__name__}"
    return SeqabError(f"{spelt(keyword)} is {shown}. Use {allowed}.")


def number(keyword: str, value: object, low: float, high: float, allowed: str) -> float:
    """One that lies strictly between `low` and `high`."""
    if isinstance(value, bool) or not isinstance(value, Real) or not low < float(value) < high:
        raise wrong(keyword, value, allowed)
    return float(value)


def path(keyword: str, value: object) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise wrong(keyword, value, "a path")
    return Path(value).expanduser()
