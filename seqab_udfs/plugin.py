"""The dbt-duckdb plugin. A profile loads it with `plugins: [{module: seqab_udfs.plugin}]`."""

import gc
from functools import cache

from dbt.adapters.duckdb.plugins import BasePlugin
from duckdb import DuckDBPyConnection

from seqab_udfs import export, register
from seqab_udfs.registration import add_functions, registered_names

__all__ = ["Plugin", "register"]


def seqab_read_files(request: str) -> str:
    # Most projects read no file, and need not import the readers.
    from seqab_files import typed

    return typed.seqab_read_files(request)


@cache
def _spare_the_collector() -> None:
    """Searching for garbage is a tenth of a run, and finds little.

    What dbt has loaded by now lives to the end, and each model makes thousands of objects at once.
    """
    gc.freeze()
    youngest, *older = gc.get_threshold()
    # 0 means that the user has turned it off.
    gc.set_threshold(youngest and max(youngest, 50_000), *older)


class Plugin(BasePlugin):
    """Registers the `seqab_*` functions on the connection that all of dbt's threads share."""

    def configure_connection(self, conn: DuckDBPyConnection) -> None:
        _spare_the_collector()
        existing = registered_names(conn)
        add_functions(conn, existing)
        if "seqab_start_export" not in existing:
            export.register(conn)
            conn.create_function("seqab_read_files", seqab_read_files, side_effects=True)
