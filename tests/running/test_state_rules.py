"""What each edit to a running experiment does to its state."""

from collections import Counter

import pytest

from tests.support.engines import DuckDB
from tests.support.project import Project
from tests.support.random_shop import DAY, HOUR, START
from tests.support.steady_shop import (
    BOUGHT,
    EXPERIMENT,
    REVENUE,
    SteadyShop,
    day_of,
    events_of,
    on_both,
)

pytestmark = pytest.mark.slow

NOBODY = {"unit_id": -1, "erase": False}


@pytest.fixture
def shop(tmp_path):
    return SteadyShop(Project(tmp_path, DuckDB), days=14)


def test_a_cutoff_is_an_edit_only_once_it_is_settled(shop):
    shop.metrics = [BOUGHT | {"window_hours": 48}, REVENUE]
    shop.run(9)
    shop.purge(6)
    shop.experiments = [EXPERIMENT | {"cutoff_at": START + 5 * DAY}]
    assert shop.run(10) == {("raw_rows_gone", None)}
    shop.check(experiments=[EXPERIMENT])

    shop.experiments = [EXPERIMENT | {"cutoff_at": START + 7.5 * DAY}]
    assert shop.run(11) == set()
    shop.check()
    assert list(shop.builds("archive")) == [("test", "")]


def test_the_units_go_on_alike_as_a_view_and_as_a_table(tmp_path):
    shop = SteadyShop(Project(tmp_path, DuckDB), through_dbt=True, days=14)
    kind = "select table_type from information_schema.tables where table_name = 'seqab_int_units'"
    for day, more, expected in [
        (6, {}, "VIEW"),
        (7, {"strata": "day"}, "BASE TABLE"),
        (9, {}, "VIEW"),
    ]:
        shop.experiments = [EXPERIMENT | more]
        shop.exposures.append(
            shop.exposures[day * 2] | {"arm": "b", "exposed_at": START + (day - 1) * DAY}
        )
        assert shop.run(day) == set()
        assert shop.project.engine.execute(kind) == [(expected,)]
        shop.check()


def test_a_settled_outage_is_rebuilt_or_refused(shop):
    shop.run(9)
    shop.rules.exclusions = [{"starts_at": START + 2 * DAY, "ends_at": START + 3 * DAY}]
    assert shop.run(9) == set()
    shop.check()

    shop.purge(6)
    shop.rules.exclusions[0]["ends_at"] += DAY
    assert shop.run(10) == on_both("raw_rows_gone")
    assert shop.measured() == set()
    shop.rules.exclusions[0]["ends_at"] -= DAY
    assert shop.run(10) == set()
    shop.check()


def test_a_frozen_experiment_ignores_the_list_until_a_full_refresh(shop):
    shop.experiments = [EXPERIMENT | {"ended_at": START + 4 * DAY}]
    shop.rules.exclusions = [NOBODY]
    shop.run(9)
    frozen, archive = shop.expected(), shop.builds("archive")
    shop.rules.exclusions += [{"unit_id": 0}, {"starts_at": START + 8 * DAY}]
    assert shop.run(10) == set()
    assert shop.builds("archive") == archive
    assert shop.expected() != frozen
    shop.run(10, full_refresh=True)
    shop.check()


def test_a_unit_is_erased_from_a_parked_metric_too(shop):
    shop.rules.exclusions = [NOBODY]
    shop.run(8)
    shop.purge(5)
    shop.metrics, shop.rules.exclusions = [BOUGHT], [{"unit_id": 0, "erase": True}]
    shop.run(9)
    for table in ("units", "steps"):
        assert shop.project.rows(f"seqab_state_{table}", unit_number=0) == []
        assert shop.project.rows(f"seqab_state_{table}", unit_number=1)

    # The row holds the id too, so it may go once it has been applied.
    shop.metrics, shop.rules.exclusions = [BOUGHT, REVENUE], [NOBODY]
    assert shop.run(9) == set()
    shop.check(exposures=shop.exposures[1:])


def test_a_restart_remembers_the_first_attempt(shop):
    shop.metrics = [REVENUE | {"cuped_days": 9}]
    again = [row | {"exposed_at": row["exposed_at"] + 9 * DAY} for row in shop.exposures[:400]]
    shop.exposures += again
    shop.run(8)
    shop.purge(5, "exposures")
    for day, how in [(9, "keep"), (12.5, "keep"), (14, "drop")]:
        shop.experiments = [EXPERIMENT | {"started_at": START + 8 * DAY, "earlier_units": how}]
        assert shop.run(day) == set()
        shop.check()
        shop.purge(int(day) - 3, "exposures")
    assert len(shop.project.rows("seqab_state_units", is_earlier=True)) == 800


def test_a_frozen_first_attempt_that_is_purged_is_missed_aloud(shop):
    shop.metrics = [REVENUE | {"cuped_days": 2}]
    shop.experiments = [EXPERIMENT | {"ended_at": START + 3 * DAY}]
    shop.run(8)
    shop.purge(5, "exposures")
    shop.experiments = [EXPERIMENT | {"started_at": START + 8 * DAY}]
    assert shop.run(10) == {("raw_rows_gone", None)}
    assert shop.builds("archive")
    assert shop.run(10, accept_loss=True) == {("raw_rows_gone", None)}
    assert "before its started_at" in shop.problem("raw_rows_gone")["message"]


