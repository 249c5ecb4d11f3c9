"""State that earlier commits wrote, carried on by today's code."""

import pytest

from tests.support import literal_history, random_shop, wide_shop
from tests.support.compare import assert_same_rows
from tests.support.living_shop import AUDIT_CODES, DAILY, ENDED, RICH, Shop
from tests.support.project import ENGINE

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(ENGINE.name == "spark", reason="Spark's upgrade is in tests/warehouses"),
]

UP_TO_WARNINGS = ["run", "--select", "+seqab_state_ledger", "+seqab_diagnostics"]


@pytest.mark.parametrize("version", [pytest.param(1, marks=pytest.mark.portable), 2])
def test_running_and_frozen_experiments_go_on_with_their_raw_rows_gone(tmp_path, request, version):
    shop = Shop(tmp_path)
    shop.metrics += [RICH["adjusted"], RICH["basket"]]
    shop.run_release(request.getfixturevalue(f"format_{version}_release"), 17.4)
    assert {row["format_version"] for row in shop.project.rows("seqab_state_ledger")} == {version}
    before = {kind: shop.builds(kind) for kind in ("cohort", "stream", "archive", "buffer")}
    assert list(before["archive"]) == [("ended", "")]

    shop.run(19.6, ["run"], purge=True)
    assert min(row["exposed_at"] for row in shop.project.rows("raw.exposures")) > ENDED["ended_at"]
    expected = shop.expected()
    shop.check(expected)
    history = literal_history.history(shop.experiments, shop.metrics, expected)
    assert_same_rows(shop.project.rows("seqab_history"), history)
    assert {kind: shop.builds(kind) for kind in before} == before
    assert {row["format_version"] for row in shop.project.rows("seqab_state_ledger")} == {4}
    assert not {row["code"] for row in shop.project.rows("seqab_diagnostics")} & AUDIT_CODES


def test_format_3_goes_on_with_every_kind_of_metric_and_its_raw_rows_gone(
    tmp_path, format_3_release
):
    shop = Shop(tmp_path, units=120, has_sources=True)
    from_events = [*random_shop.PLAIN_METRICS, *random_shop.RICH_METRICS[1:]]
    shop.experiments = wide_shop.EXPERIMENTS[:3]
    shop.metrics = wide_shop.METRICS + [
        {"event_name": "order"} | row | {"metric_id": f"event_{row['metric_id']}"}
        for row in [*from_events, RICH["visits"] | {"metric_id": "adjusted_visits"}]
    ]
    # Two runs, so that the state has rows that a later batch takes back.
    for day in (9.5, 18.1):
        shop.run_release(format_3_release, day)
    assert {row["format_version"] for row in shop.project.rows("seqab_state_ledger")} == {3}
    assert shop.project.rows("seqab_state_units", is_retraction=True)
    before = {kind: shop.builds(kind) for kind in ("cohort", "stream", "archive", "buffer")}
    assert list(before["archive"]) == [("ended", "")]

    shop.run(19.6, ["run"], purge=True)
    for table, time in {"exposures": "exposed_at", "events": "event_at", "orders": "day"}.items():
        assert min(row[time].day for row in shop.project.rows(f"raw.{table}")) == 17
    expected = shop.expected()
    shop.check(expected)
    history = literal_history.history(shop.experiments, shop.metrics, expected)
    assert_same_rows(shop.project.rows("seqab_history"), history)
    assert {kind: shop.builds(kind) for kind in before} == before
    assert not {row["code"] for row in shop.project.rows("seqab_diagnostics")} & AUDIT_CODES


def misread_shop(folder, release, is_untidy):
    shop = Shop(folder, is_untidy).read_through_models()
    shop.experiments = [DAILY, ENDED]
    shop.metrics = [
        {"metric_id": "order"},
        {"metric_id": "revenue", "event_name": "order", "aggregation": "sum"},
        *(RICH[name] for name in ("visits", "retained", "adjusted", "clipped_basket")),
    ]
    shop.run_release(release, 17.4)
    with pytest.raises(AssertionError):
        shop.check()
    return shop


@pytest.mark.parametrize("is_untidy", [False, pytest.param(True, marks=pytest.mark.portable)])
def test_wrong_numbers_are_rebuilt_while_their_rows_remain(tmp_path, format_1_release, is_untidy):
    shop = misread_shop(tmp_path, format_1_release, is_untidy)
    before, cohorts = shop.builds("stream"), shop.builds("cohort")
    shop.run(17.7, UP_TO_WARNINGS)
    shop.check()
    after = shop.builds("stream")
    rebuilt = {metric for (name, metric), build in before.items() if after[name, metric] != build}
    assert rebuilt == ({metric for _, metric in before} if is_untidy else {"clipped_basket"})
    assert shop.builds("cohort") == cohorts
    assert not shop.project.rows("seqab_diagnostics", code="raw_rows_gone")

    shop.run(21.2, purge=True)
    shop.check()
    assert shop.builds("stream") == after


@pytest.mark.portable
def test_wrong_numbers_whose_rows_are_gone_are_kept_with_a_warning(tmp_path, format_1_release):
    shop = misread_shop(tmp_path, format_1_release, is_untidy=True)
    settled = shop.last_as_of.replace(day=15, hour=0, minute=0)

    def settled_rows():
        rows = shop.project.rows("seqab_moments")
        return [row for row in rows if row["look_at"] <= settled or row["experiment_id"] == "ended"]

    before = settled_rows()
    for _ in range(2):
        shop.run(17.4, UP_TO_WARNINGS, purge=True)
        assert_same_rows(settled_rows(), before)
        warnings = {
            (row["experiment_id"], row["metric_id"]): row["message"]
            for row in shop.project.rows("seqab_diagnostics", code="raw_rows_gone")
        }
        causes = {
            "clipped_basket": "cap",
            "visits": "days",
            "retained": "days",
            "order": "left out",
        }
        assert warnings.keys() == {("ended", None), *(("daily", metric) for metric in causes)}
        assert all(cause in warnings["daily", metric] for metric, cause in causes.items())


def test_exposures_that_could_not_be_read_are_taken_in(tmp_path, format_1_release):
    shop = Shop(tmp_path)
    shop.experiments = [DAILY, ENDED]
    shop.exposure_format = lambda row: "%Y/%m/%d %T.%f" if row["unit_id"] % 20 == 0 else "%F %T.%f"
    shop.run_release(format_1_release, 17.4)
    with pytest.raises(AssertionError):
        shop.check()
    shop.run(17.7)
    shop.check()


def test_an_upgrade_by_full_refresh_still_warns_of_a_misread_archive(tmp_path, format_1_release):
    shop = Shop(tmp_path, is_untidy=True, units=60)
    shop.experiments, shop.metrics = [ENDED], [RICH["visits"]]
    shop.run_release(format_1_release, 17.4)
    shop.run(17.4, [*UP_TO_WARNINGS, "--full-refresh"], purge=True)
    warnings = shop.project.rows("seqab_diagnostics", code="raw_rows_gone")
    assert any("now read as days" in row["message"] for row in warnings)
