"""A fast wrong answer is worth nothing, so every contender's last look is checked against ours."""

import math
from collections.abc import Sequence
from typing import Any

from benchmarks.project import Project

LAST_MOMENTS = """
    select experiment_id, metric_id, arm, units, mean, variance from seqab_moments
    where segment = 'all' qualify look_at = max(look_at) over (partition by experiment_id)
"""
RICH_MOMENTS = """
    select experiment_id, segment_value, arm, metric_id, units, mean, variance,
        covariate_mean, covariate_variance, covariance
    from seqab_moments qualify look_at = max(look_at) over (partition by experiment_id)
"""
EFFECTS = "select experiment_id, metric_id, effect from seqab_results where segment = 'all'"
ALL_MOMENTS = """
    select experiment_id, metric_id, arm, look_at::varchar, units, mean, variance from seqab_moments
"""


def check_same(who: str, ours: Sequence[Sequence[Any]], theirs: Sequence[Sequence[Any]]) -> None:
    if not ours or len(ours) != len(theirs):
        raise AssertionError(f"{who} gives {len(theirs)} rows, and seqab {len(ours)}")
    for our_row, their_row in zip(sorted(map(list, ours)), sorted(map(list, theirs)), strict=True):
        if not all(map(_is_close, our_row, their_row)):
            raise AssertionError(f"{who} gives {their_row}, and seqab {our_row}")


def check_projects(who: str, ours: Project, theirs: Project) -> None:
    check_same(who, ours.query(ALL_MOMENTS), theirs.query(ALL_MOMENTS))


def _is_close(a: Any, b: Any) -> bool:
    if isinstance(a, float) and isinstance(b, float):
        return math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-12)
    return bool(a == b)
