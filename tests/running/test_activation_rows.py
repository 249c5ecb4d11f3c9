"""An activation's events are read and checked as a metric's are, though nothing measures them."""

from datetime import timedelta

import pytest

from tests.support.cases import EXPOSED, LATER, Cases
from tests.support.project import Project

pytestmark = pytest.mark.portable

DAY, HOUR = timedelta(days=1), timedelta(hours=1)
MIDNIGHT = EXPOSED.replace(hour=0)
AS_OF = MIDNIGHT + 30 * DAY
LONG_AGO = LATER - 400 * DAY
SCREENS = {"source": "screens", "filter": "depth > 2"}


def activated_by(shop, name, **columns):
    """200 units, of an experiment and an activation that both have that name."""
    shop.experiment(name, {"bought": {}, "spent": {"event_name": "bought"}}, activation_metric=name)
    shop.inputs["metrics"].append({"metric_id": name} | columns)
    units = shop.units(name, "a", 100) + shop.units(name, "b", 100)
    shop.events(units[::2], "bought", LATER + DAY)
    return units


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    shop = Cases()
    shop.events(activated_by(shop, "days"), "days", MIDNIGHT)
    shop.events(activated_by(shop, "few_days")[::10], "few_days", MIDNIGHT)
    shop.events(activated_by(shop, "exact", event_precision="exact"), "exact", MIDNIGHT)
    for name, time, columns in [
        ("mixed", LATER, {}),
        ("timed_later", AS_OF + HOUR, {}),
        ("once_timed", LONG_AGO, {}),
        ("declared", LONG_AGO, {"event_precision": "day"}),
    ]:
        first, *others = activated_by(shop, name, **columns)
        shop.events([first], name, time)
        shop.events(others, name, MIDNIGHT)
    units = activated_by(shop, "flag")
    shop.events(units[::2], "flag", value=0.0)
    shop.events(units[1::2], "flag", value=1.0)
    screens = [
        {"unit_id": unit, "event_at": LATER, "depth": "deep" if unit % 4 == 0 else "3"}
        for unit in activated_by(shop, "filtered", **SCREENS)
    ]
    activated_by(shop, "stopped")
    for day in range(1, 28):
        units = [x for arm in "ab" for x in shop.units("stopped", arm, 10, EXPOSED + day * DAY)]
        shop.events(units, "bought", LATER + day * DAY)
        shop.events(units * (day < 20), "stopped", LATER + day * DAY)

    project = Project(tmp_path_factory.mktemp("activation_rows"), as_of=AS_OF)
    project.load(**shop.tables()).load_sources(screens=(screens, {})).run()
    return project


def warnings(project, code):
    return project.rows("seqab_diagnostics", code=code)


@pytest.mark.parametrize(
    ("name", "activated"),
    [
        ("days", 200),
        ("few_days", 20),
        ("exact", 0),
        ("mixed", 1),
        ("timed_later", 199),
        ("declared", 199),
    ],
)
def test_midnight_before_the_exposure_activates_only_as_a_day(project, name, activated):
    rows = project.rows("seqab_health", experiment_id=name)
    last = max(row["look_at"] for row in rows)
    assert sum(row["activated_units"] for row in rows if row["look_at"] == last) == activated


def test_each_guess_about_days_is_told(project):
    for code, names in {
        "times_read_as_days": {"days", "timed_later"},
        "times_on_midnight": {"mixed"},
    }.items():
        assert {row["message"].split('"')[1] for row in warnings(project, code)} == names


def test_an_old_time_of_day_is_an_error_and_takes_out_only_its_experiment(project):
    errors = project.rows("seqab_diagnostics", severity="error")
    assert {(row["code"], row["experiment_id"]) for row in errors} == {
        ("unclear_days", "once_timed")
    }
    assert 'Set event_precision for metric "once_timed"' in errors[0]["message"]
    assert not project.rows("seqab_results", experiment_id="once_timed")


def linked_days(tmp_path, **times):
    """Each user logs in and orders on the day of exposure, and the order carries only that day."""
    shop, source = Cases(), {"source": "orders"}
    metrics = {"guessed": source, "declared": source | {"event_precision": "day"}}
    shop.experiment("login", metrics, unit_type="device")
    units = shop.units("login", "a", 100) + shop.units("login", "b", 100)
    orders = [{"buyer": unit, "event_at": MIDNIGHT} for unit in units]
    orders.append({"buyer": -1, "event_at": LONG_AGO})
    logins = [{"device": unit, "buyer": unit, "linked_at": LATER} for unit in units]
    settings = {"ids": {"device": "device", "user": "buyer"}} | times

    project = Project(tmp_path, as_of=AS_OF).load(**shop.tables())
    project.load_sources(orders=(orders, {"unit_id": {"user": "buyer"}}))
    project.load_tables("identities", logins=(logins, settings)).run()
    return project


def test_links_with_no_time_need_no_guess(tmp_path):
    results = linked_days(tmp_path).rows("seqab_results")
    found = {(row["metric_id"], row["control_mean"], row["mean"]) for row in results}
    assert found == {("guessed", 1, 1), ("declared", 1, 1)}


def test_an_old_time_of_day_is_an_error_for_links_with_a_time(tmp_path):
    project = linked_days(tmp_path, linked_at="linked_at")
    error = project.row("seqab_diagnostics", severity="error")
    assert (error["code"], error["metric_id"]) == ("unclear_days", "guessed")
    result = project.row("seqab_results")
    assert (result["metric_id"], result["control_mean"], result["mean"]) == ("declared", 1, 1)


@pytest.mark.parametrize(
    ("code", "metric", "rows"),
    [("zeros_convert", "flag", 100), ("non_numeric_cells", "filtered", 50)],
)
def test_rows_that_may_be_misread(project, code, metric, rows):
    (found,) = warnings(project, code)
    assert (found["metric_id"], found["affected_rows"]) == (metric, rows)


def test_a_feed_that_stops_is_named_once(project):
    found = project.row("seqab_diagnostics", code="events_stop_early", experiment_id="stopped")
    assert found["metric_id"] == "stopped"
    assert "2026-03-23" in found["message"]
