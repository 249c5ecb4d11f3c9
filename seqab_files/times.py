"""Reads a column of dates or times by one convention. A time with no zone is in UTC."""

from seqab_files.options import FileError
from seqab_files.sql import literal, matches, replaced, written
from seqab_files.table import Column, Table

_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"
_MONTH = rf"({_MONTHS.replace(' ', '|')})[a-z]*\.?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_DAY, _YEAR = r"(\d\d?)(?:st|nd|rd|th)?", r"(\d{4}|\d\d)"
_CLOCK = (
    r"(?:(?:t|,? (?:at )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:([ap])\.?m\.?)?"
    r" ?(?:z|utc|gmt)?([-+]\d\d(?::?\d\d)?)?)?"
)
_CLOCK_FIELDS = ["hour", "minute", "second", "fraction", "half", "zone"]
_ISO = r"\d{4}-\d\d-\d\d( \d\d:\d\d:\d\d(\.\d+)?)?"

# Each form's pattern, and what its three groups are.
_FORMS = {
    "year_first": (r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", "ymd"),
    "compact": (r"((?:19|20)\d\d)([01]\d)([0-3]\d)", "ymd"),
    "day_and_name": (rf"{_WEEKDAY}{_DAY}[-. ]+{_MONTH}[-, ]+{_YEAR}", "dmy"),
    "name_and_day": (rf"{_WEEKDAY}{_MONTH}[- ]{_DAY}[-, ]+{_YEAR}", "mdy"),
    "year_last": (rf"(\d\d?)[-/.] ?(\d\d?)[-/.] ?{_YEAR}", None),
}
_DAY_NUMBER = r"[3-6]\d{4}([.,]\d+)?"
# Numbers of these lengths are times between 1973 and 2286. Each has words and microseconds.
_COUNTS = {
    _DAY_NUMBER: ("Excel's day numbers", "round(({} - 25569) * 86400000) * 1000"),
    r"\d{9,10}([.,]\d+)?": ("seconds since 1970", "{} * 1000000"),
    r"\d{12,13}([.,]\d+)?": ("milliseconds since 1970", "{} * 1000"),
    r"1\d{15}": ("microseconds since 1970", "{}"),
    r"1\d{18}": ("nanoseconds since 1970", "floor({} * 0.001)"),
}


def looks_like_time(cell: str, may_be_number: bool) -> str:
    patterns = [date + _CLOCK for form, (date, _) in _FORMS.items() if form != "compact"]
    patterns += [_FORMS["compact"][0], *_COUNTS] if may_be_number else []
    return matches(_tidy(cell), "|".join(patterns))


def read_times(table: Table, column: Column) -> str:
    """Dates or timestamps. A mix, or a cell that is neither, gives text that the package reads."""
    cell = written(column.sql)
    time = f"case when {matches(cell, _ISO)} then try_cast({cell} as timestamp) else %s end"
    time, is_count = _read_other_forms(table, column, time)
    is_day = f"{time} = cast({time} as date)" if is_count else f"not contains({cell}, ':')"
    has_unreadable, has_days, has_clocks = table.row(f"""
        select bool_or(time is null), bool_or(is_day and time is not null), bool_or(not is_day)
        from (select {time} as time, {is_day} as is_day from cells where {cell} is not null)
    """)
    day = f"cast({time} as date)"
    if is_count and has_clocks:
        is_day, has_days = "false", False
    if has_unreadable or (has_days and has_clocks):
        text = f"case when {is_day} then cast({day} as varchar) else cast({time} as varchar) end"
        return f"coalesce({text}, {cell})"
    return day if has_days else time


def _read_other_forms(table: Table, column: Column, template: str) -> tuple[str, bool]:
    """The template with the SQL for cells that are not in ISO form, and whether they're numbers."""
    cell, where = written(column.sql), f'The column "{column.name}" of {table.name}'
    patterns = {form: date + _CLOCK for form, (date, _) in _FORMS.items()} | {p: p for p in _COUNTS}
    forms = " ".join(
        f"when {matches('tidy', pattern)} then {literal(form)}"
        for form, pattern in patterns.items()
    )
    query = f"""
        select case when {matches("cell", _ISO)} then 'iso' {forms} end as form, min(cell)
        from (select {cell} as cell, {_tidy(cell)} as tidy from cells)
        group by form having form is not null order by form
    """
    examples = dict(table.connection.execute(query).fetchall())
    # A spreadsheet that took 3/2 for a date but left 13/2 as text has swapped days and months.
    if len(examples) > 1 and examples.keys() & {"year_last", *_COUNTS}:
        first, second, *_ = examples.values()
        raise FileError(f'{where} has both "{first}" and "{second}". Write its times in one way.')

    readings = ["null"]
    for form in examples.keys() - {"iso"}:
        if form in _COUNTS:
            words, microseconds = _COUNTS[form]
            number = f"cast(replace({cell}, ',', '.') as decimal(30, 10))"
            if form == _DAY_NUMBER and _counts_from_1904(table, where):
                words, number = f"{words}, from 1904", f"({number} + 1462)"
            table.note(f'The times in "{column.name}" are read as {words}.')
            time = f"make_timestamp(cast({microseconds.format(number)} as bigint))"
        else:
            date, order = _FORMS[form]
            time = _parsed(cell, date, order or _order(table, column, where))
        readings.append(f"case when {matches(_tidy(cell), patterns[form])} then {time} end")
    time = template.replace("%s", f"cast(coalesce({', '.join(readings)}) as timestamp)")
    return time, not examples.keys().isdisjoint(_COUNTS)


def _counts_from_1904(table: Table, where: str) -> bool:
    if len(table.first_years) > 1:
        raise FileError(
            f"{where} holds day numbers, which only some of these files count from 1904. Format"
            " that column as dates in each workbook."
        )
    return 1904 in table.first_years


def _order(table: Table, column: Column, where: str) -> str:
    pattern = literal(f"^{_FORMS['year_last'][0]}")
    day_first, month_first, unsure, firsts, lasts = table.row(f"""
        select
            min(cell) filter (a > 12 and b <= 12),
            min(cell) filter (b > 12 and a <= 12),
            min(cell) filter (a <> b),
            count(distinct a),
            count(distinct year) filter (year < 100)
        from (
            select cell, try_cast(f.a as int) as a, try_cast(f.b as int) as b,
                try_cast(f.y as int) as year
            from (
                select {column.sql} as cell, regexp_extract(cell, {pattern}, ['a', 'b', 'y']) as f
                from cells
            )
        )
    """)
    if lasts > max(firsts, 2):
        raise FileError(
            f'{where} has "{unsure}", which may start with its year. Write years in full.'
        )
    if day_first and month_first:
        raise FileError(
            f'{where} has both "{day_first}" and "{month_first}". Write its days in one order.'
        )
    shown = "dmy" if day_first else "mdy" if month_first else None
    if shown and table.options.dates not in (None, shown):
        example = day_first or month_first
        raise FileError(
            f'{where} has "{example}", which is not in the order {table.options.dates}.'
        )
    if unsure and not (shown or table.options.dates):
        raise FileError(
            f'{where} has "{unsure}", and none of its cells shows whether the day or the month'
            " comes first.",
            "dates",
        )
    order = shown or table.options.dates or "dmy"
    first = "day" if order == "dmy" else "month"
    table.note(f'The dates in "{column.name}" are read with the {first} first.')
    return order


def _parsed(cell: str, date: str, order: str) -> str:
    fields = (
        f"regexp_extract({_tidy(cell)}, {literal(f'^{date}{_CLOCK}$')}, {[*order, *_CLOCK_FIELDS]})"
    )
    hour = "cast('0' || f.hour as int)"
    iso = f"""concat(
        case when length(f.y) = 2 then '20' end, f.y, '-',
        coalesce(list_position({_MONTHS.split()}, f.m), try_cast(f.m as int)), '-', f.d, ' ',
        case
            when f.half = '' then {hour}
            when {hour} > 12 then 99
            else {hour} % 12 + case f.half when 'p' then 12 else 0 end
        end,
        ':', lpad(f.minute, 2, '0'), ':', lpad(f.second, 2, '0'), '.', f.fraction, '0',
        coalesce(nullif(f.zone, ''), '+00')
    )"""
    # The lambda names the fields, so that the pattern is matched once.
    parse = f"lambda f: make_timestamp(epoch_us(try_cast({iso} as timestamptz)))"
    return f"list_transform([{fields}], {parse})[1]"


def _tidy(cell: str) -> str:
    return replaced(f"lower({cell})", "[ \xa0\u202f]{2,}|[\xa0\u202f]", " ")
