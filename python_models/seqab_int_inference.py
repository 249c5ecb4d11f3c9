from typing import Any

from seqab_udfs.history import infer


def model(dbt: Any, session: Any) -> Any:
    return infer(dbt.ref("seqab_int_comparisons").to_arrow_table())
