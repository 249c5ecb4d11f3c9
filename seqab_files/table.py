"""Loads files into a scratch database as one table of text, `cells`. DuckDB reads the rows."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from glob import escape
from pathlib import Path
from typing import Any

import duckdb

from seqab_files import database, text
from seqab_files.options import FileError, Options, listed
from seqab_files.unpack import Part, new_file, unpack

_PADDING = " \t\r\n\xa0\u202f\u200b\ufeff"
_TOTAL = r"(?i)((grand|sub) ?)?(totals?|totale|sum|summe|gesamt|totaal|overall):?"


@dataclass(frozen=True)
class Column:
    name: str
    # Its cells, as text.
    sql: str
    # In a frame: integer, number, boolean or time, if the column has such values beside its text.
    type: str = "text"

    @property
    def value(self) -> str:
        return self.sql if self.type == "text" else f"{self.sql}_value"

    @property
    def known(self) -> str:
        """The quickest way to count or compare its cells."""
        return known(self.sql) if self.type == "text" else self.value

    @property
    def distinct(self) -> str:
        """A relation with each of its texts once, as `cell`."""
        values = f"select distinct {self.value} as value from cells"
        return f"(select cast(value as varchar) as cell from ({values}))"


@dataclass
class Table:
    name: str
    options: Options
    connection: duckdb.DuckDBPyConnection
    columns: list[Column] = field(default_factory=list)
    # Whether the delimiter suggests a country that writes a decimal point.
    suggests_point: bool = True
    notes: list[str] = field(default_factory=list)

    def row(self, sql: str) -> tuple[Any, ...]:
        return self.connection.execute(sql).fetchall()[0]

    def find(self, name: str) -> Column | None:
        return next((c for c in self.columns if folded(c.name) == folded(tidy_name(name))), None)

    def note(self, message: str) -> None:
        if message not in self.notes:
            self.notes.append(message)


def folded(name: str) -> str:
    return name.strip(_PADDING).lower()


def tidy_name(name: str) -> str:
    return re.sub(r"[\s\x00-\x1f]+", " ", name).strip(_PADDING)


def literal(value: object) -> str:
    return "'" + str(value).replace("'", "''") + "'"


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def parquet_relation(path: Path) -> str:
    return f"read_parquet({literal(escape(str(path)))}, hive_partitioning = false)"


def matches(cell: str, pattern: str) -> str:
    return f"regexp_full_match({cell}, {literal(pattern)})"


def replaced(cell: str, pattern: str, by: str = "") -> str:
    return f"regexp_replace({cell}, {literal(pattern)}, {literal(by)}, 'g')"


def known(cell: str) -> str:
    """NULL for the words that programs write where they have no value."""
    words = "'na', 'n/a', '#n/a', 'null', 'nan', '<na>', '\\n', '-'"
    return f"(case when strlen({cell}) > 4 or lower({cell}) not in ({words}) then {cell} end)"


@contextmanager
def load(paths: Sequence[Path], options: Options) -> Iterator[Table]:
    name = str(paths[0]) + (f" (with {len(paths) - 1} more)" if len(paths) > 1 else "")
    with database.scratch(is_on_disk=True) as (connection, scratch):
        table = Table(name, options, connection)
        for path in paths:
            for part in unpack(str(path), path, scratch):
                _append(table, part, scratch)
        drop_rows_that_are_not_data(table)
        yield table


def _append(table: Table, part: Part, scratch: Path) -> None:
    rows, layout = new_file(scratch), None
    try:
        if part.kind == "parquet":
            relation = parquet_relation(part.path)
            header = table.connection.sql(f"from {relation}").columns
        else:
            layout = _copy_text(table, part, rows, scratch)
            relation, header = _csv_relation(rows, layout), layout.header
        places = _places(table, part, header)
        if layout is None or rows.stat().st_size:
            cells = ", ".join(trimmed(f"cell_{place}") for place in places)
            aliases = ", ".join(f"cell_{place}" for place in range(len(header)))
            query = f"insert into cells select {cells} from {relation} as file ({aliases})"
            table.connection.execute(query)
    except duckdb.Error as error:
        cause = (layout and text.first_fault(rows, layout)) or (
            f"it is cut short or damaged ({str(error).splitlines()[0][:200]}). Save it again."
        )
        raise FileError(f"{part.name} cannot be read: {cause}") from None


def trimmed(cell: str) -> str:
    """Trimming a set of characters is slow, and few cells need it."""
    as_text, codes = f"cast({cell} as varchar)", tuple(map(ord, _PADDING))
    is_padded = f"unicode({as_text}) in {codes} or unicode(right({as_text}, 1)) in {codes}"
    bare = f"trim({as_text}, {literal(_PADDING)})"
    return f"case when {is_padded} then nullif({bare}, '') when {as_text} <> '' then {as_text} end"


def _copy_text(table: Table, part: Part, rows: Path, scratch: Path) -> text.Layout:
    source = part.path
    if part.kind == "workbook":
        from seqab_files import workbooks

        workbooks.write_csv(part, table.options.sheet, source := new_file(scratch))
    layout = text.copy_rows(part.name, source, rows)
    table.suggests_point &= layout.delimiter == ","
    if layout.encoding != "utf-8":
        table.note(f"{part.name} is read in the encoding {layout.encoding}.")
    if layout.title_lines:
        table.note(f"{layout.title_lines} line(s) above the header of {part.name} are skipped.")
    return layout


def _csv_relation(rows: Path, layout: text.Layout) -> str:
    columns = ", ".join(f"'c{place}': 'varchar'" for place in range(len(layout.header)))
    return f"""read_csv(
        {literal(escape(str(rows)))}, auto_detect = false, header = false, columns = {{{columns}}},
        delim = {literal(layout.delimiter)}, quote = '"', escape = '"', hive_partitioning = false
    )"""


def _places(table: Table, part: Part, header: list[str]) -> list[int]:
    """Where in this file each of the table's columns is. Those with no name are left out."""
    names = [tidy_name(name) for name in header]
    places = {folded(name): place for place, name in enumerate(names) if name}
    counts = Counter(folded(name) for name in names if name)
    if repeated := [names[places[name]] for name, count in counts.items() if count > 1]:
        raise FileError(f"{part.name} has more than one column {listed(repeated)}. Rename one.")

    if not table.columns:
        table.columns = [Column(names[place], f"c{i}") for i, place in enumerate(places.values())]
        definitions = ", ".join(f"{column.sql} varchar" for column in table.columns)
        table.connection.execute(f"create table cells ({definitions})")
    if different := places.keys() ^ {folded(column.name) for column in table.columns}:
        raise FileError(
            f"{part.name} cannot be read with the files before it: only one of them has"
            f" {listed(sorted(different))}. Give files that have the same columns."
        )
    return [places[folded(column.name)] for column in table.columns]


def drop_rows_that_are_not_data(table: Table) -> None:
    # A typed value is no header, rule or total, so any digit can stand in for it.
    texts = [
        c.sql if c.type == "text" else f"case when {c.value} is not null then '0' end"
        for c in table.columns
    ]
    cells = ", ".join(texts)
    is_header = " and ".join(
        f"{cell} = {literal(c.name)}" for cell, c in zip(texts, table.columns, strict=True)
    )
    first = f"coalesce({cells})"
    is_rule = f"{matches(first, '[-=_ ]+')} and {matches(f'concat({cells})', '[-=_ ]+')}"
    table.row(f"delete from cells where {first} is null or ({is_rule}) or ({is_header})")

    # A few rows may be totals. If many say so, it is an ordinary value.
    is_total = matches(first, _TOTAL)
    rows, totals, label = table.row(
        f"select count(*), count_if({is_total}), min({first}) filter ({is_total}) from cells"
    )
    if totals and totals <= max(rows / 100, 3):
        table.row(f"delete from cells where {is_total}")
        table.note(f'{totals} row(s) of {table.name} that start with "{label}" are left out.')
    if not rows:
        raise FileError(f"{table.name} has a header, but no rows. Export it again with its data.")
