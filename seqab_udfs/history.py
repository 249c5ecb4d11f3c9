"""From a table of comparisons, a row for each key and look, to the statistics of each row."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any, TypeAlias, TypeVar

import numpy as np
import pyarrow as pa

from seqab_udfs.arrays import (
    Block,
    Flags,
    Floats,
    Integers,
    Interval,
    Texts,
    blocks,
    floats,
    quietly,
)
from seqab_udfs.binary import looks_binary
from seqab_udfs.columns import (
    from_floats,
    from_numbers,
    group_ids,
    to_codes,
    to_flags,
    to_floats,
    to_ranks,
    to_texts,
)
from seqab_udfs.comparison import Arm, Comparison, Inference, Settings
from seqab_udfs.corrections import CORRECTIONS, check_correction, interval_levels, q_values
from seqab_udfs.effect import estimate
from seqab_udfs.methods import METHODS, Method
from seqab_udfs.stopping import final_direction

KEY = ("experiment_id", "metric_id", "segment", "segment_value", "arm")
STATISTICS = (
    "effect",
    "effect_lower",
    "effect_upper",
    "effect_lower_adjusted",
    "effect_upper_adjusted",
    "lift",
    "lift_lower",
    "lift_upper",
    "statistic",
    "p_value",
    "p_value_min",
    "q_value",
)

Columns: TypeAlias = dict[str, Floats]
Record = TypeVar("Record", Arm, Settings)


@dataclass(frozen=True)
class Families:
    """The rows that are corrected together: one experiment, look and role, overall or not."""

    ids: Integers
    corrections: Texts

    @classmethod
    def of(cls, table: pa.Table, looks: Integers) -> "Families":
        experiments, _ = to_codes(table["experiment_id"])
        roles, role_names = to_codes(table["role"])
        is_overall = _equals(table["segment"], "all") & _equals(table["segment_value"], "all")
        codes, names = to_codes(table["correction"])
        for name in names:
            check_correction(name)
        # Correcting a guardrail would hide harm.
        corrections = np.where((role_names == "guardrail")[roles], "none", names[codes])
        return cls(group_ids([experiments, looks, roles, is_overall.astype(np.int64)]), corrections)

    def sizes(self, is_ready: Flags) -> Floats:
        sizes = np.bincount(self.ids, weights=is_ready)[self.ids]
        return floats(np.where(self.corrections == "none", 1, sizes))

    def correct(self, p_values: Floats, alpha: Floats) -> tuple[Floats, Floats]:
        """Each row's q-value, and the level of its adjusted interval."""
        q, levels = np.full((2, len(p_values)), np.nan)
        for correction in CORRECTIONS:
            asked = self.corrections == correction
            rows = np.flatnonzero(np.isin(self.ids, self.ids[asked]) & ~np.isnan(p_values))
            rows = rows[np.argsort(self.ids[rows])]
            for block in blocks(rows, self.ids[rows]):
                corrected = q_values(block.read(p_values), correction)
                target = Block(block.rows, block.is_real & asked[block.rows])
                target.write(q, corrected)
                target.write(levels, interval_levels(corrected, alpha[block.rows], correction))
        return q, levels


@quietly
def infer(comparisons: pa.Table, methods: Mapping[str, Method] = METHODS) -> pa.Table:
    """The key, `look_at`, `STATISTICS` and `direction` of each row, in the order given.

    A row that is not `is_ready` gets point estimates only, and no other row depends on it.
    """
    looks = to_ranks(comparisons["look_at"])
    comparison = Comparison(_read_arm(comparisons, "control_"), _read_arm(comparisons, ""))
    is_configured = "is_binary" in comparisons.column_names
    is_binary = to_flags(comparisons["is_binary"]) if is_configured else looks_binary(comparison)
    # The guard lets all failures against all successes be tested, by a method that can.
    found = estimate(comparison, variance_guard=is_binary, is_binary=is_binary)
    is_defined = np.isfinite(found.effect) & np.isfinite(found.standard_error)
    is_ready = to_flags(comparisons["is_ready"]) & is_defined
    families = Families.of(comparisons, looks)
    settings = _read_settings(
        comparisons, family_size=families.sizes(is_ready), is_binary=is_binary
    )
    alpha = floats(settings.alpha)

    columns: Columns = defaultdict(lambda: np.full(len(comparisons), np.nan))
    columns.update(effect=found.effect, lift=found.lift)
    results = [
        (block, _analyse(method, block.rows, comparison, settings))
        for method, block in _series(comparisons, looks, is_ready, methods)
    ]
    for block, inference in results:
        _write(columns, block, _unadjusted(inference))
    columns["q_value"], levels = families.correct(columns["p_value"], alpha)
    is_significant = columns["q_value"] <= alpha
    columns["direction"] = np.where(is_significant, np.sign(found.effect), 0)
    for block, inference in results:
        _write(
            columns, block, _corrected(inference, levels[block.rows], is_significant[block.rows])
        )

    return pa.table(
        {name: comparisons[name] for name in (*KEY, "look_at")}
        | {name: from_floats(columns[name]) for name in STATISTICS}
        | {"direction": from_numbers(columns["direction"].astype(np.int32))}
    )


