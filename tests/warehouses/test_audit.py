"""The audit's commonest cases, in as few runs as will hold them. tests/audit has each alone."""

import pytest

from tests.support.project import ENGINE, Project
from tests.support.random_shop import DAY
from tests.support.steady_shop import REVENUE, SteadyShop, events_of, units_of
from tests.support.wide_shop import Filter

pytestmark = [
    pytest.mark.portable,
    pytest.mark.skipif(
        ENGINE.name == "duckdb", reason="needs a warehouse: run make test-warehouses"
    ),
]


def test_an_empty_table_late_rows_and_a_purge_with_a_typo(tmp_path):
    shop = SteadyShop(Project(tmp_path), through_dbt=True)
    paid = REVENUE | {"filter": Filter("status = 'paid'", lambda row: row["status"] == "paid")}
    signup = {"metric_id": "signup", "window_hours": 48}
    shop.metrics = [paid, signup]
    shop.events += events_of(shop.exposures, "signup", after=1.5 * DAY)
    shop.run(10)
    builds = shop.builds("stream")
    assert shop.run(11, lambda row: "event_at" in row) == {
        ("rows_vanished", "revenue"),
        ("rows_vanished", "signup"),
    }

    shop.events += events_of(units_of([4]), every=3)
    shop.events[0]["status"] = "refunded"
    assert shop.run(12) == {("late_rows", "revenue")}
    shop.check()
    assert shop.builds("stream")["test", "signup"] == builds["test", "signup"]

    shop.purge(9)
    shop.metrics = [paid, signup | {"aggregation": "cont"}]
    assert shop.run(13) == set()
    shop.check(metrics=[paid])
    shop.metrics = [paid, signup]
    assert shop.run(14) == set()
    shop.check()
