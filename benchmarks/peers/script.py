"""Times DuckDB statements. The last gives the result. Arguments: the database, the SQL."""

import json
import sys

import duckdb
from baseline import timed

if __name__ == "__main__":
    database, statements = sys.argv[1:]
    rows, seconds = timed(
        lambda: duckdb.connect(database, read_only=True).sql(statements).fetchall()
    )
    print(json.dumps({"seconds": seconds, "result": rows}))
