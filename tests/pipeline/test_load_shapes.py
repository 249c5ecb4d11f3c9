"""Bursts, years, and many segments or filters. Each must give the literal moments, cheaply."""

import json
import random

import pytest

from tests.support import literal_moments, random_shop, wide_shop
from tests.support.compare import assert_same_rows
from tests.support.engines import DuckDB
from tests.support.project import ENGINE, IS_CLUSTER, Project
from tests.support.random_shop import AS_OF, DAY, HOUR, PLAIN_METRICS, RICH_METRICS, START, event

VISITS = {"event_name": "visit", "aggregation": "count"}
BY_ID = {metric["metric_id"]: metric for metric in RICH_METRICS}


def check(project, experiments, metrics, exposures, events, segments=()):
    expected = literal_moments.moments(
        experiments, metrics, exposures, events, project.as_of, segments
    )
    assert_same_rows(project.rows("seqab_moments"), list(expected))


def roads(project):
    streams = project.rows("seqab_int_streams")
    return {(row["has_row_per_event"], row["only_counts"]) for row in streams}


@pytest.mark.portable
@pytest.mark.skipif(ENGINE.name not in ("duckdb", "trino"), reason="the others have only one road")
def test_events_in_bursts(tmp_path):
    rng = random.Random(5)
    exposures, events = random_shop.generate(seed=5, units=120)
    events = [
        row | {"event_at": row["event_at"] + rng.choice([0, rng.random() / 20]) * HOUR}
        for row in events
        for _ in range(rng.randint(3, 9))
    ]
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
    assert roads(project) == {(False, True), (False, False)}


@pytest.mark.skipif(ENGINE is not DuckDB, reason="only DuckDB has fast paths")
def test_only_bursts_are_added_up_before_they_are_sorted(tmp_path):
    exposures, events = random_shop.generate(seed=7, units=60)
    visits = [row for row in events if row["event_name"] == "visit"]
    unread = [row | {"event_name": "scroll"} for row in visits]
    metrics, experiments = [VISITS | {"metric_id": "visits"}], random_shop.EXPERIMENTS
    project = Project(tmp_path, as_of=AS_OF)
    for events in (9 * visits + unread, visits + 9 * unread, visits):
        project.load(experiments=experiments, metrics=metrics, exposures=exposures, events=events)
        project.run("seqab_moments")
        check(project, experiments, metrics, exposures, events)
        assert roads(project) == {(events is visits, True)}


def test_segments_add_to_the_moves_and_do_not_multiply_them(tmp_path):
    rng, segments = random.Random(8), [f"trait_{number}" for number in range(8)]
    exposures, events = random_shop.generate(seed=8, units=150)
    exposures = [row | {name: rng.choice("xy") for name in segments} for row in exposures]
    metrics = [*PLAIN_METRICS, BY_ID["adjusted"], wide_shop.BY_ID["prices"] | {"quantile": 0.8}]
    experiments = random_shop.EXPERIMENTS[2:3]
    project = Project(tmp_path, as_of=AS_OF, seqab_segments=segments)
    project.load(experiments=experiments, metrics=metrics, exposures=exposures, events=events)
    project.run("seqab_moments")

    check(project, experiments, metrics, exposures, events, segments)
    slices = project.rows("seqab_int_slices")
    assert len({row["group_key"] for row in slices}) > 80
    assert len({row["slice_key"] for row in slices}) == 2 * 8 * 2


def test_a_row_is_staged_only_for_the_filters_that_it_passes(tmp_path):
    exposures, events = random_shop.generate(seed=9, units=60)
    rows = [
        row | {"source": "pages", "event_name": None, "page": n % 70}
        for n, row in enumerate(events)
    ]
    metrics = [
        {"metric_id": f"page_{n}", "source": "pages", "aggregation": "count"}
        | {"filter": wide_shop.Filter(f"page = {n}", lambda row, n=n: row["page"] == n)}
        for n in range(70)
    ]
    experiments = random_shop.EXPERIMENTS[2:3]
    project = Project(tmp_path, as_of=AS_OF).load_sources(pages=(rows, {}))
    project.load(experiments=experiments, metrics=metrics, exposures=exposures)
    project.run("seqab_moments")

    check(project, experiments, metrics, exposures, rows)
    # Once for its metric, and once for the checks.
    assert len(project.rows("seqab_stg_events")) == 2 * len(rows)


