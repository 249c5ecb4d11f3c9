"""Loads files into a scratch database as one table of text, `cells`. DuckDB reads the rows."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from glob import escape
from pathlib import Path

import duckdb

from seqab_files import arms, database, encodings, json_rows, limits, text
from seqab_files.options import FileError, Options, listed
from seqab_files.sql import folded, literal, parquet_relation, tidy_name, trimmed
from seqab_files.table import Column, Table, drop_rows_that_are_not_data
from seqab_files.unpack import Part, new_file, unpack


@contextmanager
def load(
    paths: Sequence[Path],
    options: Options,
    spelt: Callable[[str], str] = "{}=".format,
    may_be_a_list: bool = False,
) -> Iterator[Table]:
    name = str(paths[0]) + (f" (with {len(paths) - 1} more)" if len(paths) > 1 else "")
    with database.scratch(is_on_disk=True) as (connection, scratch):
        table = Table(name, options, connection, spelt, may_be_a_list)
        parts = [part for path in paths for part in unpack(str(path), path, scratch)]
        if options.arm_from == "file":
            arms.check_one_file_each(parts)
        for part in parts:
            for each in _tables_in(table, part, scratch):
                _append(table, each, scratch)
                table.parts += 1
        drop_rows_that_are_not_data(table)
        arms.add_column(table)
        yield table


def _tables_in(table: Table, part: Part, scratch: Path) -> Iterator[Part]:
    """The file itself, or the sheets of a workbook."""
    is_each_an_arm = table.options.arm_from == "sheet"
    if part.kind != "workbook":
        if is_each_an_arm:
            raise FileError(
                f"{part.name} is no workbook, so it has no sheets to take the arms from.",
                "arm_from",
                ["file", "column"],
            )
        table.first_years.add(1900)
        yield part
        return

    from seqab_files import workbooks

    for sheet in workbooks.sheets(part, table.options, scratch):
        table.first_years.add(1904 if sheet.is_1904 else 1900)
        found = replace(part, path=sheet.csv, kind="sheet")
        name = f'The sheet "{sheet.name}" of {part.name}'
        yield replace(found, name=name, title=sheet.name) if is_each_an_arm else found


def _append(table: Table, part: Part, scratch: Path) -> None:
    rows, layout = new_file(scratch), None
    try:
        if part.kind == "parquet":
            relation = parquet_relation(part.path)
            header = table.connection.sql(f"from {relation}").columns
        elif (layout := _copy_text(table, part, rows)).is_json:
            relation, header = json_rows.relation(part.name, rows, table.connection)
        else:
            relation, header = _csv_relation(rows, layout), layout.header
        limits.check_columns(part.name, len(header))
        places = _places(table, part, header)
        if layout is None or rows.stat().st_size:
            cells = [trimmed(f"cell_{place}") for place in places]
            cells += [trimmed(literal(part.title))] if arms.are_parts(table) else []
            aliases = ", ".join(f"cell_{place}" for place in range(len(header)))
            query = f"select {', '.join(cells)} from {relation} as file ({aliases})"
            table.connection.execute(f"insert into cells {query}")
    except duckdb.Error as error:
        cause = (layout and text.first_fault(rows, layout)) or (
            f"it is cut short or damaged ({str(error).splitlines()[0][:200]}). Save it again."
        )
        raise FileError(f"{part.name} cannot be read: {cause}") from None


def _copy_text(table: Table, part: Part, rows: Path) -> text.Layout:
    given = None if part.kind == "sheet" else table.options.encoding
    encoding = encodings.find(part.name, part.path, given)
    layout = text.copy_rows(part.name, part.path, encoding, rows, table)
    table.suggests_point &= layout.delimiter == ","
    fix = f" If that is wrong, name the right one with {table.spelt('encoding')}."
    if encoding.other:
        table.note(
            f"{part.name} is UTF-8, but some rows are not, and are read in the encoding"
            f' {encoding.other}. The first is line {encoding.line_number:,}: "{encoding.line}".'
            + (fix if encoding.is_guess else "")
        )
    elif encoding.is_guess:
        table.note(
            f"{part.name} is read in the encoding {encoding.name}, which is a guess. Line"
            f' {encoding.line_number:,} then reads "{encoding.line}".{fix}'
        )
    elif encoding.name != "utf-8":
        table.note(f"{part.name} is read in the encoding {encoding.name}.")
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
    if not places:
        raise FileError(f"{part.name} has no column with a name. Export it again with its names.")
    counts = Counter(folded(name) for name in names if name)
    if repeated := [names[places[name]] for name, count in counts.items() if count > 1]:
        raise FileError(f"{part.name} has more than one column {listed(repeated)}. Rename one.")

    if not table.columns:
        table.columns = [Column(names[place], f"c{i}") for i, place in enumerate(places.values())]
        cells = [c.sql for c in table.columns] + ([arms.ARM.sql] if arms.are_parts(table) else [])
        table.connection.execute(f"create table cells ({' varchar, '.join(cells)} varchar)")
    if different := places.keys() ^ {folded(column.name) for column in table.columns}:
        kind = "sheets" if table.options.arm_from == "sheet" else "files"
        raise FileError(
            f"{part.name} cannot be read with the {kind} before it: only one of them has"
            f" {listed(sorted(different))}. Give {kind} that have the same columns"
            + (", and hide any sheet that is no arm." if kind == "sheets" else ".")
        )
    return [places[folded(column.name)] for column in table.columns]
