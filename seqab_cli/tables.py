"""Reads the result tables from a DuckDB file or a folder of Parquet. It needs no plugin."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

import duckdb

from seqab_cli.errors import NoMatch, UserError
from seqab_cli.words import DECISIONS
from seqab_files.table import literal, parquet_relation, quoted

Row = dict[str, Any]
Tables = dict[str, list[Row]]

# A chart has no room for more looks, and a page has none for more points in all its charts. The
# first significant look and the latest are always kept.
_FEWEST_LOOKS, _MOST_LOOKS, _MOST_POINTS = 10, 120, 40_000
_OVER_TIME = ("history", "arm_history")
_THINNED = """
    (row_number() over (series order by look_at desc) - 1)
    % ceil(count(*) over series / getvariable('most_looks')) = 0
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
_OPTIONAL = ("health", "plans", "allocations")


class Source(Protocol):
    @property
    def label(self) -> str: ...

    @property
    def advice(self) -> str:
        """What to do about a missing table."""

    def attach(
        self, connection: duckdb.DuckDBPyConnection, names: Iterable[str], only: Collection[str]
    ) -> dict[str, str]:
        """The SQL for each table. It need hold only these tables, and these experiments."""


@dataclass
class File:
    """A DuckDB file, or a folder of Parquet."""

    path: Path
    schema: str | None = None
    label: str = ""

    def __post_init__(self) -> None:
        self.label = self.label or str(self.path)

    @property
    def advice(self) -> str:
        is_export = self.path.is_dir()
        return "Set seqab_export_path to it, and run dbt run." if is_export else "Run dbt run."

    def attach(
        self, connection: duckdb.DuckDBPyConnection, names: Iterable[str], only: Collection[str]
    ) -> dict[str, str]:
        if self.path.is_dir():
            paths = self.path.resolve().glob("seqab_*.parquet")
            return {path.stem: parquet_relation(path) for path in paths}
        _attach(connection, self.path)
        return _tables(connection, self.path, self.schema)


def read(
    source: Source,
    names: Collection[str],
    experiments: Collection[str] = (),
    decisions: Collection[str] = (),
) -> Tables:
    """All rows, or only those of these `experiments`, or of those with one of these `decisions`."""
    with duckdb.connect() as connection:
        found = source.attach(connection, names, experiments)
        if missing := [n for n in names if f"seqab_{n}" not in found and n not in _OPTIONAL]:
            raise UserError(f"{source.label} has no seqab_{missing[0]}. {source.advice}")
        try:
            chosen = _choose(connection, source, found, experiments, decisions)
            tables = {n: _read(connection, found, n, chosen) for n in names if n not in _OVER_TIME}
            charted, looks = _charted(tables)
            connection.execute(f"set variable most_looks = {looks}")
            tables |= {n: _read(connection, found, n, charted) for n in names if n in _OVER_TIME}
        except duckdb.Error as error:
            cause = str(error).splitlines()[0]
            raise UserError(
                f"Cannot read {source.label}: {cause} Run dbt run to rebuild it."
            ) from None

    if not tables["results"]:
        problems = [row["message"] for row in tables["diagnostics"]]
        advice = problems[0] if problems else "Add an experiment with exposures, and run dbt run."
        raise UserError(f"{source.label} has no results yet. {advice}")
    invalid = {
        (r["experiment_id"], r["arm"]) for r in tables["decisions"] if r["decision"] == "invalid"
    }
    for row in tables["results"]:
        row["is_invalid"] = (row["experiment_id"], row["arm"]) in invalid
    return tables


def _charted(tables: Tables) -> tuple[list[str], int]:
    """The experiments that get charts over time, most pressing first, and the looks in each."""
    overall = Counter(row["experiment_id"] for row in tables["results"] if row["segment"] == "all")
    ranked = sorted(tables["decisions"], key=lambda row: list(DECISIONS).index(row["decision"]))
    charted, lines = list[str](), 0
    for name in dict.fromkeys([*(row["experiment_id"] for row in ranked), *overall]):
        if lines * _FEWEST_LOOKS >= _MOST_POINTS:
            break
        charted.append(name)
        # A result has a line of its own, and up to two more for its arms.
        lines += 3 * overall[name]
    return charted, max(min(_MOST_POINTS // max(lines, 1), _MOST_LOOKS), _FEWEST_LOOKS)


def _choose(
    connection: duckdb.DuckDBPyConnection,
    source: Source,
    found: dict[str, str],
    experiments: Collection[str],
    decisions: Collection[str],
) -> list[str]:
    """No experiment stands for all of them."""
    ids = " union ".join(
        f"select experiment_id from {found[name]}"
        for name in ("seqab_results", "seqab_diagnostics")
    )
    known = {name for (name,) in connection.sql(ids).fetchall()}
    if unknown := [name for name in experiments if name not in known]:
        raise UserError(
            f'{source.label} has no experiment "{unknown[0]}". Run seqab results to list them.'
        )
    if not decisions:
        return list(experiments)
    rows = connection.sql(
        f"select experiment_id, decision from {found['seqab_decisions']}"
    ).fetchall()
    decided = {name for name, decision in rows if decision in decisions}
    if not (chosen := decided.intersection(experiments) if experiments else decided):
        raise NoMatch(f"No experiment has the decision {' or '.join(decisions)}.")
    return list(chosen)


def _attach(connection: duckdb.DuckDBPyConnection, source: Path) -> None:
    if not source.exists():
        raise UserError(f"{source} does not exist. Check the path, or run dbt run to create it.")
    try:
        connection.execute(f"attach {literal(source.resolve())} as source (read_only, type duckdb)")
    except duckdb.Error as error:
        if "lock" in str(error).lower().replace("block", ""):
            raise UserError(
                f"{source} is locked by another program. Wait for dbt or close that program,"
                " or set seqab_export_path and read that folder."
            ) from None
        raise UserError(
            f"{source} is not a DuckDB file. Give the file that dbt writes, or the export folder."
            " For a file of raw data, use seqab analyze."
        ) from None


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
    return {table: f"source.{quoted(chosen)}.{table}" for found, table in listed if found == chosen}


def _read(
    connection: duckdb.DuckDBPyConnection, found: dict[str, str], name: str, experiments: list[str]
) -> list[Row]:
    if (relation := found.get(f"seqab_{name}")) is None:
        return []
    is_wanted = "len($1) = 0 or experiment_id is null or experiment_id in (from unnest($1::text[]))"
    query = f"with rows as (from {relation} where {is_wanted}) {QUERIES[name]}"
    rows: list[Row] = connection.sql(query, params=[experiments]).to_arrow_table().to_pylist()
    return rows
