"""What only a warehouse can show: the demo matches DuckDB's, the hand-off, and pruning."""

import os
import re
import shutil
import subprocess
import sys
from datetime import date
from pathlib import Path

import pytest
import yaml

from tests.support import random_shop
from tests.support.compare import LOOK_KEY, assert_same_rows
from tests.support.engines import DuckDB
from tests.support.project import ENGINE, ENVIRONMENT, KEY, ROOT, Project, to_arrow
from tests.support.random_shop import AS_OF, EXPERIMENTS, RICH_METRICS, START, event

pytestmark = [
    pytest.mark.portable,
    pytest.mark.skipif(ENGINE is DuckDB, reason="needs a warehouse: run make test-warehouses"),
]

KEYS = {
    "seqab_moments": LOOK_KEY,
    "seqab_arm_history": LOOK_KEY,
    "seqab_history": LOOK_KEY,
    "seqab_results": KEY,
    "seqab_health": ("experiment_id", "look_at"),
    "seqab_decisions": ("experiment_id", "arm"),
}


def build_demo(folder, engine):
    inputs = ("experiments", "metrics", "experiment_metrics", "arms", "exposures")
    project = Project(folder, engine, "2026-03-30", seqab_segments=["device"], demo_shoppers=3000)
    project.vars |= {f"seqab_{name}": name for name in inputs}
    demo = yaml.safe_load((ROOT / "demo" / "dbt_project.yml").read_text())
    project.vars["seqab_sources"] = demo["vars"]["seqab_sources"]
    project.config["models"] = {"shop": {"+materialized": "table"}}
    for part in ("models", "macros"):
        shutil.copytree(ROOT / "demo" / part, folder / part, dirs_exist_ok=True)
    project.keep_catalog().dbt("build")
    return project


def test_the_demo_gives_the_tables_that_duckdb_gives(tmp_path):
    here, there = build_demo(tmp_path / "duckdb", DuckDB), build_demo(tmp_path / "other", ENGINE)
    for table, key in KEYS.items():
        assert there.engine.read(table).column_names == here.engine.read(table).column_names
        assert_same_rows(there.rows(table), here.rows(table), key)
    assert there.rows("seqab_diagnostics") == here.rows("seqab_diagnostics")

    def shown(project, *arguments):
        command = [Path(sys.executable).with_name("seqab"), *arguments]
        command += ["--project-dir", project.folder]
        settings = os.environ | ENVIRONMENT | {"AS_OF": project.as_of}
        return subprocess.check_output(command, env=settings, text=True)

    assert shown(there, "results") == shown(here, "results")
    pages = []
    for project in (there, here):
        page = project.folder / "report.html"
        shown(project, "report", "--experiment", "free_shipping", "--out", page)
        # Only DuckDB computes the time remaining.
        main = page.read_text().split("<main>")[1].split("<h2>Time remaining")[0]
        # The charts' points differ in their last digits, as the tables above do.
        pages.append(re.sub("<script.*?</script>", "", main.split("</template>")[0]).strip())
    assert "Funnel to paid_after_cart" in pages[0]
    assert pages[0] == pages[1]


def test_the_hand_off_gives_the_msprt_history_of_duckdb_alone(tmp_path):
    exposures, events = random_shop.generate(seed=4)
    revenue = {"event_name": "order", "aggregation": "sum"}
    config = {
        "experiments": [row | {"method": "msprt"} for row in EXPERIMENTS],
        "metrics": [
            *RICH_METRICS,
            revenue | {"metric_id": "upper_quartile", "quantile": 0.75},
            revenue | {"metric_id": "percentile_cap", "cap_percentile": 0.9},
        ],
    }
    alone, warehouse = (
        Project(tmp_path / engine.name, engine, AS_OF, seqab_segments=["country"]).load(
            exposures=exposures, events=events, **config
        )
        for engine in (DuckDB, ENGINE)
    )
    alone.dbt("run")
    warehouse.dbt("run", "--select", "+seqab_moments")

    # The two ways that docs/warehouses.md describes. The hand-off runs days later.
    if ENGINE.name == "spark":
        moments = (
            f"read_parquet('{warehouse.folder}/spark-warehouse/main.db/seqab_moments/*.parquet')"
        )
    else:
        with warehouse.engine.connect() as connection, (tmp_path / "moments.csv").open("w") as file:
            connection.cursor().copy_expert("copy seqab_moments to stdout csv header", file)
        moments = f"read_csv('{tmp_path}/moments.csv', all_varchar = true)"
    hand_off = Project(tmp_path / "hand_off", DuckDB, seqab_imported_moments=moments).load(**config)
    hand_off.dbt("run")
    for table in ("seqab_history", "seqab_health", "seqab_decisions"):
        assert_same_rows(hand_off.rows(table), alone.rows(table), KEYS[table])


@pytest.mark.skipif(ENGINE.name != "spark", reason="only Spark reads files")
def test_partitions_before_the_first_exposure_are_never_opened(tmp_path):
    times = [START.replace(month=1), START.replace(month=2), START]
    events = to_arrow([event(1, "order", time, 1.0) | {"day": time.date()} for time in times])
    project = Project(tmp_path, seqab_events_partition_column="day").load(
        experiments=[{"experiment_id": "e", "control_arm": "a"}],
        metrics=[{"metric_id": "order"}, {"metric_id": "from_source", "source": "orders"}],
        exposures=[{"experiment_id": "e", "unit_id": 1, "arm": "a", "exposed_at": START}],
    )
    project.vars["seqab_events"] = project.engine.load("events", events, partition_cols=["day"])
    orders = {"from": project.vars["seqab_events"], "partition_column": "day"}
    project.vars["seqab_sources"] = {"orders": orders}
    (old_file,) = (tmp_path / "raw" / "events" / f"day={date(2026, 2, 2)}").iterdir()
    old_file.write_text("Reading this fails the run.")
    project.dbt("run", "--select", "+seqab_moments")
    assert [row["mean"] for row in project.rows("seqab_moments")] == [1, 1]
