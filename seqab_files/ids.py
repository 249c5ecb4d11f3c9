"""Reads a column of ids, so that one id is the same however a spreadsheet has written it."""

from seqab_files.options import FileError
from seqab_files.sql import known, matches, replaced
from seqab_files.table import Column, Table

_INTEGER = r"0|-?[1-9]\d{0,17}"
_MARK = "[.,' \xa0\u202f]"
_GROUPED = rf"[1-9]\d{{0,2}}({_MARK}\d{{3}})+"


def read_names(table: Table, column: Column) -> str:
    """Text with no trailing .0, and NULL for the likes of NA."""
    cell = known(column.sql)
    without_zeros = replaced(cell, r"^(-?\d+)[.,]0+$", r"\1")
    return f"case when ends_with({cell}, '0') then {without_zeros} else {cell} end"


def read_ids(table: Table, column: Column) -> str:
    """Integers if they all are, since those join faster. Leading zeros keep the column text."""
    if column.type == "number":
        _refuse_rounded_floats(table, column)
    cell = known(column.sql)
    odd, rounded, is_grouped = table.row(f"""
        select
            count(*),
            min(cell) filter ({matches("cell", r"[0-9]([.,][0-9]+)?[eE][+][0-9]+")}),
            bool_or({matches("cell", _GROUPED)} and not ends_with(cell, '000'))
        from (select {cell} as cell from cells) where not {matches("cell", _INTEGER)}
    """)
    if rounded:
        raise FileError(
            f'The column "{column.name}" of {table.name} has the id "{rounded}", whose last digits'
            " a spreadsheet has dropped. Export it again, with that column as text."
        )
    text = read_names(table, column) if odd else cell
    if is_grouped:
        text = f"case when {matches(cell, _GROUPED)} then {replaced(cell, _MARK)} else {text} end"
    if odd and table.row(f"select bool_or(not {matches(text, _INTEGER)}) from cells")[0]:
        return text
    return f"cast({text} as bigint)"


def _refuse_rounded_floats(table: Table, column: Column) -> None:
    """Past these sizes, different ids have become one. pandas makes floats of ids with a gap."""
    exact = f"case typeof({column.value}) when 'FLOAT' then {2**24} when 'DOUBLE' then {2**53} end"
    if table.row(f"select bool_or(abs({column.value}) > {exact}) from cells")[0]:
        raise FileError(
            f'The column "{column.name}" of {table.name} holds its ids as floats, which have lost'
            " their last digits. Load it again, as integers or as text."
        )
