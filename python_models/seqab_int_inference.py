from typing import Any


def model(dbt: Any, session: Any) -> Any:
    if dbt.ref("seqab_int_run").filter("infers_in_sql").fetchall():
        return session.sql("select 1 as nothing where false")

    # Imported late, since a run that infers in SQL needs no Python package.
    from seqab_udfs.history import infer

    # Given an Arrow table, dbt would import pyarrow.dataset, and pandas with it.
    return session.from_arrow(infer(dbt.ref("seqab_int_comparisons").to_arrow_table()))
