"""Columns typed, named and spelt as people bring them give the result of clean input."""

from datetime import UTC, datetime, timedelta, timezone
from decimal import Decimal

import pyarrow as pa
import pytest

from tests.support import literal_history, literal_moments, random_shop
from tests.support.compare import assert_same_rows
from tests.support.project import Project, to_arrow
from tests.support.random_shop import AS_OF, START, event

pytestmark = pytest.mark.portable

NASTY = 'it\'s "{{ 1 + 1 }}" {% x %} \\ `%s` <script>=1+1; -- café 実験'
BIG_ID = 9_000_000_000_000_000_000
OFFSETS = [timezone(timedelta(hours=hours)) for hours in (0, -8, 5.5)]


def iso_text(time, style):
    local = time.replace(tzinfo=UTC).astimezone(OFFSETS[style % 3])
    return [time.isoformat(" "), time.isoformat() + "Z", local.isoformat(), f" {local} "][style % 4]


def test_untidy_input_gives_the_clean_result(tmp_path):
    exposures, events = random_shop.generate(seed=2, units=150)
    exposures = [
        row | {"experiment_id": NASTY, "arm": str("abc".index(row["arm"])), NASTY: row["country"]}
        for row in exposures
        if row["experiment_id"] == "daily"
    ]
    events = [row | {"event_name": NASTY + row["event_name"]} for row in events]
    experiments = [
        {
            "experiment_id": NASTY,
            "control_arm": "0",
            "min_units": 10,
            "started_at": START + timedelta(hours=6),
            "ended_at": START + timedelta(days=15),
        }
    ]
    metrics = [{"metric_id": NASTY, "event_name": NASTY + "order", "aggregation": "sum"}]
    moments = list(literal_moments.moments(experiments, metrics, exposures, events, AS_OF, [NASTY]))

    segment = 'it\'s "a" `b` \\ <i>; -- 実験'  # dbt renders vars, so this name holds no Jinja.
    project = Project(tmp_path, as_of="2026-03-19T05:30:00-08:00", seqab_segments=[segment.upper()])
    project.load(
        experiments=[
            {
                "Experiment_ID": f" {NASTY}\t",
                "CONTROL_ARM": "0",
                "Min_Units": " 10 ",
                "started_at": "2026-03-02T08:00+02:00",
                "ended_at": "2026-03-17",
                "correction": "BH",
                "variance_guard": "yes",
                "alpha": "",
            },
            {"Experiment_ID": "", "alpha": " "},
        ],
        metrics=[metrics[0] | {"aggregation": " Sum ", "higher_is_better": 1}],
        exposures=[
            {
                "EXPERIMENT_ID": row["experiment_id"],
                "Unit_Id": BIG_ID + row["unit_id"],
                "Arm": int(row["arm"]),
                "Exposed_At": row["exposed_at"].replace(tzinfo=UTC).astimezone(OFFSETS[1]),
                segment: row["country"],
                "user_agent": "extra",
            }
            for row in exposures
        ],
        events=[
            {
                "UNIT_ID": str(BIG_ID + row["unit_id"]),
                "EVENT_NAME": row["event_name"],
                "EVENT_AT": iso_text(row["event_at"], number),
                "EVENT_VALUE": Decimal(str(row["event_value"] or 0)),
            }
            for number, row in enumerate(events)
        ],
    )
    project.run()

    moments = [row | {"segment": row["segment"].replace(NASTY, segment.upper())} for row in moments]
    assert_same_rows(project.rows("seqab_moments"), moments)
    history = literal_history.history(experiments, metrics, moments)
    assert_same_rows(project.rows("seqab_history"), history)
    assert NASTY in project.row("seqab_decisions", arm="1")["summary"]
    assert not project.rows("seqab_diagnostics", severity="error")


def run_two_units_an_arm(folder, ids, events, metrics):
    exposures = [
        {
            "experiment_id": 7.0,
            "unit_id": unit,
            "arm": number >= 2,
            "exposed_at": datetime(2026, 3, 2, 15),
        }
        for number, unit in enumerate(ids)
    ]
    experiments = [{"experiment_id": "7", "control_arm": "false"}]
    project = Project(folder).load(
        experiments=experiments, metrics=metrics, exposures=exposures, events=events
    )
    project.run()
    rows = project.rows("seqab_results", experiment_id="7", arm="true")
    return {row["metric_id"]: (row["control_mean"], row["mean"]) for row in rows}


@pytest.mark.slow
def test_dates_count_the_exposure_day_and_text_ids_keep_their_zeros(tmp_path):
    days = {"007": [1, 2, 3], "07": [2, 2], "7": [1], "70": [3, 4]}
    events = [
        event(unit, "flag", datetime(2026, 3, day).date(), day != 3)
        for unit in days
        for day in days[unit]
    ]
    metrics = [
        {"metric_id": "flags", "event_name": "flag", "aggregation": "count"},
        {"metric_id": "true_flags", "event_name": "flag", "aggregation": "sum"},
        {"metric_id": "day_one", "event_name": "flag", "delay_hours": 24, "window_hours": 24},
    ]
    assert run_two_units_an_arm(tmp_path, list(days), events, metrics) == {
        "flags": (2, 1),
        "true_flags": (1.5, 0.5),
        "day_one": (0.5, 0.5),
    }


@pytest.mark.slow
def test_float_ids_match_integers_and_integer_sums_pass_2_to_the_31(tmp_path):
    largest, time = 2**31 - 1, datetime(2026, 3, 3)
    events = to_arrow([event(unit, "bytes", time, largest) for unit in (1, 1, 1, 3)])
    events = events.set_column(3, "event_value", events["event_value"].cast(pa.int32()))
    metrics = [{"metric_id": "bytes", "aggregation": "sum"}]
    means = run_two_units_an_arm(tmp_path, [1.0, 2.0, 3.0, 4.0], events, metrics)
    assert means == {"bytes": (1.5 * largest, 0.5 * largest)}
