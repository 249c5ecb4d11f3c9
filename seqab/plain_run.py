"""A plain run of the whole package, on frames and files."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NoReturn

import pyarrow as pa
import yaml
from duckdb import DuckDBPyConnection

from seqab import keywords
from seqab.errors import SeqabError
from seqab.inputs import frames, saved
from seqab.inputs.paths import paths_of
from seqab.result import Result
from seqab.runner.build import Build
from seqab.runner.macros import Macro, Macros
from seqab.runner.workspace import public_tables, workspace
from seqab_files.database import create_table
from seqab_files.options import listed

_SOURCES = '{"orders": {"from": orders, "unit_id": "customer_id", "event_at": "ordered_at"}}'
_NEEDED = (
    "A run needs `experiments=` and `metrics=`, and either `exposures=` with `events=` or"
    " `sources=`, or `summaries=`."
)


@keywords.checked
def run(**given: Any) -> Result:
    """Runs the whole package once, as `dbt run` would.

    Each keyword is one of the package's vars without its `seqab_` prefix, such as `experiments`,
    `metrics`, `exposures`, `events`, `sources`, `segments` or `as_of`. An input, like the `from`
    of a source, may be a pandas or polars frame, an Arrow table, a DuckDB relation, a list of
    dicts, or one or more paths.

    Raises:
        SeqabError: A keyword is wrong, or an input is missing, empty or lacks a column. A bad row
            of configuration raises nothing: it becomes an error in the result's `diagnostics`.
    """
    with workspace() as (connection, scratch):
        variables: dict[str, object] = {}
        build = Build(connection, variables, _WORDING)
        input_names = build.macros.input_names()
        _check_keywords(given, input_names, build.macros)
        given = {name: value for name, value in given.items() if value is not None}

        for name in given.keys() - {*input_names, "sources"}:
            is_path = isinstance(given[name], os.PathLike)
            variables[f"seqab_{name}"] = os.fspath(given[name]) if is_path else given[name]
        segments = _segments(build.macros, given)

        inputs = _Inputs(connection, scratch)
        if "sources" in given:
            variables["seqab_sources"] = inputs.add_sources(given["sources"])
        # The kind of the first frame is that of the result, and the configuration comes last.
        for name in (name for name in reversed(input_names) if name in given):
            roles = saved.as_text(segments if name == "exposures" else [])
            variables[f"seqab_{name}"] = inputs.add(name, given[name], roles)
        inputs.refuse_empty(
            ["experiments"], ["metrics"], ["exposures", "summaries", "imported_moments"]
        )
        return Result(public_tables(build, connection), next(iter(inputs.kinds), "arrow"))


def _check_keywords(given: Mapping[str, object], input_names: list[str], macros: Macros) -> None:
    for name in given.keys() & macros.state_settings():
        raise SeqabError(
            f"{keywords.spelt(name)} is about state, which run() does not keep. For incremental"
            f" runs, set the var seqab_{name} in a dbt project. `seqab init` starts one."
        )
    settings = [name for name in macros.setting_defaults() if name not in macros.state_settings()]
    keywords.refuse_unknown("run", given, [*input_names, "sources", *settings])


def _segments(macros: Macros, given: Mapping[str, object]) -> list[str]:
    """It checks `as_of` too. The macros leave both to a parser, whose errors name no var."""
    try:
        macros.as_of_us()
    except ValueError:
        raise keywords.wrong("as_of", given["as_of"], "a day that exists") from None
    try:
        return [segment["name"] for segment in macros.segments()]
    except yaml.YAMLError:
        raise keywords.wrong("segments", given["segments"], "a list of columns") from None


@dataclass
class _Inputs:
    """Copies each input into a table, whose name is what its var is set to."""

    connection: DuckDBPyConnection
    scratch: Path
    sizes: dict[str, int] = field(default_factory=dict)
    kinds: list[str] = field(default_factory=list)

    def add(self, keyword: str, data: object, roles: dict[str, str], label: str = "") -> str:
        table, label = f"input_{len(self.sizes)}", label or f"`{keyword}`"
        if paths := paths_of(data, label):
            rows = saved.relation(paths, roles, self.scratch)
            self.connection.execute(f"create table {table} as from {rows}")
        else:
            frame: pa.Table = frames.to_arrow(data, label)
            if not frame.num_columns:
                raise SeqabError(
                    f"{label} is empty, and has no columns. Give rows, or leave it out."
                )
            create_table(self.connection, table, frame)
            self.kinds += filter(None, [frames.kind_of(data)])
        ((self.sizes[keyword],),) = self.connection.sql(f"select count(*) from {table}").fetchall()
        return table

    def add_sources(self, sources: object) -> dict[str, object]:
        if not isinstance(sources, Mapping):
            raise keywords.wrong("sources", sources, f"a dict, such as {_SOURCES}")
        found: dict[str, object] = {}
        for name, settings in sources.items():
            if not isinstance(settings, Mapping) or settings.get("from") is None:
                raise SeqabError(f'The source "{name}" needs a "from". Write it as in {_SOURCES}.')
            ids = settings.get("unit_id", "unit_id")
            roles = {str(x): "ids" for x in (ids.values() if isinstance(ids, Mapping) else [ids])}
            roles[str(settings.get("event_at", "event_at"))] = "times"
            table = self.add(f"sources.{name}", settings["from"], roles, f'The source "{name}"')
            found[name] = {**settings, "from": table}
        return found

    def refuse_empty(self, *groups: list[str]) -> None:
        """Of each group, an input that is given must have rows."""
        for group in groups:
            given = [name for name in group if name in self.sizes]
            if given and not any(self.sizes[name] for name in given):
                raise SeqabError(f"`{given[0]}` is empty. Check the query or filter that made it.")


def _refuse_setting(name: str, value: object, allowed: str) -> NoReturn:
    raise keywords.wrong(name, value, allowed)


def _refuse_missing_input(name: str) -> NoReturn:
    raise SeqabError(f"{keywords.spelt(name)} is not given. {_NEEDED}")


def _missing_columns_message(name: str, relation: str, missing: list[str], found: list[str]) -> str:
    label = f'The source "{name.partition(".")[2]}"' if "." in name else f"`{name}`"
    return (
        f"{label} has no column {listed(missing)}. It has {listed(found, 30)}. Add or rename one."
    )


# In place of the macros whose messages speak of dbt_project.yml and seeds.
_WORDING: dict[str, Macro] = {
    "refuse_setting": _refuse_setting,
    "refuse_missing_input": _refuse_missing_input,
    "missing_columns_message": _missing_columns_message,
}
