"""Reads a column of numbers by one convention, and a column of yes and no."""

from seqab_files.options import FileError, listed
from seqab_files.sql import is_error, known, literal, matches, replaced, written
from seqab_files.table import Column, Table

_CURRENCY = r"(?:US|[ACR])?\p{Sc}|USD|EUR|GBP|CHF|JPY|INR|CAD|AUD|SEK|NOK|DKK|PLN|CZK|kr\.?|zł|Kč"
_SPACE = "[ \xa0\u202f\u2009]"
_EXPONENT = r"([eE][-+]?\d+)?"
_PATTERNS = {
    # The second kind of grouping is India's: 1,74,400.
    "point": r"[-+]?((\d+|[1-9]\d{0,2}((,\d{3})+|( \d{3})+)|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?|\.\d+)",
    "comma": r"[-+]?((\d+|[1-9]\d{0,2}((\.\d{3})+|( \d{3})+))(,\d*)?|,\d+)",
}
_YES = "true|yes|y|t|wahr|ja|vrai|oui|verdadero|s[ií]|1([.,]00?)?"
_NO = "false|no|n|f|falsch|nein|faux|non|falso|0([.,]0+)?"


def looks_like_number(cell: str) -> str:
    return f"({_fits(_bare(cell), 'point')} or {_fits(_bare(cell), 'comma')})"


def looks_like_flag(cell: str) -> str:
    return matches(f"lower({cell})", f"{_YES}|{_NO}")


def read_flags(table: Table, column: Column) -> str:
    cell = written(column.sql)
    (other,) = table.row(f"select min({cell}) from cells where not {looks_like_flag(cell)}")
    if other is not None:
        raise FileError(
            f'The column "{column.name}" of {table.name} has "{other[:60]}", which is neither yes'
            " nor no. Correct it, or read the column as numbers."
        )
    return matches(f"lower({cell})", _YES)


def read_numbers(table: Table, column: Column) -> str:
    """Doubles. If some cells are no number, it gives text, so that the package can quote those."""
    bare = _bare(column.sql)
    point, comma = _fits("bare", "point"), _fits("bare", "comma")
    found = table.row(f"""
        select
            min(cell) filter (point and not comma),
            min(cell) filter (comma and not point),
            min(cell) filter (point and comma and contains(bare, '.')),
            min(cell) filter (point and comma and contains(bare, ',')),
            bool_or({matches("bare", "-?[1-9][0-9]*")}),
            bool_or(not point), bool_or(not comma),
            list(distinct regexp_extract(cell, {literal(_CURRENCY)})) filter (
                cell <> bare and (point or comma)
            ),
            bool_or({is_error("cell")}) and bool_and({looks_like_flag(known("cell"))})
        from (
            select *, {point} as point, {comma} as comma
            from (select distinct {column.sql} as cell from cells), lateral (
                select {_bare("cell")} as bare
            )
        )
    """)
    if found[8]:
        # Yes and no, among errors for which a column of flags has no place.
        yes, no = (matches(f"lower({column.sql})", words) for words in (_YES, _NO))
        return f"case when {yes} then '1' when {no} then '0' else {written(column.sql)} end"
    if len(currencies := sorted(filter(None, found[7] or []))) > 1:
        raise FileError(
            f'The column "{column.name}" of {table.name} mixes the currencies {listed(currencies)}.'
            " Convert them to one."
        )
    decimal = table.options.decimal or _decimal(table, column, *found[:5])
    if decimal == "comma" and any(found[1:4]):
        table.note(f'The numbers in "{column.name}" are read with a decimal comma.')

    digits = replaced(bare, "[, ]") if decimal == "point" else replaced(bare, "[. ]")
    scale = f"case when contains({column.sql}, '%') then 100 else 1 end"
    number = (
        f"case when {_fits(bare, decimal)} then cast(replace({digits}, ',', '.') as double) end"
    )
    if found[5 if decimal == "point" else 6]:
        return f"coalesce(cast({number} / {scale} as varchar), {written(column.sql)})"
    return f"{number} / {scale}"


def _decimal(
    table: Table,
    column: Column,
    only_point: str | None,
    only_comma: str | None,
    either_with_point: str | None,
    either_with_comma: str | None,
    has_whole_numbers: bool,
) -> str:
    """Each argument after the column is a cell that reads in only one way, or in both."""
    where = f'The column "{column.name}" of {table.name}'
    if only_point and only_comma:
        raise FileError(
            f'{where} has both "{only_point}" and "{only_comma}", so it has two kinds of decimal'
            " mark. Write its numbers in one way."
        )
    if only_point or only_comma:
        return "point" if only_point else "comma"
    if not (unsure := either_with_point or either_with_comma):
        return "point"
    # Beside 950, a mark before three digits is likely to group thousands. With no such number, it
    # is likely to start three decimals.
    fits_point = not either_with_point if has_whole_numbers else not either_with_comma
    if table.suggests_point and fits_point:
        return "point"
    raise FileError(
        f'{where} has "{unsure}", and none of its cells shows whether that mark starts the'
        " decimals or groups the thousands.",
        "decimal",
    )


def _fits(bare: str, decimal: str) -> str:
    return matches(bare, _PATTERNS[decimal] + _EXPONENT)


def _bare(cell: str) -> str:
    """With no currency or percent sign, a plain minus in front, and a plain space in groups."""
    text = replaced(f"replace({cell}, '−', '-')", f"{_SPACE}*({_CURRENCY}|%){_SPACE}*")
    text = replaced(replaced(text, r"^\((.*)\)$|^(.+)-$", r"-\1\2"), f"{_SPACE}|['’]", " ")
    return f"(case when {matches(cell, '-?[0-9.,]+')} then {cell} else {written(text)} end)"