def _series(
    table: pa.Table, looks: Integers, is_ready: Flags, methods: Mapping[str, Method]
) -> Iterator[tuple[Method, Block]]:
    """Each method's ready rows, as matrices with a line for each key and looks in time order."""
    series = group_ids(to_codes(table[name])[0] for name in KEY)
    positions = series * (looks.max(initial=0) + 1) + looks
    order = np.argsort(positions)
    repeated = order[1:][np.diff(positions[order]) == 0]
    if len(repeated):
        row = table.select([*KEY, "look_at"]).slice(repeated[0], 1).to_pylist()[0]
        raise ValueError(f"Two rows for {row}. Give one row for each key and look.")
    codes, names = to_codes(table["method"])
    for code, name in enumerate(names):
        if name not in methods:
            raise ValueError(f"Unknown method {name!r}. Use one of {', '.join(methods)}.")
        rows = order[(is_ready & (codes == code))[order]]
        for block in blocks(rows, series[rows]):
            yield methods[name], block


def _analyse(
    method: Method, rows: Integers, comparison: Comparison, settings: Settings
) -> Inference:
    arms = Comparison(_take(comparison.control, rows), _take(comparison.treatment, rows))
    return method(arms, _take(settings, rows))


def _unadjusted(inference: Inference) -> Columns:
    return {
        "effect_lower": inference.effect_bounds.lower,
        "effect_upper": inference.effect_bounds.upper,
        "lift_lower": inference.lift_bounds.lower,
        "lift_upper": inference.lift_bounds.upper,
        "statistic": inference.statistic,
        "p_value": inference.p_value,
        "p_value_min": inference.p_value_min,
    }


def _corrected(inference: Inference, levels: Floats, is_significant: Flags) -> Columns:
    bounds: Interval = inference.effect_bounds
    if inference.effect_bounds_at is not None:
        bounds = inference.effect_bounds_at(levels)
    columns = {"effect_lower_adjusted": bounds.lower, "effect_upper_adjusted": bounds.upper}
    if inference.direction is not None:
        columns["direction"] = inference.direction
    elif inference.side is not None:
        stops = is_significant & (inference.side != 0)
        columns["direction"] = final_direction(inference.side, stops)
    return columns


def _write(columns: Columns, block: Block, values: Columns) -> None:
    for name, value in values.items():
        block.write(columns[name], value)


def _take(record: Record, rows: Integers) -> Record:
    return type(record)(*(getattr(record, field.name)[rows] for field in fields(record)))


def _read_arm(table: pa.Table, prefix: str) -> Arm:
    return Arm(*(to_floats(table[prefix + field.name]) for field in fields(Arm)))


def _read_settings(table: pa.Table, **computed: Floats | Flags) -> Settings:
    special: dict[str, Callable[[pa.ChunkedArray], Any]] = {
        "variance_guard": to_flags,
        "is_partial": to_flags,
        "is_last_look": to_flags,
        "is_non_negative": to_flags,
        "allocation": to_texts,
        "spending": to_texts,
    }
    readers = {field.name: to_floats for field in fields(Settings)} | special
    values: dict[str, Any] = {
        field.name: readers[field.name](table[field.name])
        if field.name in table.column_names
        else np.full(len(table), field.default)
        for field in fields(Settings)
        if field.name not in computed
    }
    return Settings(**values | computed)


def _equals(column: pa.ChunkedArray, text: str) -> Flags:
    codes, labels = to_codes(column)
    return np.asarray(labels == text)[codes]
