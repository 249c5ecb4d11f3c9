"""The SQL of docs/recipes.md, run through dbt. Expected values are worked out from the inputs."""

import re
from datetime import UTC, date, datetime, timedelta
from statistics import fmean, variance

import pytest
import yaml

from tests.support.command import code_blocks
from tests.support.compare import assert_same_rows
from tests.support.project import Project, to_arrow

pytestmark = pytest.mark.slow

BLOCKS = code_blocks("docs/recipes.md", "sql")
RECIPES = {re.match(r"-- (\w+/\w+)\.sql\n", block)[1]: block for block in BLOCKS}
MODELS = [name.removeprefix("models/") for name in RECIPES if name.startswith("models/")]


def load_sources(project, **tables):
    """Source tables that no var points at."""
    for name, data in tables.items():
        project.engine.load(name, to_arrow(data))
        project.sources.add(name)


def set_input(project, name, *relations):
    selects = (f"select * from {{{{ {relation} }}}}" for relation in relations)
    project.write(f"models/all_{name}.sql", " union all by name ".join(selects))
    project.vars[f"seqab_{name}"] = f"{{{{ ref('all_{name}') }}}}"


def table(columns, *rows):
    return [dict(zip(columns.split(), row, strict=True)) for row in rows]


def at(hour):
    return datetime(2026, 3, 1) + timedelta(hours=hour)


def ga4(unit, name, hour, **params):
    empty = dict.fromkeys(["string_value", "int_value", "float_value", "double_value"])
    return {
        "user_pseudo_id": unit,
        "event_name": name,
        "event_timestamp": int(at(hour).replace(tzinfo=UTC).timestamp()) * 10**6,
        "event_params": [{"key": key, "value": empty | value} for key, value in params.items()],
    }


def impression(unit, arm):
    params = {"variant_id": {"string_value": arm}, "experiment_id": {"string_value": "ga4"}}
    return ga4(unit, "experiment_impression", 20, **params)


def exposed(experiment, hour, **arms):
    rows = ((experiment, unit, arm, at(hour)) for arm, units in arms.items() for unit in units)
    return table("experiment_id unit_id arm exposed_at", *rows)


MONTH = 30 * 24
CROWD = {arm: [f"{arm}{number}" for number in range(200)] for arm in "ab"}
SOURCES = {
    "daily_counts": table(
        "experiment_id metric_id arm day new_units conversions",
        ("daily", "signup", "a", date(2026, 3, 1), 200, 20),
        ("daily", "signup", "a", date(2026, 3, 2), 90, None),
        ("daily", "signup", "a", date(2026, 3, 3), 100, 16),
        ("daily", "signup", "b", date(2026, 3, 1), 150, 25),
        ("daily", "signup", "b", date(2026, 3, 1), 60, 5),
        ("daily", "signup", "b", date(2026, 3, 2), 120, 11),
    ),
    "assignments": [
        *exposed("accounts", 1, a=["acme", "bolt", "idle"], b=["core", "dash"]),
        *exposed("holdout", -2 * MONTH, a=["11", "12"], b=["13", "14"]),
        *(row for name in ("harm", "ended", "no_guardrail") for row in exposed(name, 1, **CROWD)),
    ],
    "activity": table(
        "unit_id event_name event_at event_value",
        *[("11", "order", at(23 - MONTH), 100.0), ("11", "order", at(24 - MONTH), 8.0)],
        *[("12", "order", at(-MONTH), 200.0), ("13", "order", at(3), 6.0)],
        *[("14", "order", at(5), 2.0), ("14", "order", at(-40 * 24), 300.0)],
        *[(unit, "stay", at(2), None) for unit in CROWD["a"][:150] + CROWD["b"][:50]],
    ),
    "ga4": [
        *[impression(f"g{unit}", arm) for unit, arm in enumerate("aabb")],
        ga4("g0", "order", 19, value={"int_value": 500}),
        ga4("g0", "order", 21, items={"int_value": 9}, value={"int_value": 12}),
        ga4("g1", "page_view", 21),
        ga4("g2", "order", 22, value={"double_value": 3.25}),
        ga4("g3", "order", 23, value={"float_value": 1.5}),
    ],
    "seats": table(
        "account_id user_id",
        *[("acme", 1), ("acme", 2), ("acme", 3), ("bolt", 4), ("idle", 5)],
        *[("core", 6), ("dash", 7), ("dash", 8)],
    ),
    "usage": table(
        "user_id used_at minutes",
        *[(1, at(2), 10.0), (1, at(3), 20.0), (2, at(3), 30.0), (3, at(0.5), 99.0)],
        *[(4, at(2), 6.0), (6, at(2), 5.0), (7, at(2), 7.0), (8, at(4), 9.0)],
    ),
    "plain_metrics": table(
        "metric_id aggregation", ("order", "sum"), ("signup", None), ("stay", None)
    ),
}
MEASURED = table(
    "experiment_id metric_id role",
    *[("daily", "signup", None), ("ga4", "order", None), ("holdout", "order", None)],
    *[("accounts", "minutes_per_user", None), ("no_guardrail", "stay", "primary")],
    *[("harm", "stay", "guardrail"), ("ended", "stay", "guardrail")],
)
SETTINGS = {
    "accounts": {"unit_type": "account"},
    "holdout": {"ended_at": at(24)},
    "ended": {"ended_at": at(24)},
}
# Each unit's value at the last look, in arms a and b.
UNIT_VALUES = {"ga4": ([12, 0], [3.25, 1.5]), "holdout": ([8, 0], [6, 2])}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    names = [row["experiment_id"] for row in MEASURED]
    project = Project(tmp_path_factory.mktemp("recipes")).load(
        experiments=[{"experiment_id": x, "control_arm": "a"} | SETTINGS.get(x, {}) for x in names],
        experiment_metrics=MEASURED,
    )
    project.write("models/experiments.sql", "select * from {{ source('raw', 'experiments') }}")
    load_sources(project, **SOURCES)
    for block in code_blocks("docs/recipes.md", "yaml"):
        project.vars |= yaml.safe_load(block)["vars"]
    for name, sql in RECIPES.items():
        project.write(f"{name}.sql", sql)
    for kind, others in [
        ("summaries", []),
        ("exclusions", []),
        ("metrics", ["source('raw', 'plain_metrics')"]),
        ("events", ["source('raw', 'activity')"]),
        ("exposures", ["source('raw', 'assignments')"]),
    ]:
        recipes = [f"ref('{name}')" for name in MODELS if name.endswith(kind)]
        set_input(project, kind, *recipes, *others)
    project.dbt("build", "--exclude", "resource_type:test")
    return project


