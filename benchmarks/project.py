"""A dbt project that runs the whole package on a load."""

import json
import os
import shutil
import sys
from pathlib import Path
from typing import Any

import duckdb

from benchmarks.loads import Load, generate
from benchmarks.measure import Run, measure

ROOT = Path(__file__).parents[1]
DBT = Path(sys.executable).with_name("dbt")
INPUTS = ("experiments", "metrics", "exposures", "events")


def package_of(commit: str, folder: Path) -> Path:
    """The files of an earlier commit."""
    (package := folder / commit).mkdir()
    measure(["git", "archive", "--output", package / "files.tar", commit], ROOT)
    measure(["tar", "-xf", "files.tar"], package)
    return package


def write_project(
    folder: Path, profile: dict[str, Any], variables: dict[str, Any], package: Path = ROOT
) -> None:
    """With no vars, the project has one trivial model and no package."""
    (folder / "models").mkdir(parents=True)
    project = {"name": "benchmark", "profile": "benchmark", "vars": variables}
    outputs = {"target": "only", "outputs": {"only": profile}}
    (folder / "dbt_project.yml").write_text(json.dumps(project))
    (folder / "profiles.yml").write_text(json.dumps({"benchmark": outputs}))
    if variables:
        (folder / "dbt_packages").mkdir()
        (folder / "dbt_packages" / "seqab").symlink_to(package)
    else:
        (folder / "models" / "trivial.sql").write_text("select 1 as one")
    # A daily run finds the project parsed already.
    measure([DBT, "parse"], folder)


class Project:
    def __init__(
        self,
        load: Load,
        folder: Path,
        raw: Path | None = None,
        memory_limit: str | None = None,
        package: Path = ROOT,
        **variables: Any,
    ) -> None:
        folder.mkdir(parents=True)
        self.load, self.folder, self.database = load, folder, folder / "results.duckdb"
        self.raw = raw or generate(load, folder / "raw.duckdb")
        profile = {
            "type": "duckdb",
            "path": str(self.database),
            "threads": 4,
            "plugins": [{"module": "seqab_udfs.plugin"}],
            "attach": [{"path": str(self.raw), "alias": "raw", "read_only": True}],
            "config_options": {"memory_limit": memory_limit} if memory_limit else {},
        }
        variables = {f"seqab_{name}": f"raw.main.{name}" for name in INPUTS} | variables
        variables.setdefault("seqab_as_of", str(load.end))
        variables.setdefault("seqab_segments", ["country"] if load.is_rich else [])
        write_project(folder, profile, variables, package)
        self.package = package

    def run(self, start_from: Path | None = None) -> Run:
        """From an empty database, or from a copy of `start_from`."""
        self.database.unlink(missing_ok=True)
        if start_from:
            shutil.copy(start_from, self.database)
            # Or the run's first checkpoint would wait for the copy to reach the disk.
            os.sync()
        run = measure([DBT, "run"], self.folder, PYTHONPATH=str(self.package))
        return Run(run.seconds, run.peak_bytes)

    def last_run_on_raw_rows(self) -> Run:
        """By dbt's own clock, which is less noisy than a difference of two totals."""
        results = json.loads((self.folder / "target" / "run_results.json").read_text())["results"]
        models = ("units", "enrollment", "row_counts", "moves")
        times = {result["unique_id"]: result["execution_time"] for result in results}
        return Run(sum(times[f"model.seqab.seqab_int_{model}"] for model in models), 0)

    def query(self, sql: str) -> list[tuple[Any, ...]]:
        with duckdb.connect(self.database, read_only=True) as connection:
            return connection.sql(sql).fetchall()
