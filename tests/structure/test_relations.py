"""What the stages promise: later ones read only a unit's row, and each source is read twice."""

import json
import re
from datetime import timedelta

import duckdb
import pytest

from seqab.runner.build import Build
from tests.support import in_process, literal_moments, random_shop, wide_shop
from tests.support.compare import assert_same_rows
from tests.support.living_shop import DAILY, RICH, WEEKLY, Shop
from tests.support.project import Project

UNITS = "models/units/seqab_int_units.sql"
LAST_REASON = "then 'multi_arm'"


def edit(path, changes):
    text = path.read_text()
    for old, new in changes.items():
        assert text.count(old) == 1
        text = text.replace(old, new)
    path.write_text(text)


@pytest.mark.slow
def test_a_new_reason_and_new_strata_need_only_the_units_model(tmp_path):
    """With state and no raw row, units are taken back, return, and turn up in a second arm."""
    shop = Shop(tmp_path, units=120, has_sources=True)
    shop.experiments = [row | {"unit_type": "user"} for row in (DAILY, WEEKLY)]
    kinds = ("pages", "browsed", "carted", "capped", "median", "latency")
    shop.metrics += [RICH["adjusted_basket"], *(wide_shop.BY_ID[name] for name in kinds)]
    bots = "when mod(unit_id, 7) = {{ env_var('BOTS') }} then 'bot'"
    changes = {"0 as stratum": "mod(unit_id, 3) as stratum", LAST_REASON: f"{LAST_REASON} {bots}"}
    edit(shop.project.copy_package() / UNITS, changes)
    # Nor does any of it rest on what dbt's graph remembers.
    cache = "graph.setdefault('seqab ' ~ invocation_id, {})"
    edit(shop.project.folder / "package/macros/run/invocation.sql", {cache: "{}"})

    for day, bots in [(8.2, 0), (12.3, 1), (17.4, 7)]:
        shop.project.environment["BOTS"] = str(bots)
        shop.run(day, purge=day > 9)
        everyone = shop.exposures
        shop.exposures = [row for row in everyone if row["unit_id"] % 7 != bots]
        expected, shop.exposures = shop.expected(), everyone
        # A bot in two arms is still counted as that.
        shop.check([{k: x for k, x in row.items() if k != "multi_arm_units"} for row in expected])
    assert {row["stratum"] for row in shop.project.rows("seqab_state_moves")} == {0, 1, 2}


def test_delays_and_windows_run_from_a_units_clock(tmp_path):
    """A clock that starts two days late is a delay of two days, while CUPED stays where it was."""
    exposures, events = random_shop.generate(seed=6, units=80)
    metrics = [RICH[name] for name in ("retained", "adjusted", "adjusted_basket")]
    delayed = [row | {"delay_hours": row.get("delay_hours", 0) + 48} for row in metrics]
    exposures = [row for row in exposures if row["exposed_at"] < random_shop.AS_OF - timedelta(2)]
    project = Project(tmp_path, as_of=random_shop.AS_OF)
    project.load(experiments=[DAILY], metrics=metrics, exposures=exposures, events=events)
    late = "exposed_us + {{ 2 * seqab.day_us() }} as clock_us"
    edit(project.copy_package() / UNITS, {"exposed_us as clock_us": late})
    project.run_dbt("seqab_moments")

    expected = literal_moments.moments([DAILY], delayed, exposures, events, random_shop.AS_OF, ())
    of_exposures = ("exposed_units", "multi_arm_units")
    expected = [{k: x for k, x in row.items() if k not in of_exposures} for row in expected]
    assert_same_rows(project.rows("seqab_moments"), expected)


def reads(name, compiled, tables):
    """How often a query names seqab_stg_events, once every CTE and view is put in its place."""
    connection = duckdb.connect()

    def count(node, ctes):
        if isinstance(node, list):
            return sum(count(child, ctes) for child in node)
        if not isinstance(node, dict):
            return 0
        if node.get("type") == "BASE_TABLE":
            table = node["table_name"]
            if table in ctes:
                return ctes[table]
            if table == "seqab_stg_events":
                return 1
            return count(parsed(table), {}) if table in compiled and table not in tables else 0
        for cte in node.get("cte_map", {}).get("map", []):
            ctes = ctes | {cte["key"]: count(cte["value"], ctes)}
        return count([child for key, child in node.items() if key != "cte_map"], ctes)

    def parsed(model):
        query = "select json_serialize_sql(?)"
        return json.loads(connection.execute(query, [compiled[model]]).fetchall()[0][0])

    return count(parsed(name), {})


@pytest.mark.parametrize(
    ("left_out", "readers"),
    [
        ("after_metric", {"seqab_int_row_counts": 1, "seqab_int_unit_periods": 1}),
        (None, {"seqab_int_row_counts": 1, "seqab_int_unit_periods": 2}),
    ],
)
def test_a_warehouse_reads_the_events_twice_and_once_more_for_funnels(tmp_path, left_out, readers):
    exposures, events = random_shop.generate(seed=6, units=20)
    project = Project(tmp_path, as_of=random_shop.AS_OF, seqab_segments=["country"]).load(
        experiments=wide_shop.EXPERIMENTS[:2],
        metrics=[row for row in wide_shop.METRICS if left_out not in row],
        exposures=exposures,
        events=events,
    )
    wide_shop.load(project, wide_shop.generate(seed=6, units=20))
    engine = Build(duckdb.connect(), {}).macros.engine() | {"has_fast_paths": False}
    compiled = in_process.run(project, (), {"engine": lambda: engine})

    tables = {name for (name,) in project.engine.execute("select table_name from duckdb_tables()")}
    found = {name: reads(name, compiled, tables) for name in compiled if name in tables}
    assert {name: count for name, count in found.items() if count} == readers
    # The staging view, in its turn, names each source once.
    for source in ("events", *wide_shop.SOURCES):
        assert len(re.findall(rf"\braw\.{source}\b", compiled["seqab_stg_events"])) == 1
