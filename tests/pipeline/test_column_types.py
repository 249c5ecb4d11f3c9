"""DuckDB's types that the warehouses lack: times of other precisions, and structs."""

from datetime import date, datetime

import pytest

from tests.support.project import ENGINE, Project

pytestmark = pytest.mark.skipif(ENGINE.name != "duckdb", reason="These are DuckDB's own types")

TIMES = [
    "timestamp_s",
    "timestamp_ms",
    "timestamp",
    "timestamp_ns",
    "timestamptz",
    "timestamptz_ns",
]


def time(text, kind):
    return f"cast('{text}{'+00' if 'tz' in kind else ''}' as {kind})"


def project_of(folder, kind, **variables):
    """Of 4 units, 2 order after their exposure. Every other type is a source beside this one's."""
    project = Project(folder, **variables)
    metrics = [{"metric_id": "order"}, {"metric_id": "summed"}] + [
        {"metric_id": other, "source": other, "filter": "event_at >= '2026-03-03'"}
        for other in TIMES
    ]
    project.load(
        metrics=metrics,
        experiments=[{"id": 0}],
        exposures=[{"id": 0}],
        events=[{"id": 0}],
        summaries=[{"id": 0}],
    )
    project.load_sources(**dict.fromkeys(TIMES, ([{"id": 0}], {})))

    def orders(kind):
        times = [time(f"2026-03-0{day} 10:00:00", kind) for day in (2, 3, 4)]
        return f"""
            select range as unit_id, 'order' as event_name, [{", ".join(times)}][range] as event_at
            from range(1, 4)
        """

    start, end, look = (time(f"2026-03-{x}:00:00", kind) for x in ("03 09", "04 10", "05 00"))
    tables = {other: orders(other) for other in TIMES} | {
        "events": orders(kind),
        "exposures": f"""
            select experiment_id, range as unit_id, 'a' as arm, {start} as exposed_at
            from range(4), (values ('open'), ('timed')) as names (experiment_id)
        """,
        "experiments": f"""
            select *, 'a' as control_arm
            from (values ('open', null, null), ('summed', null, null), ('timed', {start}, {end}))
                as experiments (experiment_id, started_at, ended_at)
        """,
        "summaries": f"""
            select 'summed' as experiment_id, 'summed' as metric_id, 'a' as arm,
                {look} as look_at, 4 as units, 0.5 as mean, 1 as variance
        """,
    }
    for name, query in tables.items():
        project.engine.execute(f"create or replace table raw.{name} as {query}")
    return project


def check(project):
    rows = project.rows("seqab_moments", look_at=datetime(2026, 3, 5))
    means = {(row["experiment_id"], row["metric_id"]): row["mean"] for row in rows if row["mean"]}
    assert means == {("summed", "summed"): 0.5} | {
        (experiment, metric): mean
        for experiment, mean in {"open": 0.5, "timed": 0.25}.items()
        for metric in ["order", *TIMES]
    }


@pytest.mark.parametrize("kind", ["timestamp_s", "timestamp_ns", "timestamptz_ns"])
def test_every_type_of_time_works_in_every_time_column(tmp_path, kind):
    project = project_of(tmp_path, kind)
    project.run("seqab_moments")
    check(project)


@pytest.mark.slow
def test_nanoseconds_go_through_dbt_and_its_state(tmp_path):
    project = project_of(tmp_path, "timestamptz_ns", seqab_incremental=True)
    for project.as_of in ("2026-03-08", "2026-03-09"):
        project.dbt("run")
        check(project)


@pytest.mark.parametrize("run", ["run", pytest.param("run_dbt", marks=pytest.mark.slow)])
def test_a_struct_is_named_as_the_cause(tmp_path, run):
    distinct = {"event_name": "order", "aggregation": "count_distinct"}
    settings = {
        "whole": distinct | {"value_column": "item"},
        "field": distinct | {"value_column": "item.id"},
        "filtered": {"event_name": "order", "filter": "item is not null"},
        "listed": distinct | {"value_column": "times"},
    }
    day = date(2026, 3, 3)
    event = {"unit_id": 1, "event_name": "order", "event_at": day}
    project = Project(tmp_path).load(
        experiments=[{"experiment_id": "e", "control_arm": "a"}],
        metrics=[{"metric_id": name} | columns for name, columns in settings.items()],
        exposures=[{"experiment_id": "e", "unit_id": 1, "arm": "a", "exposed_at": day}],
        events=[event | {"item": {"id": n}, "times": [datetime(2026, 3, n)]} for n in (1, 2, 2)],
    )
    getattr(project, run)("seqab_diagnostics")
    errors = project.rows("seqab_diagnostics", severity="error")
    assert {row["metric_id"] for row in errors} == {"whole", "field", "filtered"}
    assert all('column "item", which is a struct' in row["message"] for row in errors)
    assert project.row("seqab_moments")["mean"] == 2
