"""The dbt-duckdb plugin. A profile loads it with `plugins: [{module: seqab_udfs.plugin}]`."""

from dbt.adapters.duckdb.plugins import BasePlugin
from duckdb import DuckDBPyConnection

from seqab_udfs import register

__all__ = ["Plugin", "register"]


class Plugin(BasePlugin):
    """Registers the `seqab_*` functions on the connection that all of dbt's threads share."""

    def configure_connection(self, conn: DuckDBPyConnection) -> None:
        register(conn)
