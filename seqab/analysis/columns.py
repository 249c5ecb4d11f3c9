"""Finds the column for each role. A guess is made only where one candidate stands out."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from seqab.analysis.profiles import Profile, profile
from seqab.analysis.spelling import Spelling
from seqab.errors import SeqabError
from seqab_files import ids
from seqab_files.options import listed
from seqab_files.table import Column, Table, folded

_ARM = (
    "(a ?b |test |exp |experiment |treatment |assigned |user |campaign )*"
    "(arm|variant|variation|variante|group|gruppe|groupe|grupo|version|treatment|bucket|condition"
    "|cell|branch|assignment)( id| name| key)?"
)
_UNIT = (
    "(unit|user|visitor|customer|player|device|client|account|member|anonymous|subject|participant"
    "|person|cookie|session)( pseudo)? ?(id|key|uuid)?|id|uid|uuid"
)
_TIME = r".*\b(time|timestamp|ts|date|datetime|datum|day|at|epoch)\b.*"
_EXPOSURE_TIME = r"(first )?(expos|assign|enrol|enter)\w*( at| time| date| on)?|timestamp"
_EXPERIMENT = "experiment( id| name| key)?|(test|exp) (id|name|key)"
_CONTROL = r".*\b(control|ctrl|baseline|original|holdout)\b.*"
_MOST_ARMS = 100


def words_of(name: str) -> str:
    """userId, user_id and "User ID" are the same."""
    return " ".join(re.findall(r"[^\W_]+", re.sub("([a-z])([A-Z])", r"\1 \2", name))).lower()


@dataclass
class Columns:
    table: Table
    say: Callable[[str], None]
    spelling: Spelling
    roles: dict[Column, str] = field(default_factory=dict)
    _values: dict[Column, list[str]] = field(default_factory=dict)

    @cached_property
    def rows(self) -> int:
        return int(self.table.row("select count(*) from cells")[0])

    @cached_property
    def profiles(self) -> dict[Column, Profile]:
        return {c: profile(self.table, c, bool(self.named(_TIME, [c]))) for c in self.table.columns}

    @property
    def free(self) -> list[Column]:
        return [column for column in self.table.columns if column not in self.roles]

    def named(self, pattern: str, among: Sequence[Column] | None = None) -> list[Column]:
        columns = self.free if among is None else among
        return [column for column in columns if re.fullmatch(pattern, words_of(column.name))]

    def take(self, option: str, name: str) -> Column:
        """The column that the user has named."""
        option = self.spelling.name(option)
        if not (column := self.table.find(name)):
            raise SeqabError(
                f'{option} is "{name}", but {self.table.name} has no such column.'
                f" It has {self.names(self.table.columns)}."
            )
        if self.roles.setdefault(column, option) != option:
            raise SeqabError(f'"{column.name}" cannot be both {self.roles[column]} and {option}.')
        return column

    def reserve(self, given: dict[str, Sequence[str | None]]) -> None:
        """So that no guess takes a column that the user wants for something else."""
        for option, names in given.items():
            for name in filter(None, names):
                self.take(option, name)

    def guess(self, option: str, candidates: Sequence[Column], what: str) -> Column | None:
        if len(candidates) > 1:
            raise SeqabError(
                f"Which column of {self.table.name} holds {what}: {self.names(candidates)}?"
                f" Name it with {self.spelling.name(option)}."
            )
        for column in candidates:
            self.roles[column] = self.spelling.name(option)
            self.say(f"Guessed {self.spelling.given(option, column.name)}.")
        return next(iter(candidates), None)

    def arm(self, given: str | None) -> Column:
        if given:
            return self.take("arm", given)
        few = [c for c in self.free if 0 < self.profiles[c].distinct <= _MOST_ARMS]
        few = [column for column in few if self.profiles[column].kind != "times"]
        by_name = self.named(_ARM, few)
        by_value = [c for c in few if any(map(_is_control, self.values(c)[:_MOST_ARMS]))]
        found = [c for c in by_name if c in by_value] or by_value + by_name
        varied = [column for column in found if self.profiles[column].distinct > 1]
        if column := self.guess("arm", varied or found[:1], "the arms"):
            return column
        raise SeqabError(
            f"Which column of {self.table.name} holds the arms: {self.names(few or self.free)}?"
            f" Name it with {self.spelling.name('arm')}."
        )

    def control(self, arm: Column, given: str | None) -> str:
        arms, spelt = self.values(arm), self.spelling.name
        if len(arms) > _MOST_ARMS or (len(arms) > 10 and len(arms) > self.rows / 2 and not given):
            raise SeqabError(
                f'The column "{arm.name}" has about {self.profiles[arm].distinct:,} values,'
                f" so it holds ids and not arms. Name the arms' column with {spelt('arm')}."
            )
        if len(arms) < 2:
            found = f"only one arm, {listed(arms)}" if arms else "no arm"
            raise SeqabError(
                f'The column "{arm.name}" has {found}. A test needs two: give the other arm\'s'
                f" {self.spelling.file} too, or another {spelt('arm')}."
            )
        if given is not None:
            same = [name for name in arms if name == given.strip()]
            same = same or [name for name in arms if folded(name) == folded(given)]
            if len(same) != 1:
                raise SeqabError(
                    f'{spelt("control")} is "{given}", but the arms are {listed(arms)}.'
                )
            return same[0]
        if len(found_arms := _likely_controls(arms)) != 1:
            raise SeqabError(
                f"Which arm is the control: {listed(arms)}? Name it with {spelt('control')}."
            )
        self.say(f"Guessed {self.spelling.given('control', found_arms[0])}.")
        return found_arms[0]

    def unit(self, given: str | None, option: str = "unit") -> Column | None:
        if given is not None:
            return self.take(option, given) if given else None
        # A column `device` is more often a kind of device.
        named = [column for column in self.named(_UNIT) if self._is_varied(column)]
        if column := self.guess(option, named, "the units' ids"):
            return column
        # If a unit's rows were taken for separate units, the interval would be too narrow.
        if unsure := [c for c in self.free if self.is_id(c) and self._repeats(c)]:
            raise SeqabError(
                f"Do rows of {self.table.name} with the same {self.names(unsure)} belong to one"
                f" unit? Name it with {self.spelling.name(option)}, or if each row is a unit, pass"
                f" {self.spelling.given(option, '')}."
            )
        return None

    def time(self, given: str | None, option: str = "time") -> Column | None:
        if given is not None:
            return self.take(option, given) if given else None
        timed = [column for column in self.free if self.profiles[column].kind == "times"]
        # A time that only some rows have, such as that of a purchase, is not the exposure's.
        full = [column for column in timed if self.profiles[column].values >= 0.9 * self.rows]
        if len(full) > 1:
            full = self.named(_EXPOSURE_TIME, full) or full
        return self.guess(option, full, "the times")

    def experiment(self) -> Column | None:
        """Several experiments in one file must not be pooled."""
        for column in self.named(_EXPERIMENT)[:1]:
            self.roles[column] = "the experiment"
            self.say(f'Each value of "{column.name}" is an experiment.')
            return column
        return None

    def is_id(self, column: Column) -> bool:
        is_named = bool(self.named(r"(.* )?(id|key|uuid|index|nr|no|unnamed.*)", [column]))
        return self._is_varied(column) and (is_named or self.profiles[column].kind == "text")

    def values(self, column: Column) -> list[str]:
        """One more than an arm column may have, at most."""
        name = ids.read_names(self.table, Column(column.name, "cell"))
        query = f"""
            select distinct {name} as name from {column.distinct}
            where name is not null order by name limit {_MOST_ARMS + 1}
        """
        if column not in self._values:
            self._values[column] = [name for (name,) in self.table.connection.sql(query).fetchall()]
        return self._values[column]

    @staticmethod
    def names(columns: Sequence[Column]) -> str:
        return listed((column.name for column in columns), most=20)

    def _is_varied(self, column: Column) -> bool:
        return self.profiles[column].distinct > min(_MOST_ARMS, self.rows / 10)

    def _repeats(self, column: Column) -> bool:
        cell = column.known
        return bool(self.table.row(f"select count({cell}) > count(distinct {cell}) from cells")[0])


def _is_control(arm: str) -> bool:
    return bool(re.fullmatch(_CONTROL, words_of(arm)))


def _likely_controls(arms: list[str]) -> list[str]:
    """Those that are called so. Or else A among A, B and C, and 0 or false beside 1 or true."""
    names = [words_of(arm) for arm in arms]
    if called := [arm for arm in arms if _is_control(arm)]:
        return [arm for arm in called if words_of(arm) == "control"] or called
    if all(re.fullmatch("((group|variant|version|arm) )?[a-z]", name) for name in names):
        return [arm for arm, name in zip(arms, names, strict=True) if name.endswith("a")]
    if set(names) in ({"0", "1"}, {"false", "true"}, {"no", "yes"}):
        return [arm for arm in arms if words_of(arm) in ("0", "false", "no")]
    return []
