"""One hand-written DuckDB query for the last look. Arguments: the database, the units' SQL."""

import json
import sys
import time

import duckdb

METRICS = ("revenue", "conversion", "views", "clicks", "searches")

database, unit_values = sys.argv[1:]
moments = ", ".join(f"avg({metric}), var_samp({metric})" for metric in METRICS)
query = f"select experiment_id, arm, count(*), {moments} from ({unit_values}) group by all"

start = time.perf_counter()
rows = duckdb.connect(database, read_only=True).sql(query).fetchall()
seconds = time.perf_counter() - start

result = [
    [experiment, metric, arm, units, *values[2 * i : 2 * i + 2]]
    for experiment, arm, units, *values in rows
    for i, metric in enumerate(METRICS)
]
print(json.dumps({"seconds": seconds, "result": result}))
