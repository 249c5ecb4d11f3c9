"""Incremental runs on Spark, where each run takes minutes."""

import pytest

from tests.support.living_shop import RICH, Shop
from tests.support.project import ENGINE

pytestmark = [
    pytest.mark.portable,
    pytest.mark.skipif(ENGINE.name != "spark", reason="needs Spark: run make test-warehouses"),
]


def test_late_rows_second_arms_and_freezing(tmp_path):
    shop = Shop(tmp_path)
    shop.metrics.append(RICH["adjusted"])
    for day, purge in [(9.5, False), (17.4, True), (17.7, True)]:
        shop.run(day, purge=purge)
        shop.check()
    assert shop.project.rows("seqab_state_units", is_retraction=True)
    assert list(shop.builds("archive")) == [("ended", "")]
    assert {row["batch_id"] for row in shop.project.rows("seqab_state_ledger")} == {3}
