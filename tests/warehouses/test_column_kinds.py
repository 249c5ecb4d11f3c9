"""Types that a driver may misname, in a session whose zone is not UTC."""

import random
from datetime import UTC, datetime, timedelta

import pytest

from tests.support.project import Project

pytestmark = [pytest.mark.portable, pytest.mark.preview, pytest.mark.slow]


def test_instants_beside_times_with_no_zone_and_filters_on_typed_columns(tmp_path):
    """The experiment starts a minute before the exposures, and orders follow them by a minute."""
    exposure = {"experiment_id": "e", "exposed_at": datetime(2026, 3, 2, 9, 1, tzinfo=UTC)}
    order = {"event_name": "order", "event_at": datetime(2026, 3, 2, 9, 2)}
    project = Project(tmp_path, seqab_experiments="experiments").load(
        metrics=[
            {"metric_id": "order", "window_hours": 1},
            {"metric_id": "big", "event_name": "order", "filter": "is_paid and items > 2"},
        ],
        exposures=[exposure | {"unit_id": unit, "arm": "a"} for unit in range(8)],
        events=[order | {"unit_id": n, "is_paid": n % 2 == 0, "items": n} for n in range(8)],
    )
    project.write(
        "seeds/experiments.csv",
        "experiment_id,control_arm,started_at,ended_at\n"
        "e,a,2026-03-02 09:00:00,2026-03-02 09:03:00\n",
    )
    project.dbt("build", "--select", "+seqab_moments", "--exclude-resource-type", "test")
    found = {row["metric_id"]: (row["units"], row["mean"]) for row in project.rows("seqab_moments")}
    assert found == {"order": (8, 1), "big": (8, 0.25)}


def test_times_become_their_exact_microseconds(tmp_path):
    """From 1901 to 2286, where a double no longer holds them, and around whole seconds."""
    draw = random.Random(0)
    times_us = [draw.randrange(-2 * 10**15, 10**16) for _ in range(100)]
    times_us += [second * 10**6 + off for second in (-1, 0, 10**10) for off in (-1, 0, 1, 999)]
    times = [datetime(1970, 1, 1) + timedelta(microseconds=us) for us in times_us]
    project = Project(tmp_path).load(
        experiments=[{"experiment_id": "e", "control_arm": "a"}],
        metrics=[{"metric_id": "order"}],
        exposures=[
            {"experiment_id": "e", "unit_id": n, "arm": "a", "exposed_at": time.replace(tzinfo=UTC)}
            for n, time in enumerate(times)
        ],
        events=[
            {"unit_id": n, "event_name": "order", "event_at": time} for n, time in enumerate(times)
        ],
    )
    project.write(
        "models/times.sql",
        """{{ config(materialized='table') }}
        select unit_id, exposed_us, event_us
        from {{ ref('seqab_stg_exposures') }} as exposures
        inner join {{ ref('seqab_stg_events') }} as events using (unit_id)""",
    )
    project.dbt("run", "--select", "+times")
    found = {row["unit_id"]: (row["exposed_us"], row["event_us"]) for row in project.rows("times")}
    assert found == {n: (us, us) for n, us in enumerate(times_us)}
