"""What the installed package offers to programs, in the form that released.json records."""

import dataclasses
import inspect
import pkgutil
import re
from importlib import import_module

import duckdb

import seqab_udfs
from seqab_cli.main import cli
from tests.support.project import ROOT


def parameters(function):
    """Each parameter's name, with `=` after one that has a default and `*` before a keyword."""
    marks = {"KEYWORD_ONLY": "*:", "VAR_POSITIONAL": "*", "VAR_KEYWORD": "**"}
    return [
        marks.get(p.kind.name, "") + p.name + ("" if p.default is p.empty else "=")
        for p in inspect.signature(function).parameters.values()
    ]


def members(cls):
    fields = (
        {field.name for field in dataclasses.fields(cls)} if dataclasses.is_dataclass(cls) else ()
    )
    for name in vars(cls):
        if not name.startswith("_") and name not in (*fields, *getattr(cls, "_fields", ())):
            member = getattr(cls, name)
            yield name, parameters(member) if callable(member) else []


def python_names():
    """Every public function and class, and each class's methods, with their parameters."""
    found = {}
    modules = pkgutil.walk_packages(seqab_udfs.__path__, "seqab_udfs.")
    for module in (seqab_udfs, *(import_module(module.name) for module in modules)):
        for name, value in vars(module).items():
            is_own = getattr(value, "__module__", "").startswith("seqab_udfs")
            if is_own and callable(value) and not name.startswith("_"):
                path = f"{module.__name__}.{name}"
                found[path] = parameters(value)
                if inspect.isclass(value):
                    found |= {f"{path}.{member}": listed for member, listed in members(value)}
    return found


def sql_functions():
    connection = duckdb.connect()
    seqab_udfs.register(connection)
    query = """
        select function_name, parameter_types, return_type from duckdb_functions()
        where function_name ^@ 'seqab_' order by all
    """
    return {
        name: {"arguments": arguments, "returns": returns}
        for name, arguments, returns in connection.sql(query).fetchall()
    }


def commands():
    """Each command's arguments and flags, with `=` after those that may be left out."""
    return {
        name: [flag + ("" if p.required else "=") for p in command.params for flag in p.opts]
        for name, command in ({"seqab": cli} | cli.commands).items()
    }


def macros():
    """Each macro's parameters, marked as `parameters` marks them."""
    text = "".join(path.read_text() for path in ROOT.glob("macros/**/*.sql"))
    return {
        name: re.findall(r"(?:^|, )(\w+=?)", listed)
        for name, listed in re.findall(r"\{%-? macro (\w+)\((.*?)\) -?%\}", text)
    }


def table_columns(database, table):
    with duckdb.connect(database, read_only=True) as connection:
        relation = connection.table(table)
        return [
            f"{name} {kind}" for name, kind in zip(relation.columns, relation.types, strict=True)
        ]
