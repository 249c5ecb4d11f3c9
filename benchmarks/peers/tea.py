"""tea-tasting on the last look. Arguments: the database, the units' SQL.

The join runs once, into a temporary table, and tea-tasting aggregates each experiment in DuckDB.
"""

import json
import sys
import time

import ibis
import ibis.backends.duckdb
import tea_tasting

METRICS = ("revenue", "conversion", "views", "clicks", "searches")

database, unit_values = sys.argv[1:]
experiment = tea_tasting.Experiment({name: tea_tasting.Mean(name) for name in METRICS}, "arm")

start = time.perf_counter()
connection = ibis.duckdb.connect(database, read_only=True)
connection.raw_sql(f"create temporary table unit_values as {unit_values}")
units = connection.table("unit_values")
result = []
for (name,) in connection.raw_sql("select experiment_id from experiments").fetchall():
    analysis = experiment.analyze(units.filter(units.experiment_id == name), control="control")
    result += [[name, metric, found.effect_size] for metric, found in analysis.items()]
print(json.dumps({"seconds": time.perf_counter() - start, "result": result}))
