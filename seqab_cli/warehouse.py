"""Reads the result tables through a dbt project's own profile, on any engine that dbt reaches."""

import io
from collections.abc import Collection, Iterable
from contextlib import chdir, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa

from seqab.errors import SeqabError
from seqab.scaffold.jinja_text import sql_literal

_OVERALL_ONLY = ("history", "arm_history", "moments")
_QUIETLY = "--log-level none --log-level-file none --no-write-json --no-send-anonymous-usage-stats"


@dataclass(frozen=True)
class Project:
    folder: Path
    profiles_dir: Path | None = None
    target: str | None = None

    @property
    def label(self) -> str:
        return str(self.folder)

    @property
    def advice(self) -> str:
        return "Run dbt run."

    def attach(
        self, connection: duckdb.DuckDBPyConnection, names: Iterable[str], only: Collection[str]
    ) -> dict[str, str]:
        """Copies the tables into `connection`."""
        if not (self.folder / "dbt_project.yml").is_file():
            raise SeqabError(
                f"{self.folder} has no dbt_project.yml. Give the project's own folder."
            )
        manifest = self._dbt(None, "parse")
        if "model.seqab.seqab_results" not in manifest.nodes:
            raise SeqabError(
                f"{self.folder} does not use seqab. Add the package, and run dbt deps."
            )

        found = {}
        for name in names:
            if node := manifest.nodes.get(f"model.seqab.seqab_{name}"):
                query = _query(name, only)
                flags = ("--limit", "-1", "--output", "json", "--no-populate-cache")
                (shown,) = self._dbt(manifest, "show", "--inline", query, *flags).results
                connection.register(node.name, _arrow(shown.agate_table, node.columns))
                found[node.name] = node.name
        return found

    def _dbt(self, manifest: Any, *arguments: str) -> Any:
        from dbt.cli.main import dbtRunner

        command = [*arguments, *_QUIETLY.split(), "--project-dir", str(self.folder.resolve())]
        command += ["--profiles-dir", str(self.profiles_dir.resolve())] if self.profiles_dir else []
        command += ["--target", self.target] if self.target else []
        # A profile's relative paths start from the project.
        with chdir(self.folder), redirect_stdout(io.StringIO()):
            done = dbtRunner(manifest=manifest).invoke(command)
        if not done.success:
            cause = " ".join(str(done.exception).split())[:400]
            raise SeqabError(
                f"dbt cannot read the results of {self.folder}: {cause} Check that dbt run works"
                " there, with the same --target."
            )
        return done.result


def _query(name: str, only: Collection[str]) -> str:
    conditions = ["segment = 'all'" if name in _OVERALL_ONLY else "true"]
    if only:
        names = ", ".join(map(sql_literal, only))
        conditions.append(f"(experiment_id is null or experiment_id in ({names}))")
    return f"select * from {{{{ ref('seqab', 'seqab_{name}') }}}} where {' and '.join(conditions)}"


def _arrow(table: Any, contract: dict[str, Any]) -> pa.Table:
    """dbt gives every number as a decimal, so the types come from the table's contract."""
    types = {"bigint": pa.int64(), "integer": pa.int64(), "boolean": pa.bool_()}
    types |= {"double": pa.float64(), "timestamp": pa.timestamp("us")}
    columns = {}
    for name, column in zip(table.column_names, table.columns, strict=True):
        declared = contract[name].data_type if name in contract else "string"
        kind = next(
            (kind for word, kind in types.items() if declared.startswith(word)), pa.string()
        )
        convert = {pa.int64(): int, pa.float64(): float, pa.bool_(): bool, pa.string(): str}.get(
            kind
        )
        values = [convert(x) if convert and x is not None else x for x in column.values()]
        columns[name] = pa.array(values, kind)
    return pa.table(columns)
