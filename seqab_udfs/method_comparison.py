"""Every method that applies, and a peeking z-test, on the same comparisons."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from seqab_udfs.arrays import Flags
from seqab_udfs.columns import group_ids, to_codes, to_flags
from seqab_udfs.history import KEY, infer
from seqab_udfs.methods import METHODS, fixed_horizon

PEEKING = "peeking_z_test"
PLANNED = "asympcs_planned"
TAKE_STRATA = ("asympcs", "msprt", "fixed_horizon")
_SHOWN = (*KEY, "method", "look_at", "control_units", "units", "is_ready", "higher_is_better")


def compare_methods(comparisons: pa.Table) -> pa.Table:
    """The `direction` that each method gives at each look, under the experiment's own settings."""
    unplanned = comparisons.select([n for n in comparisons.column_names if n != "plan_share"])
    tables = [
        _directions(unplanned.filter(applies), method) for method, applies in _applicable(unplanned)
    ]
    if "plan_share" in comparisons.column_names:
        has_plan = to_flags(comparisons["plan_share"].is_valid())
        experiments, _ = to_codes(comparisons["experiment_id"])
        # An experiment's metrics with no plan are corrected together with the others.
        is_needed = np.isin(experiments, experiments[has_plan])
        directions = _directions(comparisons.filter(is_needed), PLANNED)
        tables.append(directions.filter(has_plan[is_needed]))
    return pa.concat_tables(tables)


def _directions(comparisons: pa.Table, method: str) -> pa.Table:
    rows = comparisons.drop_columns("method")
    rows = rows.append_column("method", pa.repeat(method, len(rows)))
    methods = METHODS | {PEEKING: fixed_horizon.peek, PLANNED: METHODS["asympcs"]}
    # With strata, the units that a method reads are not those that were counted.
    shown = [f"plain_{name}" if f"plain_{name}" in rows.column_names else name for name in _SHOWN]
    found = rows.select(shown).rename_columns(list(_SHOWN))
    return found.append_column("direction", infer(rows, methods)["direction"])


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
    has_strata = np.zeros_like(is_binary)
    if "has_strata" in comparisons.column_names:
        has_strata = to_flags(comparisons["has_strata"])
    for method in (*METHODS, PEEKING):
        is_allowed = ~has_strata | (method in (*TAKE_STRATA, PEEKING))
        yield method, needs.get(method, True) & is_allowed
