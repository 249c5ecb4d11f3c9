"""The dbt-duckdb plugin. A profile loads it with `plugins: [{module: seqab_udfs.plugin}]`."""

from dbt.adapters.duckdb.plugins import BasePlugin
from duckdb import DuckDBPyConnection

from seqab_udfs import export, register

__all__ = ["Plugin", "register"]


def seqab_read_files(request: str) -> str:
    # Most projects read no file, and need not import the readers.
    from seqab_files import typed

    return typed.seqab_read_files(request)


class Plugin(BasePlugin):
    """Registers the `seqab_*` functions on the connection that all of dbt's threads share."""

    def configure_connection(self, conn: DuckDBPyConnection) -> None:
        register(conn)
        query = "select 1 from duckdb_functions() where function_name = 'seqab_start_export'"
        if not conn.execute(query).fetchall():
            export.register(conn)
            conn.create_function("seqab_read_files", seqab_read_files, side_effects=True)
