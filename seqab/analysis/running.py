"""Tells running totals from each day's own counts. Added up, they count a unit once a day."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from seqab.analysis.breakdown import Breakdown
from seqab.analysis.columns import Columns
from seqab.analysis.design import Input
from seqab.errors import SeqabError
from seqab_files import typed, vocabulary
from seqab_files.options import listed
from seqab_files.table import Column
from seqab_files.vocabulary import is_a

# A column's counts in the order of time, for each arm and value of the extra columns.
Series = list[list[float]]


@dataclass
class Counts:
    columns: Columns
    first: Input
    breakdown: Breakdown

    @cached_property
    def _arm(self) -> list[str]:
        roles = [self.first.columns.get(name) for name in ("experiment_id", "arm")]
        return [typed.read(self.columns.table, *role) for role in roles if role]

    @cached_property
    def _order(self) -> list[str]:
        time = self.first.columns.get("exposed_at")
        numbered = [x for x in self.breakdown.periods if self.columns.is_numeric(x)]
        periods = [f"try_cast({period.sql} as double)" for period in numbered]
        return [typed.read(self.columns.table, *time), *periods] if time else periods

    def series(self, column: Column) -> Series:
        table, order = self.columns.table, self._order
        keys = [*self._arm, *(extra.value for extra in self.breakdown.extras)]
        query = f"""
            select list(amount order by place) from (
                select
                    row({", ".join(keys)}) as key,
                    row({", ".join([*order, "rowid"])}) as place,
                    try_cast({typed.read(table, column, "numbers")} as double) as amount
                from cells
            )
            where amount is not null group by key
        """
        found = [counts for (counts,) in table.connection.execute(query).fetchall()]
        # Rows that do not say when they were may have the newest first.
        is_reversed = not order and all(counts[0] >= counts[-1] for counts in found)
        return [counts[::-1] for counts in found] if is_reversed else found

    def fall(self, column: Column) -> str | None:
        """In words, a drop that is too large to be a correction of a running total."""
        for counts in self.series(column):
            for before, after in pairwise(counts):
                if after < 0.9 * before - 1:
                    return f"falls from {before:,.0f} to {after:,.0f}, so it is no running total"
        return None

    def refuse_repeats(self) -> None:
        """Running totals of two channels, say, cannot be untangled without a column for those."""
        spelling, is_timed = self.columns.spelling, "exposed_at" in self.first.columns
        units = self.series(self.first.columns["new_units"][0])
        days = (
            self.columns.profiles[self.first.columns["exposed_at"][0]].distinct if is_timed else 1
        )
        is_scattered = days > 1 and max(map(len, units), default=2) == 1
        if is_scattered or (is_timed and not self.breakdown.is_complete):
            raise SeqabError(
                f"{self.columns.table.name} has several rows for one arm and time, and no column"
                " that says which of them go on from which. Keep one row for each arm and day, or"
                f" if they count new units, pass {spelling.switched_off('cumulative')}."
            )

    def refuse_renamed(self) -> None:
        """Under a new spelling, a channel's total would count once more from its start."""
        if not (self._order and self.breakdown.extras):
            return
        names = ", ".join(f"coalesce({extra.sql}, '')" for extra in self.breakdown.extras)
        query = f"""
            select list(names order by place) from (
                select
                    row({", ".join(self._arm)}) as key,
                    row({", ".join(self._order)}) as place,
                    list(concat_ws(', ', {names})) as names
                from cells group by key, place
            )
            group by key
        """
        for (days,) in self.columns.table.connection.execute(query).fetchall():
            seen: set[str] = set()
            for before, after in pairwise(map(set, days)):
                seen |= before
                if (gone := before - after) and (new := after - seen):
                    raise SeqabError(
                        f"In {self.columns.table.name}, the running total of {listed(sorted(gone))}"
                        f" stops just where that of {listed(sorted(new))} starts. If they are the"
                        " same, spell them alike. If not, repeat the first one's last row there."
                    )

    def refuse_if_running(self, counted: Sequence[Column]) -> None:
        """`counted` starts with the units."""
        table, spelling = self.columns.table, self.columns.spelling
        series = {column: self.series(column) for column in counted}
        longest = max(series[counted[0]], key=lambda counts: (len(counts), counts[-1]), default=[])
        if len(longest) < 2:
            return
        rising = [column for column in counted if _rises(series[column], 1)]
        # A name that says so is enough, if its own column agrees.
        named = [c for c in counted if is_a(c.name, vocabulary.RUNNING) and _rises(series[c], 0.8)]
        is_hinted = is_a(table.name.rsplit("/", 1)[-1], vocabulary.RUNNING) or (
            len(longest) > 3 and is_a(counted[0].name, r".*\b(total|gesamt)\b.*")
        )
        if named or (len(rising) == len(counted) and (is_hinted or _piles_up(series[counted[0]]))):
            shown = (named or counted)[0]
            counts = max(series[shown], key=lambda counts: (len(counts), counts[-1]))
            raise SeqabError(
                f'{table.name} seems to hold running totals: "{shown.name}" goes from'
                f" {counts[0]:,.0f} to {counts[-1]:,.0f} in {len(counts):,} rows of one arm. If"
                f" each row counts all units so far, pass {spelling.switched_on('cumulative')}. If"
                f" it counts only new ones, pass {spelling.switched_off('cumulative')}."
            )


def _rises(series: Series, share: float) -> bool:
    """In this share of its steps. A small correction is no fall."""
    steps = [after >= 0.99 * before for counts in series for before, after in pairwise(counts)]
    return sum(steps) >= share * len(steps)


def _piles_up(series: Series) -> bool:
    """The second row counts too, since a test's first day is often a short one."""
    started = [[count for count in counts if count] for counts in series]
    long = [counts for counts in started if len(counts) > 2]
    first, second, last = (sum(counts[place] for counts in long) for place in (0, 1, -1))
    return bool(long) and last >= 2 * first and last >= 1.3 * second
