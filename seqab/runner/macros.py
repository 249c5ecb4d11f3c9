"""The package's macros, as `seqab.<name>` gives them to a model."""

from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any, NoReturn

from seqab.runner import package

Macro = Callable[..., Any]


class _Return(Exception):
    """How a macro hands back a value other than its text."""


def return_value(value: object) -> NoReturn:
    raise _Return(value)


class Macros:
    """A file is loaded when one of its macros is first asked for."""

    def __init__(self, context: dict[str, Any], overrides: Mapping[str, Macro]) -> None:
        @cache
        def load(path: Path) -> object:
            return package.template(path).make_module(context, shared=True)

        self._load = load
        self.override(overrides)

    def override(self, overrides: Mapping[str, Macro]) -> None:
        vars(self).update(overrides)

    def __getattr__(self, name: str) -> Macro:
        if name not in package.macros():
            raise AttributeError(name)
        render = getattr(self._load(package.macros()[name]), name)

        def macro(*arguments: object, **keywords: object) -> Any:
            try:
                return render(*arguments, **keywords)
            except _Return as returned:
                return returned.args[0]

        vars(self)[name] = macro
        return macro
