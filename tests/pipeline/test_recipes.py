"""The SQL of docs/recipes.md, run as dbt models. Expected values are worked out from the inputs."""

import re
from datetime import UTC, date, datetime, timedelta
from statistics import fmean, variance

import pytest

from tests.support.compare import assert_same_rows
from tests.support.project import ROOT, Project, to_arrow

pytestmark = pytest.mark.slow

BLOCKS = re.findall(r"```sql\n(.*?)```", (ROOT / "docs/recipes.md").read_text("utf-8"), re.DOTALL)
RECIPES = {re.match(r"-- models/(\w+)\.sql\n", block)[1]: block for block in BLOCKS}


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
    "orders": table(
        "unit_id event_name event_at event_value",
        *[("11", "order", at(3), 100.0), ("11", "order", at(5), 8.0)],
        *[("12", "order", at(5), 200.0), ("13", "order", at(3), 300.0)],
        *[("14", "order", at(5), 6.0), ("15", "order", at(7), 2.0)],
    ),
    "ga4": [
        *[impression(f"g{unit}", arm) for unit, arm in enumerate("aabb")],
        ga4("g0", "order", 19, value={"int_value": 500}),
        ga4("g0", "order", 21, items={"int_value": 9}, value={"int_value": 12}),
        ga4("g1", "page_view", 21),
        ga4("g2", "order", 22, value={"double_value": 3.25}),
        ga4("g3", "order", 23, value={"float_value": 1.5}),
    ],
    "logins": table(
        "anonymous_id user_id logged_in_at",
        *[("phone", 7, at(2)), ("phone", 7, at(3)), ("phone", 5, at(4)), ("laptop", 7, at(2))],
        *[("home", 8, at(2)), ("work", 8, at(2)), ("tablet", None, at(1)), ("tablet", 9, at(2))],
    ),
    "anonymous_exposures": table(
        "experiment_id anonymous_id arm exposed_at",
        *[("identity", device, "a", at(1)) for device in ("phone", "laptop", "7", "home")],
        *[("identity", device, "b", at(1)) for device in ("work", "tablet", "kiosk")],
    ),
    "site_events": table(
        "anonymous_id user_id event_name event_at event_value",
        ("phone", None, "order", at(5), 1.0),
        ("laptop", 7, "order", at(5), 2.0),
        ("7", None, "order", at(5), 4.0),
        ("home", 8, "order", at(5), 8.0),
        ("phone", 9, "order", at(5), 16.0),
        (None, 9, "order", at(5), 32.0),
    ),
    "assignments": table(
        "experiment_id unit_id arm assigned_at",
        *[("trigger", unit, "a", at(2)) for unit in ("11", "12", "13", "16", "17")],
        *[("trigger", unit, "b", at(2)) for unit in ("14", "15")],
        ("trigger", "17", "b", at(9)),
    ),
    "triggers": table(
        "experiment_id unit_id triggered_at",
        *[("trigger", unit, at(4)) for unit in ("11", "14", "15", "16", "17")],
        *[("trigger", "11", at(6)), ("trigger", "13", at(1)), ("another", "12", at(4))],
    ),
}

# Each unit's value at the only look, in arms a and b.
UNIT_VALUES = {
    ("ga4", "order"): ([12, 0], [3.25, 1.5]),
    # User 7 and anonymous visitor 7; user 9 and the kiosk. User 8 saw both arms.
    ("identity", "order"): ([1 + 2, 4], [16 + 32, 0]),
    # Units 11 and 16; 14 and 15. 12 and 13 have no trigger that counts, and 17 saw both arms.
    ("trigger", "order"): ([8, 0], [6, 2]),
}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    measured = [*UNIT_VALUES, ("daily", "signup")]
    project = Project(tmp_path_factory.mktemp("recipes")).load(
        experiments=[{"experiment_id": name, "control_arm": "a"} for name in dict(measured)],
        metrics=table("metric_id aggregation", ("order", "sum"), ("signup", None)),
        experiment_metrics=table("experiment_id metric_id", *measured),
    )
    load_sources(project, **SOURCES)
    for name, sql in RECIPES.items():
        project.write(f"models/{name}.sql", sql)
    for kind, others in [
        ("summaries", []),
        ("events", ["source('raw', 'orders')"]),
        ("exposures", []),
    ]:
        recipes = [f"ref('{name}')" for name in RECIPES if name.endswith(kind)]
        set_input(project, kind, *recipes, *others)
    project.dbt("run")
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


@pytest.mark.parametrize(("experiment", "metric"), UNIT_VALUES)
def test_recipe_gives_each_unit_its_value(project, experiment, metric):
    arms = zip("ab", UNIT_VALUES[experiment, metric], strict=True)
    expected = [moments(arm, at(24), values) for arm, values in arms]
    found = project.rows("seqab_moments", experiment_id=experiment, metric_id=metric)
    assert_same_rows(found, expected, key=("arm", "look_at"))


@pytest.mark.parametrize("experiment", ["identity", "trigger"])
def test_a_unit_in_two_arms_is_still_counted(project, experiment):
    assert project.row("seqab_health", experiment_id=experiment)["multi_arm_units"] == 1
