"""Incremental runs on Spark, where each run takes minutes."""

import pytest

from tests.support.living_shop import RICH, Shop
from tests.support.project import ENGINE
from tests.support.wide_shop import BY_ID

pytestmark = [
    pytest.mark.portable,
    pytest.mark.skipif(ENGINE.name != "spark", reason="needs Spark: run make test-warehouses"),
]

WIDE = ("pages", "browsed", "carted", "checked_out", "capped", "median", "latency")


def test_an_upgrade_late_rows_second_arms_and_freezing(tmp_path, format_1_release):
    shop = Shop(tmp_path, has_sources=True)
    shop.experiments = [row | {"unit_type": "user"} for row in shop.experiments]
    shop.metrics.append(RICH["adjusted"])
    shop.run_release(format_1_release, 9.5)
    shop.check_release()

    # New metrics need all of their sources' rows once.
    shop.metrics += [BY_ID[name] for name in WIDE]
    shop.run(12.3)
    shop.check()
    for day in (17.6, 18.1):
        shop.run(day, purge=True)
        shop.check()
    assert shop.project.rows("seqab_state_units", is_retraction=True)
    assert list(shop.builds("archive")) == [("ended", "")]
    assert {row["batch_id"] for row in shop.project.rows("seqab_state_ledger")} == {4}
