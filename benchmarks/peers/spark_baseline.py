"""A hand-written Spark query for one look. Arguments: the folder, the units' SQL, settings."""

import os
import sys
from typing import Any

from baseline import moments_of, report, timed
from pyspark.sql import SparkSession

folder, unit_values, *settings = sys.argv[1:]
os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
config: dict[str, Any] = dict(item.split("=") for item in settings)
spark = SparkSession.builder.config(map=config).getOrCreate()


def run(limit: int | None = None) -> list[list[object]]:
    for name in ("exposures", "events"):
        rows = spark.read.parquet(f"{folder}/{name}.parquet")
        (rows.limit(limit) if limit else rows).createOrReplaceTempView(name)
    return [list(row) for row in spark.sql(moments_of(unit_values)).collect()]


# Like seqab's net time, the query does not pay for warming up the JVM.
run(limit=1000)
report(*timed(run))
