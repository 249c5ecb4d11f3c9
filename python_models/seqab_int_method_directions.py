from typing import Any

from seqab_udfs.method_comparison import compare_methods


def model(dbt: Any, session: Any) -> Any:
    return compare_methods(dbt.ref("seqab_int_comparisons").to_arrow_table())
