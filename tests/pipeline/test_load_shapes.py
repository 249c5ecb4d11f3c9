"""Bursts and years take roads of their own. Each must give the literal moments, and be taken."""

import json
import random

import pytest

from tests.support import literal_moments, random_shop, wide_shop
from tests.support.compare import assert_same_rows
from tests.support.engines import DuckDB
from tests.support.project import ENGINE, Project
from tests.support.random_shop import AS_OF, DAY, HOUR, PLAIN_METRICS, RICH_METRICS, START, event

VISITS = {"event_name": "visit", "aggregation": "count"}
BY_ID = {metric["metric_id"]: metric for metric in RICH_METRICS}


def check(project, experiments, metrics, exposures, events, segments=()):
    expected = literal_moments.moments(
        experiments, metrics, exposures, events, project.as_of, segments
    )
    assert_same_rows(project.rows("seqab_moments"), list(expected))


@pytest.mark.skipif(ENGINE is not DuckDB, reason="other engines always add events up first")
def test_events_in_bursts(tmp_path):
    rng = random.Random(5)
    exposures, events = random_shop.generate(seed=5, units=120)
    events = [
        row | {"event_at": row["event_at"] + rng.choice([0, rng.random() / 20]) * HOUR}
        for row in events
        for _ in range(rng.randint(3, 9))
    ]
    # More plain streams than there are lanes, of every aggregation, beside those that get none.
    metrics = [
        *PLAIN_METRICS,
        *RICH_METRICS[1:],
        *(VISITS | {"metric_id": f"after_{n}", "delay_hours": n, "cap": 9 * n} for n in (1, 2, 3)),
        {"metric_id": "top", "event_name": "order", "aggregation": "max", "window_hours": 30},
        VISITS | {"metric_id": "busy", "quantile": 0.7, "window_hours": 50},
        VISITS | {"metric_id": "often", "at_least": 8, "window_hours": 99},
        VISITS | {"metric_id": "days", "aggregation": "active_days"},
        wide_shop.BY_ID["prices"],
    ]
    experiments = random_shop.EXPERIMENTS
    project = Project(tmp_path, as_of=AS_OF, seqab_segments=["country"])
    project.load(experiments=experiments, metrics=metrics, exposures=exposures, events=events)
    project.run("seqab_moments")

    check(project, experiments, metrics, exposures, events, ["country"])
    roads = {(row["path"], row["only_counts"]) for row in project.rows("seqab_int_windows")}
    assert roads >= {("bursts", True), ("bursts", False), ("totals", True), ("totals", False)}
    assert "counts" not in dict(roads)


@pytest.mark.skipif(ENGINE is not DuckDB, reason="only DuckDB has lanes")
def test_bursts_are_filtered_by_name_only_if_that_drops_many(tmp_path):
    exposures, events = random_shop.generate(seed=7, units=60)
    visits = [row for row in events if row["event_name"] == "visit"]
    unread = [row | {"event_name": "scroll"} for row in visits]
    metrics, experiments = [VISITS | {"metric_id": "visits"}], random_shop.EXPERIMENTS
    project = Project(tmp_path, as_of=AS_OF)
    for events, is_filtered in ((9 * visits + unread, False), (visits + 9 * unread, True)):
        project.load(experiments=experiments, metrics=metrics, exposures=exposures, events=events)
        moves = project.run("seqab_moments")["seqab_int_moves"]
        check(project, experiments, metrics, exposures, events)
        assert {row["path"] for row in project.rows("seqab_int_windows")} == {"bursts"}
        assert ("event_name in ('visit')" in moves) == is_filtered


def years(has_ends):
    """Twelve units in thirty experiments, each of which takes units for three days."""
    rng, experiments, exposures = random.Random(6), [], []
    for number in range(30):
        start = START + 4 * number * DAY
        name = {"experiment_id": f"test_{number}"}
        ends = {"ended_at": start + 3 * DAY + 5 * HOUR} if has_ends else {}
        experiments.append(name | {"control_arm": "a", "look_every": "week"} | ends)
        exposures += [
            name | {"unit_id": unit, "arm": "ab"[unit % 2], "exposed_at": start + hours * HOUR}
            for unit in range(12)
            for hours in [rng.randrange(72)]
        ]
    # Whole hours put many events on the very edges of spans.
    events = [
        event(rng.randrange(12), name, START + rng.randrange(-99, 3100) * HOUR, rng.random())
        for name in ("order", "visit")
        for _ in range(2500)
    ]
    days = [row | {"event_at": row["event_at"].replace(hour=0)} for row in events[2500:]]
    return experiments, exposures, events[:2500] + [row | {"is_day": True} for row in days]


WINDOWED = [BY_ID[name] for name in ("retained", "adjusted", "adjusted_basket")]
WINDOWED += [VISITS | {"metric_id": "then", "after_metric": "adjusted", "window_hours": 100}]


def load(project, experiments, metrics, exposures, events):
    """Only the literal recomputation is told which events are days. seqab must guess it."""
    rows = [{name: row[name] for name in row if name != "is_day"} for row in events]
    project.load(experiments=experiments, metrics=metrics, exposures=exposures, events=rows)


def pairs_met(project, moves):
    """The most rows that any join of DuckDB's pass over the events gives."""
    plan = project.engine.execute(f"explain (analyze, format json) {moves}")[0][1]

    def sizes(node):
        if isinstance(node, dict):
            if "unit_id = unit_id" in str(node.get("extra_info", {}).get("Conditions")):
                yield node["intermediate_rows"]
            node = list(node.values())
        for child in node if isinstance(node, list) else ():
            yield from sizes(child)

    return max(sizes(json.loads(plan)))


@pytest.mark.portable
@pytest.mark.parametrize("has_ends", [True] if ENGINE.name == "spark" else [True, False])
def test_an_event_meets_only_the_experiments_that_can_count_it(tmp_path, has_ends):
    experiments, exposures, events = years(has_ends)
    metrics = WINDOWED + ([BY_ID["visits"], PLAIN_METRICS[0]] if has_ends else [])
    project = Project(tmp_path, as_of=START + 125 * DAY)
    load(project, experiments, metrics, exposures, events)
    moves = project.run("seqab_moments")["seqab_int_moves"]

    check(project, experiments, metrics, exposures, events)
    assert "= units.block" in moves
    if ENGINE is DuckDB:
        # A span lasts 11 days at most, so it overlaps those of 3 of the 30 experiments.
        assert pairs_met(project, moves) < 4 * len(events)


@pytest.mark.slow
def test_an_incremental_run_leaves_out_units_whose_windows_have_closed(tmp_path):
    experiments, exposures, events = years(has_ends=False)
    project = Project(tmp_path, seqab_incremental=True)
    load(project, experiments, WINDOWED, exposures, events)
    for day in (119.2, 121.5, 125):
        project.as_of = START + day * DAY
        compiled = project.run_dbt("seqab_state_ledger")
        check(project, experiments, WINDOWED, exposures, events)
    assert "unit_groups.events_from_us" in compiled["seqab_int_steps"]
