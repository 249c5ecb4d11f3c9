"""Trino, beside one hand-written query for the last look."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import duckdb
from trino.dbapi import connect

from benchmarks.agreement import check_same
from benchmarks.figures import Figure, ratio
from benchmarks.loads import Load, generate
from benchmarks.measure import Run, measure
from benchmarks.peers.baseline import moment_rows, moments_of, timed
from benchmarks.project import DBT, INPUTS, write_project
from benchmarks.studies import Bench, unit_values
from tests.support import servers

_LAST_MOMENTS = """
    select experiment_id, metric_id, arm, units, mean, variance from seqab_moments
    where look_at = (select max(look_at) from seqab_moments)
"""


class TrinoProject:
    """Its inputs and results are Iceberg tables, in a schema of its own."""

    def __init__(self, load: Load, folder: Path, port: int) -> None:
        self.load, self.folder, self.schema = load, folder, folder.name
        self.login: dict[str, Any] = {"host": "127.0.0.1", "port": port, "user": "seqab"}
        place = {"type": "trino", "method": "none", "database": "lake", "schema": self.schema}
        variables = {f"seqab_{name}": f"lake.{self.schema}.{name}" for name in INPUTS}
        profile = place | self.login | {"threads": 2}
        write_project(folder, profile, variables | {"seqab_as_of": str(load.end)})
        self.query(f"create schema {self.schema}")
        with duckdb.connect(generate(load, folder / "raw.duckdb")) as connection:
            for name in INPUTS:
                self._copy(connection.table(name), name)

    def _copy(self, rows: duckdb.DuckDBPyRelation, name: str) -> None:
        """By way of the catalog `files`, since this Trino cannot add a file to an Iceberg table."""
        (files := self.folder / name).mkdir()
        rows.to_parquet(str(files / "rows.parquet"))
        types = (str(kind).replace("TIMESTAMP", "timestamp(6)") for kind in rows.types)
        columns = ", ".join(map(" ".join, zip(rows.columns, types, strict=True)))
        source = f"files.{self.schema}.file_{name}"
        place = f"external_location = '{files.as_uri()}', format = 'PARQUET'"
        self.query(f"create table {source} ({columns}) with ({place})")
        self.query(f"create table {name} as select * from {source}")

    def query(self, sql: str) -> list[list[Any]]:
        with connect(catalog="lake", schema=self.schema, **self.login) as connection:
            return list(connection.cursor().execute(sql).fetchall())

    def run(self) -> Run:
        return measure([DBT, "run"], self.folder)

    def one_look(self) -> Run:
        sql = moments_of(unit_values(self.load)).replace("group by all", "group by 1, 2")
        rows, seconds = timed(lambda: self.query(sql))
        return Run(seconds, 0, moment_rows(rows))


def study(bench: Bench) -> Iterator[Figure]:
    with servers.trino(is_for_speed=True) as port:
        tiny = TrinoProject(bench.load.tiny(), bench.folder / "tiny", int(port))
        large = TrinoProject(bench.load.scaled(0.5), bench.folder / "large", int(port))
        # Neither contender pays for warming up the JVM.
        tiny.run()
        large.run()
        large.one_look()
        runs = bench.race(large=large.run, query=large.one_look, tiny=tiny.run)
        check_same("The Trino query", large.query(_LAST_MOMENTS), runs["query"].result)
    label, look = f"{large.load.events:,} events: whole history", runs["query"].seconds
    yield ratio(f"{label}, net, over one look", runs["large"].seconds - runs["tiny"].seconds, look)
    yield ratio(f"{label}, gross, over one look", runs["large"].seconds, look)
