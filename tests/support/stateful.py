"""Incremental runs on DuckDB without dbt, for tests that need thousands of them.

The models and the macros that write the state are the package's own. Only what asks dbt about a
project is replaced, and a test holds the result to that of dbt.
"""

from types import SimpleNamespace

from seqab.runner.build import Build, _Model

_DBT_ONLY = ("prepare_state", "check_run_is_whole", "check_state_is_appended")
_LEDGER = SimpleNamespace(schema="main", config=SimpleNamespace(full_refresh=None))


class _Table(str):
    is_view = False


class StatefulBuild(Build):
    def __init__(self, connection, variables, is_full_refresh=False):
        self._tables = {name for (name,) in connection.sql("show tables").fetchall()}
        overrides = dict.fromkeys(_DBT_ONLY, lambda *_: "") | {
            "own_table": lambda name: _Table(name) if name in self._tables else None,
            "own_model": lambda name: _LEDGER if name == "seqab_state_ledger" else None,
        }
        super().__init__(connection, variables | {"seqab_incremental": True}, overrides)
        self._context["flags"].FULL_REFRESH = is_full_refresh
        self._context["target"].schema = "main"
        self._context["dbt"] = SimpleNamespace(hash=lambda sql: f"md5(cast({sql} as text))")
        self._context["statement"] = lambda name, caller: connection.execute(caller()) and ""

    def rows(self, name):
        """Of any model, ephemeral ones too."""
        model = _Model("asked")
        with self._inside(model):
            self._create(model, f"from {self._context['ref'](name)}")
        return self._connection.table("asked").to_arrow_table().to_pylist()

    def _create(self, model, sql):
        if model.materialized == "seqab_units":
            model.materialized = self.macros.units_relation_type()
            found = self._connection.sql(f"from duckdb_views() where view_name = '{model.name}'")
            self._connection.execute(
                f"drop {'view' if len(found) else 'table'} if exists {model.name}"
            )
        if model.materialized != "seqab_state":
            super()._create(model, sql)
        elif not self.macros.settling()["is_left_alone"]:
            ctes = ", ".join(f"{name} as (\n{query}\n)" for name, query in model.ctes.items())
            batch = self.macros.batch()
            rows = self.macros.as_batch(f"{'with ' + ctes if ctes else ''} from ({sql}\n)", batch)
            if model.name in self._tables:
                self.macros.append_batch(model.name, rows, batch)
            else:
                self._connection.execute(self.macros.create_state_table(model.name, rows))
            self._tables.add(model.name)
            if model.name == "seqab_state_ledger":
                self.macros.forget_replaced_state(model.name, batch)
        else:
            return
        self._tables.add(model.name)
