"""Settings inherited from a user's project work, or stop the run before it writes."""

import pytest

from tests.support.compare import assert_same_rows
from tests.support.living_shop import STATE_TABLES, UP_TO_MOMENTS
from tests.support.project import ENGINE

pytestmark = pytest.mark.slow

ONE_SCHEMA = "{% macro generate_schema_name(custom, node) %}SCHEMA{% endmacro %}"


@pytest.mark.portable
@pytest.mark.parametrize(
    ("materialized", "harm"),
    [("table", "overwrite the stored state"), ("view", ""), ("incremental", "")],
)
def test_a_materialization_for_all_models_stops_the_run_first(shop, materialized, harm):
    shop.project.config["models"] = {"+materialized": materialized}
    shop.project.vars["seqab_incremental"] = materialized == "table"
    shop.assert_stops(f"+materialized: {materialized}", harm, "under your own project's name")


def test_a_plain_run_works_with_tables_for_all_models(shop):
    project, state = shop.project, shop.state()
    project.config["models"] = {"+materialized": "table"}
    project.vars["seqab_incremental"] = False
    shop.load(shop.day)
    project.dbt("run")
    shop.check()
    assert shop.state() == state


@pytest.mark.portable
def test_enabling_every_model_leaves_unused_state_alone(shop):
    project, state = shop.project, shop.state()
    project.config["models"] = {"+enabled": True}
    project.vars["seqab_incremental"] = False
    if ENGINE.name != "duckdb":
        shop.assert_stops("+enabled: true", "--exclude package:seqab")
        return
    shop.load(shop.day)
    project.dbt("build")
    shop.check()
    assert shop.state() == state
    project.vars["seqab_incremental"] = True
    shop.go_on()


def test_state_with_no_ledger_is_refused(shop):
    shop.project.config["models"] = {
        "seqab": {"state": {"commit": {"seqab_state_ledger": {"+enabled": False}}}}
    }
    shop.assert_stops("switches off seqab_state_ledger")


@pytest.mark.portable
@pytest.mark.parametrize(("setting", "flags"), [(True, []), (False, ["--full-refresh"])])
def test_full_refresh_settings_and_other_quoting_keep_the_state(shop, setting, flags):
    shop.project.config["models"] = {"+full_refresh": setting}
    shop.project.config["quoting"] = dict.fromkeys(["database", "schema", "identifier"], setting)
    for name in ("exposures", "events"):
        shop.project.source_configs[name] = {"quoting": shop.project.config["quoting"]}
    shop.go_on(*UP_TO_MOMENTS, *flags)


@pytest.mark.portable
def test_state_is_not_left_behind_by_a_new_schema(shop):
    shop.project.config["models"] = {"seqab": {"state": {"+schema": "kept"}}}
    shop.assert_stops("the state of this target is in the schema", "move the seqab_state_ tables")


def test_two_targets_do_not_share_state_unless_told_to(shop):
    schema = shop.project.profile.get("schema", "main")
    shop.project.write("macros/schemas.sql", ONE_SCHEMA.replace("SCHEMA", schema))
    dev = (*UP_TO_MOMENTS, "--target", "dev")
    shop.assert_stops(f"state of the target with schema {schema}", "seqab_adopt_state", command=dev)
    shop.project.vars["seqab_adopt_state"] = True
    shop.go_on(*dev)
    shop.go_on(*UP_TO_MOMENTS)


def test_every_var_may_come_from_the_environment(shop):
    project = shop.project
    values = {name: value for name, value in project.vars.items() if "{{" not in str(value)} | {
        "seqab_segments": "country, ",
        "seqab_compare_methods": False,
        "seqab_sql_inference": True,
        "seqab_lookback_days": 3,
        "seqab_max_arms": 10,
        "seqab_arms": "",
    }
    values.pop("seqab_export_path", None)
    project.vars.pop("seqab_export_path", None)
    project.vars |= {name: f"{{{{ env_var('{name.upper()}') }}}}" for name in values}
    project.vars["seqab_summaries"] = "{{ 'raw.summaries' if target.name == 'dev' else none }}"
    project.environment = {name.upper(): str(value) for name, value in values.items()}
    project.profile.pop("plugins", None)
    shop.go_on()
    assert project.rows("seqab_decisions")


@pytest.mark.portable
def test_hooks_docs_and_grants_reach_the_state(shop):
    project, execute = shop.project, shop.project.engine.execute
    execute("create table raw.calls (hook text, model text)")
    note = "insert into raw.calls values ('%s', '{{ this.identifier }}')"
    config = {"+persist_docs": {"relation": True}, "+pre-hook": note % "pre"}
    config["+post-hook"] = note % "post"
    if ENGINE.name == "postgres":
        reader = project.engine.database
        execute(f"create role {reader}")
        config["+grants"] = {"select": [reader]}
    project.config["models"] = {"seqab": {"state": config}}
    shop.go_on(*UP_TO_MOMENTS)

    for table in STATE_TABLES:
        assert sorted(row["hook"] for row in project.rows("raw.calls", model=table)) == [
            "post",
            "pre",
        ]
        if ENGINE.name == "postgres":
            assert execute(f"select has_table_privilege('{reader}', '{table}', 'select')")[0][0]
            comment = f"select obj_description('{table}'::regclass)"
        else:
            comment = f"select comment from duckdb_tables() where table_name = '{table}'"
        assert len(execute(comment)[0][0]) > 20


@pytest.mark.portable
def test_whatever_a_model_can_select_from_is_an_input(shop):
    project, execute = shop.project, shop.project.engine.execute
    shop.load(shop.day)
    if ENGINE.name == "postgres":
        path = execute("show data_directory")[0][0] + f"/../{project.engine.database}.csv"
        execute(f"""
            copy raw.events to '{path}' csv;
            create extension file_fdw;
            create server files foreign data wrapper file_fdw;
            create foreign table raw.odd
                (unit_id bigint, event_name text, event_at timestamp, event_value float8)
                server files options (filename '{path}', format 'csv')
        """)
    else:
        execute('create table raw."Odd" as from raw.events')
    project.sources.add("odd")
    project.write("models/fleeting.sql", "select * from {{ source('raw', 'exposures') }}")
    project.config["models"] = {"shop": {"+materialized": "ephemeral"}}
    project.vars |= {"seqab_events": "{{ source('raw', 'odd') }}", "seqab_exposures": "fleeting"}
    project.vars.pop("seqab_export_path", None)
    project.dbt(*UP_TO_MOMENTS, "--target", "dev")
    assert_same_rows(project.rows("dev.seqab_moments"), shop.expected())


def test_a_newer_format_is_refused(shop):
    execute = shop.project.engine.execute
    execute("update seqab_state_ledger set format_version = format_version + 100")
    shop.assert_stops("holds state of format 104", "Upgrade seqab")
    execute("update seqab_state_ledger set format_version = format_version - 100")


@pytest.mark.portable
@pytest.mark.parametrize("table", ["seqab_state_units", "seqab_state_archive"])
def test_damaged_state_is_rebuilt_by_a_full_refresh(shop, table):
    """As the first release left a table under +materialized: table."""
    shop.project.engine.execute(f"alter table {table} drop column batch_id")
    shop.assert_stops(f"the state is damaged: {table}", "--full-refresh")
    shop.run(shop.day, [*UP_TO_MOMENTS, "--full-refresh"])
    shop.check()