@pytest.mark.portable
def test_counts_share_the_stream_of_a_sum_of_the_same_rows(tmp_path):
    exposures, events = random_shop.generate(seed=10, units=80)
    rows = [
        row | {"source": "pages", "event_name": None, "page": n % 2} for n, row in enumerate(events)
    ]
    # Rows with no value count all the same.
    assert any(row["event_value"] is None for row in rows)
    first = {"filter": wide_shop.Filter("page = 0", lambda row: row["page"] == 0)}
    second = {"filter": wide_shop.Filter("page = 1", lambda row: row["page"] == 1)}
    metrics = [
        {"metric_id": name, "source": "pages", "aggregation": aggregation} | more
        for name, aggregation, more in [
            ("spent", "sum", first),
            ("bought", "conversion", first),
            ("orders", "count", first),
            ("others", "count", second),
            ("all", "count", {}),
        ]
    ]
    experiments = random_shop.EXPERIMENTS[2:3]
    project = Project(tmp_path, as_of=AS_OF).load_sources(pages=(rows, {}))
    project.load(experiments=experiments, metrics=metrics, exposures=exposures)
    project.run("seqab_moments")

    check(project, experiments, metrics, exposures, rows)
    keys = {row["metric_id"]: row["stream_key"] for row in project.rows("seqab_int_streams")}
    assert keys["spent"] == keys["bought"] == keys["orders"]
    assert len(set(keys.values())) == 3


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


def pairs_met(project):
    """The most rows that any join gives in one of DuckDB's passes, each for one kind of stream."""
    kind = "only_counts, has_distinct, is_per_event, in_funnel"
    explain = "explain (analyze, format json) from seqab_int_matched where "
    plans = [
        project.engine.execute(
            explain + " and ".join(map("{} = {}".format, kind.split(", "), values))
        )[0][1]
        for values in project.engine.execute(f"select distinct {kind} from seqab_int_windows")
    ]

    def sizes(node):
        if isinstance(node, dict):
            if "unit_id = unit_id" in str(node.get("extra_info", {}).get("Conditions")):
                yield node["intermediate_rows"]
            node = list(node.values())
        for child in node if isinstance(node, list) else ():
            yield from sizes(child)

    return max(size for plan in plans for size in sizes(json.loads(plan)))


@pytest.mark.portable
@pytest.mark.parametrize("has_ends", [True] if IS_CLUSTER else [True, False])
def test_an_event_meets_only_the_experiments_that_can_count_it(tmp_path, has_ends):
    experiments, exposures, events = years(has_ends)
    metrics = WINDOWED + ([BY_ID["visits"], PLAIN_METRICS[0]] if has_ends else [])
    project = Project(tmp_path, as_of=START + 125 * DAY)
    load(project, experiments, metrics, exposures, events)
    compiled = project.run("seqab_moments")

    check(project, experiments, metrics, exposures, events)
    assert "= spans.block" in compiled["seqab_int_matched"]
    if ENGINE is DuckDB:
        # A span lasts 11 days at most, so it overlaps those of 3 of the 30 experiments.
        assert pairs_met(project) < 4 * len(events)


@pytest.mark.slow
def test_an_incremental_run_leaves_out_units_whose_windows_have_closed(tmp_path):
    experiments, exposures, events = years(has_ends=False)
    project = Project(tmp_path, seqab_incremental=True)
    load(project, experiments, WINDOWED, exposures, events)
    for day in (119.2, 121.5, 125):
        project.as_of = START + day * DAY
        project.run_dbt("seqab_state_ledger")
        check(project, experiments, WINDOWED, exposures, events)
    matched = {row["stream_key"] for row in project.rows("seqab_int_matched")}
    streams = [row for row in project.rows("seqab_int_streams") if row["stream_key"] in matched]
    assert 0 < len({row["experiment_id"] for row in streams}) < 6
