"""State in Iceberg tables. docs/contributing.md has the environment that this needs."""

import os

import pytest

from tests.support import spark_server
from tests.support.living_shop import DAILY, ENDED, RICH, Shop
from tests.support.project import ENGINE

JAR = os.environ.get("SEQAB_ICEBERG_JAR")

pytestmark = pytest.mark.skipif(
    ENGINE.name != "spark" or not JAR, reason="needs Spark, and Iceberg in SEQAB_ICEBERG_JAR"
)


def test_rows_are_deleted_from_iceberg_state(tmp_path):
    shop = Shop(tmp_path, units=60)
    shop.experiments, shop.metrics = [DAILY, ENDED], [RICH["retained"], RICH["clipped"]]
    (tmp_path / "lake" / "main").mkdir(parents=True)
    # A Spark of its own, since the jar must be there from the start.
    del shop.project.environment["SEQAB_TEST_SPARK"]
    shop.project.profile["schema"] = "main"
    shop.project.profile["server_side_parameters"] |= spark_server.SETTINGS | {
        "spark.jars": JAR,
        "spark.driver.extraClassPath": JAR,
        "spark.sql.extensions": "org.apache.iceberg.spark.extensions.IcebergSparkSessionExtensions",
        "spark.sql.defaultCatalog": "lake",
        "spark.sql.catalog.lake": "org.apache.iceberg.spark.SparkCatalog",
        "spark.sql.catalog.lake.type": "hadoop",
        "spark.sql.catalog.lake.warehouse": str(tmp_path / "lake"),
    }
    # Once the ledger stands, copies of the tables go where the tests read Spark's tables.
    copies = [
        f"insert overwrite directory '{shop.project.engine.tables / name}' using parquet"
        f" select * from main.{name}"
        for name in ("seqab_moments", "seqab_state_ledger", "seqab_state_units")
    ]
    shop.project.config["on-run-end"] = copies
    # A catalog of this type has no views.
    tables = {"+materialized": "table"}
    shop.project.config["models"] = {
        "+file_format": "iceberg",
        "seqab": {"staging": tables, "config": {"seqab_int_summaries": tables}},
    }

    shop.run(9.5)
    shop.check()
    assert shop.project.rows("seqab_state_units", experiment_id="ended")
    for day in (17.4, 17.7):
        shop.run(day, purge=True)
        shop.check()
    assert {row["batch_id"] for row in shop.project.rows("seqab_state_ledger")} == {3}
    assert not shop.project.rows("seqab_state_units", experiment_id="ended")
