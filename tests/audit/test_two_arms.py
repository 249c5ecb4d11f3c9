"""Units in two arms, and a unit that dominates, as the state carries them on."""

import pytest

from tests.support.project import Project
from tests.support.random_shop import DAY, HOUR, START, event
from tests.support.steady_shop import BOUGHT, EXPERIMENT, REVENUE, SteadyShop
from tests.support.wide_shop import Filter

pytestmark = pytest.mark.slow


def codes(shop):
    return {row["code"]: row for row in shop.project.rows("seqab_diagnostics")}


@pytest.fixture
def shop(tmp_path):
    return SteadyShop(Project(tmp_path), days=25)


def test_units_keep_their_first_arm_once_its_row_is_gone(shop):
    def also_in_a(units, after):
        rows = (shop.exposures[unit] for unit in units)
        return [row | {"arm": "a", "exposed_at": row["exposed_at"] + after} for row in rows]

    # At once, while the first exposure is open, and long after it has settled.
    shop.exposures += also_in_a([1, 3], 0 * DAY)
    shop.exposures += also_in_a(range(11, 100, 2), HOUR) + also_in_a(range(101, 300, 2), 8 * DAY)
    shop.events += [event(11, "order", START + 7.5 * DAY, 99.0)]
    shop.experiments = [EXPERIMENT | {"ended_at": START + 12 * DAY}]
    shop.also_builds = ["seqab_history"]
    shop.run(7)
    shop.purge(4)
    shop.run(12)
    shop.check()
    assert "24.2% of the units that saw it first" in codes(shop)["lopsided_crossover"]["message"]

    shop.purge(9)
    shop.experiments = [shop.experiments[0] | {"multi_arm": "first"}]
    assert shop.run(13) == set()
    shop.check()
    assert codes(shop).keys() == {"multi_arm_units"}
    assert codes(shop)["multi_arm_units"]["affected_rows"] == 2

    shop.experiments = [shop.experiments[0] | {"multi_arm": "drop"}]
    for day in (17, 18):
        assert shop.run(day) == set()
    assert shop.builds("archive")
    shop.check()
    assert {row["is_trusted"] for row in shop.project.rows("seqab_history")} == {False}

    shop.experiments = [shop.experiments[0] | {"multi_arm": "first"}]
    assert shop.run(19) == {("raw_rows_gone", None)}


def test_a_dominant_unit_is_followed_through_a_refund_and_into_the_archive(shop):
    shop.experiments = [EXPERIMENT | {"ended_at": START + 24 * DAY}]
    shop.events += [
        event(unit, "order", START + day * DAY, value)
        for unit, day, value in [(2, 2.5, 9000.0), (2, 21.5, -9000.0), (104, 22.5, 700.0)]
    ]
    for day, value in {21: 9000, 22: None, 26: 700, 28: 700, 29: 700}.items():
        shop.run(day)
        shop.purge(day - 4)
        found = codes(shop).get("dominant_unit")
        assert (found is not None) == (value is not None), day
        assert not value or f"with the value {value}," in found["message"]
    assert shop.builds("archive")


def test_cells_that_are_no_number_stay_counted_once(shop):
    shop.events = [
        row | {"size": "big" if row["unit_id"] % 100 == 0 else "7"} for row in shop.events
    ]
    shop.metrics = [
        BOUGHT | {"filter": Filter("size > 5", lambda row: row["size"] == "7")},
        REVENUE,
    ]
    for day in (6, 9, 10):
        assert shop.run(day) == set()
        shop.purge(day - 4)
        shop.check()
        assert codes(shop)["non_numeric_cells"]["affected_rows"] == day
