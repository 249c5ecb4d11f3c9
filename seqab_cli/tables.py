"""Reads the result tables from a DuckDB file or a folder of Parquet. It needs no plugin."""

from collections.abc import Collection, Iterable
from glob import escape
from pathlib import Path
from typing import Any

import duckdb

from seqab_cli.errors import UserError

Row = dict[str, Any]
Tables = dict[str, list[Row]]

# A chart has no room for more looks. The first significant one and the latest are always kept.
_MOST_LOOKS = 120
_THINNED = f"""
    (row_number() over (series order by look_at desc) - 1)
    % ceil(count(*) over series / {_MOST_LOOKS}) = 0
"""
_SERIES = "window series as (partition by experiment_id, metric_id, arm)"

QUERIES = {
    "decisions": "from rows order by experiment_id, arm",
    "results": """
        from rows
        order by experiment_id, segment <> 'all', segment, segment_value,
            list_position(['primary', 'guardrail', 'secondary'], role), metric_id, arm
    """,
    "diagnostics": "from rows order by severity, message",
    "history": f"""
        select experiment_id, metric_id, arm, look_at,
            effect, effect_lower, effect_upper, lift, lift_lower, lift_upper
        from rows where segment = 'all' {_SERIES}
        qualify {_THINNED} or look_at = min(look_at) filter (is_significant) over series
        order by look_at
    """,
    "arm_history": f"""
        from rows where segment = 'all' {_SERIES} qualify {_THINNED}
        order by look_at, not is_control, arm
    """,
    "moments": """
        select experiment_id, arm, max(coalesce(exposed_units, units)) as units
        from (from rows qualify look_at = max(look_at) over (partition by experiment_id))
        where segment = 'all' group by all order by all
    """,
    "health": """
        select *, min(look_at) over (partition by experiment_id) as first_look_at
        from rows qualify look_at = max(look_at) over (partition by experiment_id)
    """,
    "plans": "from rows order by metric_id",
    "allocations": "from rows order by arm",
}
_OPTIONAL = ("plans", "allocations")


def read(
    source: Path, schema: str | None, experiments: Collection[str], names: Iterable[str]
) -> Tables:
    with _connect(source) as connection:
        found = _parquet_tables(source) if source.is_dir() else _tables(connection, source, schema)
        try:
            tables = {name: _read(connection, source, found, name, experiments) for name in names}
        except duckdb.Error as error:
            cause = str(error).splitlines()[0]
            raise UserError(f"Cannot read {source}: {cause} Run dbt run to rebuild it.") from None

    known = {row["experiment_id"] for name in ("results", "diagnostics") for row in tables[name]}
    if unknown := [name for name in experiments if name not in known]:
        raise UserError(
            f'{source} has no experiment "{unknown[0]}". Run seqab results to list them.'
        )
    if not tables["results"]:
        problems = [row["message"] for row in tables["diagnostics"]]
        advice = problems[0] if problems else "Add an experiment with exposures, and run dbt run."
        raise UserError(f"{source} has no results yet. {advice}")
    return tables


def _connect(source: Path) -> duckdb.DuckDBPyConnection:
    if not source.exists():
        raise UserError(f"{source} does not exist. Check the path, or run dbt run to create it.")
    connection = duckdb.connect()
    if source.is_dir():
        return connection
    try:
        connection.execute(
            f"attach {_literal(source.resolve())} as source (read_only, type duckdb)"
        )
    except duckdb.Error as error:
        if "lock" in str(error).lower().replace("block", ""):
            raise UserError(
                f"{source} is locked by another program. Wait for dbt or close that program,"
                " or set seqab_export_path and read that folder."
            ) from None
        raise UserError(
            f"{source} is not a DuckDB file. Give the file that dbt writes, or the export folder."
        ) from None
    return connection


def _tables(
    connection: duckdb.DuckDBPyConnection, source: Path, schema: str | None
) -> dict[str, str]:
    query = "select schema_name, table_name from duckdb_tables() where database_name = 'source'"
    listed = connection.sql(query).fetchall()
    schemas = sorted(found for found, table in listed if table == "seqab_results")
    if not schemas:
        raise UserError(f"{source} has no table seqab_results. Run dbt run in its project first.")
    if schema not in schemas and (schema or len(schemas) > 1):
        raise UserError(f"{source} has results in {', '.join(schemas)}. Name one with --schema.")
    chosen = schema or schemas[0]
    quoted = chosen.replace('"', '""')
    return {table: f'source."{quoted}".{table}' for found, table in listed if found == chosen}


def _parquet_tables(folder: Path) -> dict[str, str]:
    patterns = {path.stem: escape(str(path.resolve())) for path in folder.glob("seqab_*.parquet")}
    return {
        name: f"read_parquet({_literal(pattern)}, hive_partitioning = false)"
        for name, pattern in patterns.items()
    }


def _read(
    connection: duckdb.DuckDBPyConnection,
    source: Path,
    found: dict[str, str],
    name: str,
    experiments: Collection[str],
) -> list[Row]:
    relation = found.get(f"seqab_{name}")
    if relation is None:
        if name in _OPTIONAL:
            return []
        advice = (
            "Set seqab_export_path to it, and run dbt run." if source.is_dir() else "Run dbt run."
        )
        raise UserError(f"{source} has no seqab_{name}. {advice}")
    is_wanted = "len($1) = 0 or experiment_id is null or list_contains($1::text[], experiment_id)"
    query = f"with rows as (from {relation} where {is_wanted}) {QUERIES[name]}"
    rows: list[Row] = connection.sql(query, params=[list(experiments)]).to_arrow_table().to_pylist()
    return rows


def _literal(text: object) -> str:
    return "'" + str(text).replace("'", "''") + "'"
