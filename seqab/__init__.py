"""A/B test results that are safe to look at every day. docs/python.md is the manual."""

from importlib import import_module
from typing import TYPE_CHECKING

from seqab.errors import SeqabError
from seqab_udfs import __version__

__all__ = ["Plan", "Result", "SeqabError", "__version__", "analyze", "example", "plan", "run"]

if TYPE_CHECKING:
    from seqab.analysis.function import analyze
    from seqab.example_data import example
    from seqab.plain_run import run
    from seqab.planning import Plan, plan
    from seqab.result import Result
else:
    # Each is imported at its first use, so that `seqab --help` does not wait for DuckDB.
    _MODULES = {
        "analyze": "analysis.function",
        "example": "example_data",
        "run": "plain_run",
        "Plan": "planning",
        "plan": "planning",
        "Result": "result",
    }

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'seqab' has no attribute {name!r}")
        return getattr(import_module(f"seqab.{_MODULES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
