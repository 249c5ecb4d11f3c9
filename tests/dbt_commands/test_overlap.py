"""Two runs at once on Postgres. DuckDB locks its file instead."""

import copy
import time

import pytest

from tests.support.project import ENGINE

pytestmark = [
    pytest.mark.portable,
    pytest.mark.skipif(
        ENGINE.name != "postgres", reason="needs Postgres: run make test-warehouses"
    ),
]

PAUSE = {
    "sql": "{% if env_var('PAUSE', '') == this.identifier %}select pg_advisory_lock(1){% endif %}",
    "transaction": False,
}


@pytest.mark.parametrize("model", ["seqab_int_run", "seqab_int_moves", "seqab_state_steps"])
def test_an_overtaken_run_stops_and_writes_nothing(shop, model):
    engine = shop.project.engine
    shop.project.config["models"] = {"seqab": {"+post-hook": PAUSE}}
    shop.day += 1.2
    shop.load(shop.day, purge=True)
    slow = copy.copy(shop.project)
    slow.environment, slow.log = {"PAUSE": model}, slow.folder / "slow.txt"

    with engine.connect() as lock:
        lock.cursor().execute("select pg_advisory_lock(1)")
        process = slow.start("run", "--threads", "1")
        while not engine.execute(
            "select 1 from pg_locks where locktype = 'advisory' and not granted"
        ):
            assert process.is_alive(), slow.log.read_text()
            time.sleep(0.05)
        shop.day += 1
        shop.go_on()
        after_the_other = shop.everything()
    process.join()

    assert process.exitcode != 0
    assert "another dbt run started on this target" in slow.log.read_text()
    assert shop.everything() == after_the_other
