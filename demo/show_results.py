"""Print the demo's latest results. It reads the tables as a BI tool would, with no plugin."""

from pathlib import Path

import duckdb

DATABASE = Path(__file__).with_name("demo.duckdb")
HEADER = ("experiment", "arm", "metric", "lift", "95% interval", "q", "verdict", "first seen")
QUERY = """
    select
        experiment_id,
        arm,
        metric_id,
        printf('%+6.1f%%', 100 * lift),
        printf('%+6.1f%% to %+5.1f%%', 100 * lift_lower, 100 * lift_upper),
        case when q_value < 0.001 then '<0.001' else printf('%6.3f', q_value) end,
        verdict,
        strftime(first_significant_at, '%Y-%m-%d')
    from seqab_results
    where segment = 'all'
    order by experiment_id, arm, metric_id
"""


def main() -> None:
    with duckdb.connect(DATABASE, read_only=True) as connection:
        rows = [[cell or "" for cell in row] for row in connection.sql(QUERY).fetchall()]
        query = "select experiment_id, summary from seqab_decisions order by all"
        decisions = connection.sql(query).fetchall()
    widths = [max(map(len, column)) for column in zip(HEADER, *rows, strict=True)]
    for row in [HEADER, ["-" * width for width in widths], *rows]:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
    print("", *(f"{experiment}: {summary}" for experiment, summary in decisions), sep="\n")
    print(f"\nEvery day's results are in the table seqab_history of demo/{DATABASE.name}.")


if __name__ == "__main__":
    main()
