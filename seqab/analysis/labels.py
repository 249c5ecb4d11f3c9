"""Tells numbers that measure something from those that only name it, or say when it was."""

from dataclasses import dataclass
from datetime import UTC, date, datetime

from seqab_files import vocabulary
from seqab_files.sql import matches
from seqab_files.table import Column, Table
from seqab_files.vocabulary import is_a

TIMES, IP_ADDRESSES, LONG_CODES = "times", "IP addresses", "long codes, such as card numbers"
_BYTE = r"(25[0-5]|2[0-4]\d|1?\d?\d)"
_EXCELS_1970 = 25569
# Seconds since 1970, and their thousandths, in a day.
_TICKS_A_DAY = [86400 * 1000**power for power in range(4)]


@dataclass(frozen=True)
class _Sample:
    size: int
    distinct: int
    # Shares of its cells.
    addresses: float
    phones: float
    whole: float
    padded: float
    shortest: int
    longest: int
    low: float
    high: float


def label_of(table: Table, column: Column) -> str | None:
    """For a column that reads as numbers: in words, what it holds if not amounts."""
    found = _sample(table, column, "limit 2000")
    if found.addresses > 0.9:
        return IP_ADDRESSES
    if found.phones > 0.9:
        return "phone numbers"
    # The first rows of a sorted file show only a part of the range.
    if not (_label(column.name, found) or found.shortest == found.longest >= 5):
        return None
    return _label(column.name, _sample(table, column, "using sample 20000 rows (reservoir, 0)"))


def _sample(table: Table, column: Column, which: str) -> _Sample:
    def share(pattern: str) -> str:
        return f"avg({matches('cell', pattern)}::int)"

    cells = f"select cast({column.known} as varchar) as cell from cells where cell is not null"
    found = table.row(f"""
        select
            count(*), count(distinct cell),
            {share(_BYTE + "([.]" + _BYTE + "){3}")}, {share("[+][1-9]( ?[0-9]){8,14}")},
            {share("[0-9][0-9 ]*([.]0+)?|[0-9]([.,][0-9]+)?[eE][+](1[0-9]|2[0-9])")},
            {share("0[0-9]{3,}")},
            min(length(digits)), max(length(digits)),
            coalesce(min(number), 0), coalesce(max(number), 0)
        from (
            select cell, split_part(replace(replace(cell, ' ', ''), ',', '.'), '.', 1) as digits,
                try_cast(replace(replace(cell, ' ', ''), ',', '.') as double) as number
            from (from ({cells}) {which})
        )
    """)
    return _Sample(*found)


def _label(name: str, found: _Sample) -> str | None:
    is_whole = found.whole > 0.95
    is_amount = is_a(name, vocabulary.AMOUNT) or vocabulary.is_count(name)
    if (
        is_a(name, vocabulary.COORDINATE)
        and not is_whole
        and -180 <= found.low <= found.high <= 180
    ):
        return "coordinates"
    if is_whole and is_a(name, vocabulary.POSTCODE) and found.high >= 100 and not is_amount:
        return "postcodes"
    is_code = is_a(name, vocabulary.CODE) and (found.low >= 100 or is_a(name, ".*code"))
    if not (is_amount or is_code) and _are_times(name, found):
        return TIMES
    if not is_whole:
        return None
    if found.low >= (1e15 if is_amount else 1e11):
        return LONG_CODES
    if is_amount:
        return None
    width = found.longest if found.shortest == found.longest else 0
    # An amount that reached both ends of the five-digit numbers would also pass them.
    is_spread = (
        width in (5, 6) and found.low < 2 * 10 ** (width - 1) and found.high > 0.9 * 10**width
    )
    is_padded = found.padded > (0 if width else 0.5)
    if is_code or is_padded or (found.size >= 30 and (is_spread or width >= 9)):
        return "codes, such as postcodes or phone numbers"
    return None


def _are_times(name: str, found: _Sample) -> bool:
    """Excel's day numbers, 20260302, or a count since 1970. Without a name, they must be recent."""
    if is_a(name, vocabulary.UNIT, vocabulary.ID):
        return False
    readings = [(found.low - _EXCELS_1970, found.high - _EXCELS_1970)]
    readings += [(found.low / ticks, found.high / ticks) for ticks in _TICKS_A_DAY]
    readings += [(_compact_day(found.low), _compact_day(found.high))]
    today = _day(datetime.now(UTC).date())
    if is_a(name, vocabulary.DAY_OF_SOMETHING):
        return any(_day(date(2000, 1, 1)) <= low <= high < today + 366 for low, high in readings)
    # Numbers that count up, such as those of tickets, neither repeat nor leave gaps.
    is_serial = (
        found.whole > 0.95 and found.high - found.low < 10 * found.size < 20 * found.distinct
    )
    return (
        found.size >= 8
        and not is_serial
        and any(
            _day(date(2015, 1, 1)) <= low and low + 1 <= high < min(low + 400, today + 2)
            for low, high in readings
        )
    )


def _day(day: date) -> int:
    return (day - date(1970, 1, 1)).days


def _compact_day(number: float) -> int:
    try:
        return _day(date.fromisoformat(f"{number:.0f}")) if 1e7 < number < 1e8 else 0
    except ValueError:
        return 0
