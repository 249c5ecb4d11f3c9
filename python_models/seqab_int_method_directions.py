from typing import Any


def model(dbt: Any, session: Any) -> Any:
    run = dbt.ref("seqab_int_run")
    if run.filter("infers_in_sql").fetchall():
        return session.sql("select 1 as nothing where false")

    # Imported late, since a run that infers in SQL needs no Python package.
    from seqab_udfs.method_comparison import compare_methods

    comparisons = dbt.ref("seqab_int_comparisons")
    is_wanted = run.filter("compares_methods").fetchall()
    return compare_methods((comparisons if is_wanted else comparisons.limit(0)).to_arrow_table())