def test_a_late_activation_builds_the_experiment_again(shop):
    shop.metrics += [{"metric_id": "opened"}]
    shop.experiments = [EXPERIMENT | {"activation_metric": "opened"}]
    opened = events_of(shop.exposures, "opened", every=1, after=HOUR / 2)
    shop.events += opened[::3]
    shop.run(9)
    shop.events += [row for row in opened[1::3] if 1 < day_of(row) < 3]
    assert shop.run(10) == {("late_rows", None)}
    shop.check()


def activate_by_days_until(shop, day):
    """The activation's events gain their time of day then. Returns those that lack it."""
    shop.metrics += [{"metric_id": "opened"}]
    shop.experiments = [EXPERIMENT | {"activation_metric": "opened"}]
    opened = events_of(shop.exposures, "opened", every=1, after=HOUR / 2)[::3]
    days = [row for row in opened if day_of(row) < day]
    for row in days:
        row.update(event_at=row["event_at"].replace(hour=0, minute=0), is_day=True)
    shop.events += opened
    return days


def test_a_new_guess_about_an_activations_days_builds_the_experiment_again(shop):
    days = activate_by_days_until(shop, 9)
    shop.run(8)
    shop.check()
    first = shop.builds("cohort")
    shop.run(8.5, hidden=lambda row: row.get("event_name") == "opened")
    assert shop.run(9) == set()
    assert shop.builds("cohort") == first

    for row in days:
        row["is_day"] = False
    assert shop.run(10) == set()
    shop.check()
    second = shop.builds("cohort")
    assert shop.run(11) == set()
    shop.check()
    assert first != second == shop.builds("cohort")


def test_with_its_rows_purged_that_guess_is_warned_of(shop):
    days = activate_by_days_until(shop, 9)
    shop.run(9)
    shop.purge(4)
    # The settled days stay as they were read, and those of the look-back are read again.
    for row in days:
        row["is_day"] = day_of(row) < 6
    for day in (10, 11):
        assert shop.run(day) == {("raw_rows_gone", None)}
        assert "read as days" in shop.problem("raw_rows_gone")["message"]
        shop.check()


class LinkedShop(SteadyShop):
    """Orders carry only a user, who logs in on the device of the same number as it is exposed."""

    def __init__(self, folder, is_timed):
        super().__init__(Project(folder, DuckDB), days=14)
        self.experiments = [EXPERIMENT | {"unit_type": "device"}]
        self.metrics = [{"metric_id": "bought", "source": "orders"}]
        self.events += [
            {"source": "orders", "user": row["unit_id"], "event_at": row["event_at"]}
            for row in self.events
        ]
        self.settings = {"ids": {"device": "device", "user": "user"}}
        self.settings |= {"linked_at": "linked_at"} if is_timed else {}
        self.rules.links = [
            dict.fromkeys(("device", "user"), row["unit_id"])
            | ({"linked_at": row["exposed_at"]} if is_timed else {})
            for row in self.exposures
        ]
        self.lost_links = 0

    def load(self, day, hidden):
        super().load(day, hidden)
        orders = [row for row in self.events if "source" in row]
        self.project.load_sources(orders=(orders, {"unit_id": {"user": "user"}}))
        links = self.rules.links[self.lost_links :]
        self.project.load_tables("identities", logins=(links, self.settings))


def test_timed_links_are_audited(tmp_path):
    shop = LinkedShop(tmp_path, is_timed=True)
    shop.run(9)
    for link in shop.rules.links[100:120]:
        link["device"] += 2
    assert shop.run(10) == {("late_rows", "bought")}
    shop.check()

    shop.lost_links = 300
    assert ("raw_rows_gone", "bought") in shop.run(11)
    assert 'links of "logins"' in shop.problem("raw_rows_gone", "bought")["message"]
    shop.check()


def test_a_run_for_an_earlier_time_misses_no_link_of_later_that_day(tmp_path):
    shop = LinkedShop(tmp_path, is_timed=True)
    shop.run(9)
    for day in (0.5, 3.5):
        assert shop.run(day) == set()
        shop.check()


def test_settled_days_keep_the_untimed_links_that_they_read(tmp_path):
    shop = LinkedShop(tmp_path, is_timed=False)
    shop.run(9)
    shop.lost_links = 300
    assert shop.run(10) == set()
    shop.check()


def test_a_day_without_an_attribute_column_stores_nothing_wrong(tmp_path):
    project = Project(tmp_path, DuckDB, seqab_segments=["plan"])
    shop = SteadyShop(project, through_dbt=True, days=14)
    plans = [{"unit_id": unit, "plan": ["free", "pro"][unit % 3 % 2]} for unit in range(1400)]
    project.load_tables("attributes", plans=(plans, {"columns": ["plan"]}))
    shop.run(7)
    shop.purge(3)

    project.load_tables("attributes", plans=([{"unit_id": 1, "tier": "pro"}], {}))
    shop.run(10)
    assert 'needs a column "plan"' in shop.problem("missing_column")["message"]
    assert shop.measured() == set()

    project.load_tables("attributes", plans=(plans, {}))
    assert shop.run(11) == set()
    rows = project.rows("seqab_moments", metric_id="bought", segment="plan", look_at=project.as_of)
    units = Counter()
    for row in rows:
        units[row["segment_value"]] += row["units"]
    assert units == Counter(row["plan"] for row in plans[:1100])