def moments(arm, look_at, values):
    found = {"units": len(values), "mean": fmean(values), "variance": float(variance(values))}
    return {"arm": arm, "look_at": look_at} | found


def test_daily_counts_give_the_moments_of_units_at_the_end_of_each_day(project):
    totals = {"a": [(200, 20), (200, 20), (300, 36)], "b": [(210, 30), (330, 41), (330, 41)]}
    expected = [
        moments(arm, datetime(2026, 3, day), [1] * conversions + [0] * (units - conversions))
        for arm, looks in totals.items()
        for day, (units, conversions) in enumerate(looks, start=2)
    ]
    found = project.rows("seqab_moments", experiment_id="daily")
    assert_same_rows(found, expected, key=("arm", "look_at"))


@pytest.mark.parametrize("experiment", UNIT_VALUES)
def test_recipe_gives_each_unit_its_value(project, experiment):
    arms = zip("ab", UNIT_VALUES[experiment], strict=True)
    expected = [moments(arm, at(24), values) for arm, values in arms]
    found = project.rows("seqab_moments", experiment_id=experiment, look_at=at(24))
    assert_same_rows(found, expected, key=("arm", "look_at"))


def test_a_metric_per_user_varies_by_account(project):
    # Each account's minutes and active users.
    for arm, accounts in {"a": [(60, 2), (6, 1), (0, 0)], "b": [(5, 1), (16, 2)]}.items():
        minutes, users = map(fmean, zip(*accounts, strict=True))
        spread = variance((x - minutes / users * y) / users for x, y in accounts)
        row = project.row("seqab_moments", experiment_id="accounts", arm=arm)
        expected = (len(accounts), minutes / users, spread)
        assert (row["units"], row["mean"], row["variance"]) == pytest.approx(expected)


def test_the_log_keeps_a_changed_decision_and_the_alert_names_only_live_harm(project):
    assert {row["verdict"] for row in project.rows("seqab_results", metric_id="stay")} == {"worse"}
    project.engine.execute("""
        update seqab_decisions
        set summary = 'Later.', decision = if(experiment_id = 'ended', 'review', decision)
    """)
    done = project.dbt("test", "--select", "guardrails_hold", check=False)
    assert done.returncode == 1
    assert "FAIL 1 guardrails_hold" in done.stdout

    project.dbt("snapshot")
    log = project.rows("decision_log")
    assert len(log) == len(MEASURED) + 1
    assert {
        (row["decision"], row["summary"] == "Later.", row["dbt_valid_to"] is None)
        for row in log
        if row["experiment_id"] == "ended"
    } == {("roll_back", False, False), ("review", True, True)}
