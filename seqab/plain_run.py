"""A plain run of the whole package, on frames and files."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NoReturn

import pyarrow as pa
import yaml
from duckdb import DuckDBPyConnection

from seqab import keywords
from seqab.errors import SeqabError
from seqab.inputs import frames, named_tables, saved
from seqab.inputs.named_tables import NamedTable
from seqab.inputs.paths import paths_of
from seqab.result import Result
from seqab.runner.build import Build
from seqab.runner.macros import Macro, Macros
from seqab.runner.workspace import public_tables, workspace
from seqab_files.database import create_table
from seqab_files.options import listed

_NEEDED = (
    "A run needs `experiments=` and `metrics=`, and either `exposures=` with `events=` or"
    " `sources=`, or `summaries=`."
)
_WITH_IMPORTED_MOMENTS = ("imported_pair_moments", "imported_stratum_units")
# A file of bots may have only ids, or no rows. Nor have those exports any, if there are no strata.
_MAY_BE_BARE = ("exclusions", *_WITH_IMPORTED_MOMENTS)
# The kinds of some of an input's own columns.
_ROLES = {
    "arms": {"starts_at": "times"},
    "exclusions": {"unit_id": "ids", "reason": "text", "starts_at": "times", "ends_at": "times"},
    "imported_pair_moments": {"other_arm": "names"},
}


@keywords.checked
def run(**given: Any) -> Result:
    """Runs the whole package once, as `dbt run` would.

    Each keyword is one of the package's vars without its `seqab_` prefix, such as `experiments`,
    `metrics`, `exposures`, `events`, `exclusions`, `segments` or `as_of`. An input, like each
    `from` in `sources`, `identities` and `attributes`, may be a pandas or polars frame, an Arrow
    table, a DuckDB relation, a list of dicts, or one or more paths.

    Raises:
        SeqabError: A keyword is wrong, or an input is missing, empty or lacks a column. A bad row
            of configuration raises nothing: it becomes an error in the result's `diagnostics`.
    """
    with workspace() as (connection, scratch):
        variables: dict[str, object] = {}
        build = Build(connection, variables, _WORDING)
        macros = build.macros
        named_tables.use_python_examples(macros)
        input_names = macros.input_names()
        _check_keywords(given, input_names, macros)
        given = {name: value for name, value in given.items() if value is not None}

        for name in given.keys() - {*input_names, *named_tables.KEYWORDS}:
            is_path = isinstance(given[name], os.PathLike)
            variables[f"seqab_{name}"] = os.fspath(given[name]) if is_path else given[name]
        sources, identities, attributes = (
            named_tables.declare(name, given[name], variables, macros) if name in given else []
            for name in named_tables.KEYWORDS
        )
        roles = _ROLES | {"exposures": saved.as_text(_segments(macros, given))}

        # The kind of the first frame is that of the result, so the rows about units come first.
        inputs = _Inputs(connection, scratch)
        for table in sources:
            table.settings["from"] = inputs.add(table.input_name, table.rows, table.roles)
        for name in (name for name in reversed(input_names) if name in given):
            variables[f"seqab_{name}"] = inputs.add(name, given[name], roles.get(name, {}))
        for table in (*identities, *attributes):
            table.settings["from"] = inputs.add(table.input_name, table.rows, table.roles)
        _check_columns([*identities, *attributes], variables.get("seqab_exclusions"), macros)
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
    keywords.refuse_unknown("run", given, [*input_names, *named_tables.KEYWORDS, *settings])
    for name in _WITH_IMPORTED_MOMENTS:
        if given.get(name) is not None and given.get("imported_moments") is None:
            raise SeqabError(
                f"{keywords.spelt(name)} goes with `imported_moments=`. Give that too, from the"
                " same run, or leave it out."
            )


def _check_columns(tables: list[NamedTable], exclusions: object, macros: Macros) -> None:
    """Those whose lack does not stop the models."""
    for table in tables:
        found = list(macros.columns_of(table.settings["from"]))
        if missing := [name for name in table.roles if name.strip().lower() not in found]:
            raise SeqabError(_missing_columns_message(table.input_name, "", missing, found))
    usable = ("unit_id", "starts_at", "ends_at")
    if exclusions and set(found := list(macros.columns_of(exclusions))).isdisjoint(usable):
        raise SeqabError(
            f"`exclusions` needs one of the columns {listed(usable)}. It has {listed(found, 30)}."
            " Add or rename one."
        )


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

    def add(self, keyword: str, data: object, roles: dict[str, str]) -> str | None:
        table, label = f"input_{len(self.sizes)}", named_tables.label(keyword)
        if paths := paths_of(data, label):
            rows = saved.relation(paths, roles, self.scratch, keyword in _MAY_BE_BARE)
            if rows is None:
                return None
            self.connection.execute(f"create table {table} as from {rows}")
        else:
            frame: pa.Table = frames.to_arrow(data, label)
            if not frame.num_columns:
                raise SeqabError(
                    f"{label} is empty, and has no columns. Give rows, or leave it out."
                )
            frames.refuse_rounded_ids(frame, [x for x in roles if roles[x] == "ids"], label)
            create_table(self.connection, table, frame)
            self.kinds += filter(None, [frames.kind_of(data)])
        ((self.sizes[keyword],),) = self.connection.sql(f"select count(*) from {table}").fetchall()
        return table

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
    return (
        f"{named_tables.label(name)} has no column {listed(missing)}. It has {listed(found, 30)}."
        " Add or rename one."
    )


def _stop(message: str) -> NoReturn:
    cause = re.sub(rf"\bin seqab_({'|'.join(named_tables.KEYWORDS)})\b", r"in `\1=`", message)
    raise SeqabError(cause[:1].upper() + cause[1:])


# In place of the macros whose messages speak of dbt_project.yml and seeds.
_WORDING: dict[str, Macro] = {
    "refuse_setting": _refuse_setting,
    "refuse_missing_input": _refuse_missing_input,
    "missing_columns_message": _missing_columns_message,
    "stop": _stop,
}
