"""Finds out whether rows are totals, and which columns they are broken down by."""

from dataclasses import dataclass, field

from seqab.analysis.columns import Columns
from seqab.analysis.design import Input
from seqab.errors import SeqabError
from seqab_files import vocabulary
from seqab_files.sql import matches, replaced
from seqab_files.table import Column
from seqab_files.vocabulary import is_a

# Only names can show that a longer table holds totals. Searching it for a grid would be slow.
_MOST_ROWS = 100_000


@dataclass
class Breakdown:
    """What tells an arm's rows apart, beside the experiment and the time."""

    # Such as `week`, which says when but is no date.
    periods: list[Column] = field(default_factory=list)
    # Such as `channel`.
    extras: list[Column] = field(default_factory=list)
    # Whether it tells all of them apart, and whether the arms have the same rows.
    is_complete: bool = False
    is_shared: bool = False


def find(columns: Columns, first: Input, others: list[Column]) -> Breakdown:
    """A column counts only if it tells more rows apart. A weekday beside a date does not."""
    key = [role[0] for name in ("experiment_id", "exposed_at") if (role := first.columns.get(name))]
    arm = first.columns["arm"][0]

    def counted(*more: Column) -> tuple[int, float]:
        """How many rows these tell apart, and how many arms share each of their values."""
        cells = ", ".join(["0", *(column.value for column in (*key, *more))])
        pairs, keys = columns.table.row(
            f"select count(distinct row({cells}, {arm.value})), count(distinct row({cells}))"
            " from cells"
        )
        return pairs, pairs / keys

    periods = [column for column in others if _is_period(columns, column)]
    labels = [c for c in others if columns.profiles[c].kind == "text" or columns.is_label(c)]
    flags = [column for column in others if is_outcome(columns, column)]
    codes = [c for c in others if columns.is_numeric(c) and not _is_named_as_amount(c)]
    # With the number of arms that must share its values. Those that all arms have come first.
    trials = [(c, 1.25) for c in periods + labels] + [(c, 1.25) for c in flags]
    nearly_all = 0.95 * len(columns.values(arm))
    trials += [(c, nearly_all) for c in codes if columns.profiles[c].distinct <= columns.rows / 2]

    found, (pairs, sharing) = Breakdown(), counted()
    for column, least in trials + [(c, 0) for c in periods + labels]:
        if pairs < columns.rows and column not in key:
            more, shared = counted(column)
            if more > pairs and shared >= least:
                key.append(column)
                (found.periods if column in periods else found.extras).append(column)
                pairs, sharing = more, shared
    found.is_complete = pairs == columns.rows
    found.is_shared = sharing >= (1.25 if found.periods or found.extras else 1 / 0.6)
    return found


def is_outcome(columns: Columns, column: Column) -> bool:
    """Yes or no, as in `converted`. A few `conversions` may also be 0 or 1."""
    return columns.profiles[column].kind == "flags" and not is_a(column.name, "(?!is |has ).*[^s]s")


def refuse_totals(columns: Columns, first: Input) -> None:
    """Totals that were taken for units would give a plausible and wrong result."""
    roles = [column for column, _ in first.columns.values()]
    others = [column for column in columns.table.columns if column not in roles]
    numeric = [column for column in others if columns.profiles[column].kind == "numbers"]
    named = [
        c for c in numeric if vocabulary.is_count(c.name) and not is_a(c.name, vocabulary.AMOUNT)
    ]
    ids = columns.ids()
    if ids and not named:
        return

    counts = []
    is_plain_grid = False
    if columns.rows <= _MOST_ROWS:
        found = find(columns, first, others)
        keys = found.periods + found.extras
        # Totals may have a `device` as one of their keys, or an `id` that numbers their rows.
        is_numbered = any(is_a(column.name, vocabulary.PEOPLE) for column in named)
        has_ids = any(c not in keys and not (is_numbered and is_a(c.name, "id")) for c in ids)
        if found.is_complete and found.is_shared and not has_ids:
            is_plain_grid = not keys
            numeric = [column for column in numeric if column not in keys]
            counts = [c for c in numeric if not columns.is_label(c) and _mean_count(columns, c) > 1]
    if not (ids or counts):
        counts = [column for column in named if _counts_units(columns, column, others)]
    if counts or is_plain_grid:
        spelling = columns.spelling
        offered = sorted(counts or numeric, key=lambda column: column not in named)
        raise SeqabError(
            f"{columns.table.name} seems to hold totals. Which column counts each row's new units:"
            f" {columns.names(offered)}? Name it with {spelling.name('units')}, or if each"
            f" row is a unit, pass {spelling.given('unit', '')}."
        )


def _counts_units(columns: Columns, column: Column, others: list[Column]) -> bool:
    """One unit may have many `sessions` too, so such a name needs more from the values."""
    is_people, mean = is_a(column.name, vocabulary.PEOPLE, "n"), _mean_count(columns, column)
    has_outcomes = any(is_outcome(columns, other) for other in others)
    if is_people and mean >= 10 and not has_outcomes:
        return True
    if mean < (3 if is_people else 50) or (has_outcomes and not is_people):
        return False
    return any(
        _sampled(columns, f"bool_and({_number(other)} <= {_number(column)})")
        for other in others
        if other != column
        and columns.is_numeric(other)
        and not is_outcome(columns, other)
        and (_mean_count(columns, other) or is_a(other.name, r".*\b(rate|cr|cvr|ctr)\b.*"))
    )


def _mean_count(columns: Columns, column: Column) -> float:
    """0 unless its first values are counts."""
    number = _number(column)
    is_count = f"bool_and({number} >= 0 and {number} = round({number}))"
    return _sampled(columns, f"case when {is_count} then avg({number}) end")


def _sampled(columns: Columns, aggregate: str) -> float:
    return float(columns.table.row(f"select {aggregate} from (from cells limit 5000)")[0] or 0)


def _number(column: Column) -> str:
    """Right for a count, however its thousands are grouped."""
    if column.type != "text":
        return f"cast({column.value} as double)"
    mark = "[.,' \xa0\u202f]"
    is_grouped = matches(column.sql, rf"[1-9]\d{{0,2}}({mark}\d{{3}})+([.,]00?)?")
    digits = replaced(replaced(column.sql, r"[.,]00?$"), mark)
    plain = f"replace(rtrim({column.sql}, '% '), ',', '.')"
    return f"try_cast(case when {is_grouped} then {digits} else {plain} end as double)"


def _is_named_as_amount(column: Column) -> bool:
    return is_a(column.name, vocabulary.AMOUNT, ".*[^s]s") or vocabulary.is_count(column.name)


def _is_period(columns: Columns, column: Column) -> bool:
    if columns.profiles[column].kind == "times" or is_a(column.name, vocabulary.PERIOD):
        return True
    is_text = columns.profiles[column].kind == "text"
    return is_text and all(is_a(value, vocabulary.PERIOD_LABEL) for value in columns.values(column))
