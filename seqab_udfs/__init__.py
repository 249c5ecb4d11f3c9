"""Anytime-valid statistics for A/B tests."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

__version__ = "0.1.0"
__all__ = ["__version__", "register"]


def register(connection: "DuckDBPyConnection") -> None:
    """Make the `seqab_*` functions callable on a DuckDB connection. Safe to call again."""
    # Imported here so that the statistics can be used without loading DuckDB or Arrow.
    from seqab_udfs.registration import register_functions

    register_functions(connection)
