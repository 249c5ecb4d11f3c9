"""Incremental runs on Spark, where each run takes minutes."""

import pytest

from tests.support.living_shop import RICH, Shop
from tests.support.project import ENGINE

pytestmark = [
    pytest.mark.portable,
    pytest.mark.skipif(ENGINE.name != "spark", reason="needs Spark: run make test-warehouses"),
]


def test_an_upgrade_late_rows_second_arms_and_freezing(tmp_path, format_1_release):
    shop = Shop(tmp_path)
    shop.metrics.append(RICH["adjusted"])
    shop.run_release(format_1_release, 9.5)
    shop.check()
    for day in (17.4, 17.7):
        shop.run(day, purge=True)
        shop.check()
    assert shop.project.rows("seqab_state_units", is_retraction=True)
    assert list(shop.builds("archive")) == [("ended", "")]
    assert {row["batch_id"] for row in shop.project.rows("seqab_state_ledger")} == {3}
