"""Spark at two sizes, beside one hand-written query for the last look."""

import sys
from collections.abc import Iterator
from pathlib import Path
from shutil import rmtree

import duckdb

from benchmarks.agreement import LAST_MOMENTS, check_same
from benchmarks.figures import Figure, ratio
from benchmarks.loads import Load, generate
from benchmarks.measure import Run, measure, measure_script
from benchmarks.project import DBT, INPUTS, write_project
from benchmarks.studies import Bench, unit_values

SETTINGS = {
    "spark.master": "local[*]",
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.driver.memory": "8g",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.sql.session.timeZone": "UTC",
    "spark.sql.shuffle.partitions": "8",
}


class SparkProject:
    def __init__(self, load: Load, folder: Path) -> None:
        self.load, self.folder = load, folder
        profile = {"type": "spark", "method": "session", "host": "127.0.0.1", "schema": "results"}
        variables = {f"seqab_{name}": f"parquet.`{folder / name}.parquet`" for name in INPUTS}
        write_project(
            folder,
            profile | {"threads": 2, "server_side_parameters": SETTINGS},
            variables | {"seqab_as_of": str(load.end)},
        )
        with duckdb.connect(generate(load, folder / "raw.duckdb")) as connection:
            for name in INPUTS:
                connection.table(name).to_parquet(f"{folder / name}.parquet")

    def run(self) -> Run:
        for name in ("spark-warehouse", "metastore_db"):
            rmtree(self.folder / name, ignore_errors=True)
        return measure([DBT, "run"], self.folder, SPARK_LOCAL_IP="127.0.0.1")

    def one_look(self) -> Run:
        settings = [f"{name}={value}" for name, value in SETTINGS.items()]
        sql = unit_values(self.load).replace("timestamp '", "timestamp_ntz '")
        return measure_script(sys.executable, "spark_baseline.py", self.folder, sql, *settings)

    def last_moments(self) -> list[tuple[object, ...]]:
        files = self.folder / "spark-warehouse" / "results.db" / "seqab_moments" / "*.parquet"
        connection = duckdb.connect()
        connection.read_parquet(str(files)).create_view("seqab_moments")
        return connection.sql(LAST_MOMENTS).fetchall()


def study(bench: Bench) -> Iterator[Figure]:
    tiny = SparkProject(bench.load.tiny(), bench.folder / "tiny")
    sizes = {
        name: SparkProject(bench.load.scaled(share), bench.folder / name)
        for name, share in {"small": 0.05, "large": 0.5}.items()
    }
    contenders = {name: project.run for name, project in sizes.items()}
    contenders |= {f"{name}_query": project.one_look for name, project in sizes.items()}
    runs = bench.race(tiny=tiny.run, **contenders)
    for name, project in sizes.items():
        query, label = runs[f"{name}_query"], f"{project.load.events:,} events"
        check_same("The Spark query", project.last_moments(), query.result)
        net = runs[name].seconds - runs["tiny"].seconds
        yield ratio(f"{label}: whole history, net, over one look", net, query.seconds)
        yield ratio(
            f"{label}: whole history, gross, over one look", runs[name].seconds, query.seconds
        )
