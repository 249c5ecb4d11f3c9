"""The var seqab_sources: how a source is named, what stops a run, and how often it is read."""

import pytest

from tests.support import random_shop, wide_shop
from tests.support.project import Project
from tests.support.random_shop import AS_OF, DAY, HOUR, START

UNITS = range(200)
ROWS = "select unit_id, event_at, 2 as amount from {{ source('raw', 'orders') }}"
SPELLINGS = {
    "braces": "{{ ref('paid') }}",
    "call": "ref('paid')",
    "bare": "paid",
    "ephemeral": "ref('inlined')",
}


def small_project(folder, metrics):
    exposures = [
        {"experiment_id": "e", "unit_id": unit, "arm": "a", "exposed_at": START + 12 * HOUR}
        for unit in UNITS
    ]
    project = Project(folder).load(
        experiments=[{"experiment_id": "e", "control_arm": "a"}],
        metrics=metrics,
        exposures=exposures,
    )
    return project.load_sources(orders=([{"unit_id": 1, "event_at": START + DAY}], {}))


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    metrics = [
        {"metric_id": name, "source": name.upper(), "aggregation": "sum", "value_column": "amount"}
        for name in SPELLINGS
    ]
    metrics += [
        {"metric_id": "rare", "source": "daily", "filter": "unit_id < 5"},
        {"metric_id": "batch", "source": "timed", "filter": "unit_id > 0"},
        {"metric_id": "text_ids", "source": "texts", "aggregation": "count"},
    ]
    project = small_project(tmp_path_factory.mktemp("sources"), metrics)
    midnights = [{"unit_id": unit, "event_at": START} for unit in UNITS]
    ids = ["7", "007", "7.0", "x", "9" * 19, "9" * 40, None]
    project.load_sources(
        daily=(midnights, {}),
        timed=([*midnights, {"unit_id": 0, "event_at": START + HOUR}], {}),
        texts=([{"unit_id": id_, "event_at": START + DAY} for id_ in ids], {}),
    )
    ephemeral = "{{ config(materialized='ephemeral') }} "
    project.write("models/paid.sql", ROWS)
    project.write("models/inlined.sql", ephemeral + ROWS)
    project.write("models/listed.sql", ephemeral + "select * from {{ source('raw', 'metrics') }}")
    project.vars["seqab_metrics"] = "listed"
    project.vars["seqab_sources"] |= {name: {"from": text} for name, text in SPELLINGS.items()}
    project.dbt("compile")
    project.dbt("run")
    return project


def total(project, metric):
    row = max(project.rows("seqab_moments", metric_id=metric), key=lambda row: row["look_at"])
    return round(row["mean"] * row["units"], 9)


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_way_to_name_a_source(project, name):
    assert total(project, name) == 2


def test_days_are_guessed_from_the_whole_source_whatever_the_filter(project):
    assert (total(project, "rare"), total(project, "batch")) == (5, 0)
    warning = project.row("seqab_diagnostics", code="times_read_as_days")
    assert 'All 200 rows of source "daily"' in warning["message"]


def test_a_text_id_matches_an_integer_only_if_it_spells_it(project):
    assert total(project, "text_ids") == 1
    warning = project.row("seqab_diagnostics", code="unusable_events")
    assert warning["message"].startswith('1 rows of source "texts" are left out')


def test_an_empty_run_works(project):
    project.dbt("run", "--empty", "--target", "dev")
    assert project.engine.execute("select count(*) from dev.seqab_moments") == [(0,)]


@pytest.mark.parametrize(
    ("sources", "words"),
    [
        (["orders"], "Use a mapping"),
        ({"orders": {"unit_id": "id"}}, 'needs a "from"'),
        ({"seqab_events": {"from": "raw.orders"}}, "is taken"),
        ({"orders": {"from": "raw.orders", "event_time": "x"}}, 'The nearest is "event_at"'),
        ({"orders": {"from": "raw.order"}}, "seqab_sources.orders points at raw.order, which"),
        ({"orders": {"from": "raw.orders", "unit_id": "id"}}, "has no column id"),
        ({"orders": {"from": "raw.orders", "partition_column": "unit_id"}}, "of type DATE"),
    ],
)
@pytest.mark.slow
def test_a_broken_source_stops_the_run_with_its_fix(tmp_path, sources, words):
    project = small_project(tmp_path, [{"metric_id": "bought", "source": "orders"}])
    project.vars["seqab_sources"] = sources
    done = project.dbt("run", "--select", "+seqab_stg_events", check=False)
    assert done.returncode == 1
    assert words in " ".join(done.stdout.split())


def scans(folder, metrics):
    """How often the query plans of a run read each source."""
    exposures, events = random_shop.generate(seed=1, units=30)
    project = Project(folder, as_of=AS_OF)
    project.load(
        experiments=wide_shop.EXPERIMENTS, metrics=metrics, exposures=exposures, events=events
    )
    wide_shop.load(project, wide_shop.generate(seed=1, units=30))
    compiled = project.run("seqab_moments")
    # A view reads nothing until a table is built from it.
    tables = {name for (name,) in project.engine.execute("select table_name from duckdb_tables()")}
    plans = " ".join(
        project.engine.execute(f"explain (format json) {sql}")[0][1]
        for name, sql in compiled.items()
        if name in tables
    )
    return {name: plans.count(f'raw.{name}"') for name in ("orders", "visits", "emails")}


@pytest.mark.slow
def test_more_metrics_need_no_more_scans(tmp_path):
    # One metric for each way in which events are added up.
    few = [wide_shop.BY_ID[name] for name in ("emailed", "pages", "revenue", "after_email")]
    before, after = scans(tmp_path / "few", few), scans(tmp_path / "all", wide_shop.METRICS)
    assert before["orders"] > 0
    assert max(after.values()) <= max(before.values()) <= 5
