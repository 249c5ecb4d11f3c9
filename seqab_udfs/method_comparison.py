"""Every method that applies, and a peeking z-test, on the same comparisons."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from seqab_udfs.arrays import Flags
from seqab_udfs.columns import group_ids, to_codes, to_flags
from seqab_udfs.history import KEY, infer
from seqab_udfs.methods import METHODS, fixed_horizon

PEEKING = "peeking_z_test"


def compare_methods(comparisons: pa.Table) -> pa.Table:
    """The `direction` that each method gives at each look, under the experiment's own settings."""
    tables = []
    for method, applies in _applicable(comparisons):
        rows = comparisons.filter(applies).drop_columns("method")
        rows = rows.append_column("method", pa.repeat(method, len(rows)))
        direction = infer(rows, METHODS | {PEEKING: fixed_horizon.peek})["direction"]
        shown = [
            *KEY,
            "method",
            "look_at",
            "control_units",
            "units",
            "is_ready",
            "higher_is_better",
        ]
        tables.append(rows.select(shown).append_column("direction", direction))
    return pa.concat_tables(tables)


def _applicable(comparisons: pa.Table) -> Iterator[tuple[str, Flags]]:
    is_binary = to_flags(comparisons["is_binary"])
    is_planned = to_flags(comparisons["planned_pair_units"].is_valid())
    series = group_ids(to_codes(comparisons[name])[0] for name in KEY)
    has_ended = np.isin(series, series[to_flags(comparisons["is_last_look"])])
    needs = {
        "girshick": is_binary,
        "bayes_factor": is_binary,
        "bayes_loss": is_binary,
        "group_sequential": is_planned,
        "fixed_horizon": is_planned | has_ended,
    }
    for method in (*METHODS, PEEKING):
        yield method, needs.get(method, np.ones_like(is_binary))
