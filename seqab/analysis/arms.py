"""Finds the column of the arms, and the control among them."""

import re

from seqab.analysis.columns import MOST_ARMS, Columns
from seqab.analysis.weights import spelt_as
from seqab.errors import SeqabError
from seqab_files import vocabulary
from seqab_files.options import listed
from seqab_files.sql import words_of
from seqab_files.table import Column
from seqab_files.vocabulary import is_a

_CONTROL_COLUMN = "(group |variant |arm )?(control|ctrl)( group| arm)?"


def column_of(columns: Columns, given: str | None) -> Column:
    if made := columns.table.arm:
        columns.roles[made] = columns.spelling.name("arm_from")
        columns.say(f"The arms are {listed(columns.values(made))}.")
        return made
    if given:
        return columns.take("arm", given)
    profiles = columns.profiles
    few = [c for c in columns.free if 0 < profiles[c].distinct <= 1.5 * MOST_ARMS]
    few = [c for c in few if profiles[c].kind != "times" and len(columns.values(c)) <= MOST_ARMS]

    def having(control: str) -> list[Column]:
        return [c for c in few if any(is_a(value, control) for value in columns.values(c))]

    by_name, by_value = columns.named(vocabulary.ARM, few), having(vocabulary.CONTROL)
    by_other_name = columns.named(vocabulary.OTHER_ARM, few)
    by_other_value = having(vocabulary.OTHER_CONTROL)
    choices = [
        [c for c in by_name if c in by_value]
        or [c for c in by_other_name if c in by_value]
        or by_value + by_name,
        [c for c in by_other_name if c in by_other_value] or by_other_value + by_other_name,
    ]
    varied = [[c for c in found if profiles[c].distinct > 1] for found in choices]
    found = varied[0] or varied[1] or (choices[0] + choices[1])[:1]
    found = [column for column in found if not _holds_one_arms_values(columns, column)]
    if column := columns.guess("arm", found, "the arms"):
        return column
    raise SeqabError(
        f"Which column of {columns.table.name} holds the arms:"
        f" {columns.names(few or columns.free)}?"
        f" Name it with {columns.spelling.name('arm')}.{_offer(columns)}"
    )


def control_of(columns: Columns, arm: Column, given: str | None, is_totals: bool) -> str:
    arms, spelling = columns.values(arm), columns.spelling
    # Totals may have a single row for each of many arms.
    is_named = is_a(arm.name, vocabulary.ARM, vocabulary.OTHER_ARM)
    is_sure = given or is_totals or is_named or columns.table.arm or _likely_controls(arms)
    if len(arms) > MOST_ARMS or (len(arms) > max(10, columns.rows / 2) and not is_sure):
        raise SeqabError(
            f'The column "{arm.name}" has about {columns.profiles[arm].distinct:,} values,'
            f" so it holds ids and not arms. Name the arms' column with {spelling.name('arm')}."
        )
    if len(arms) < 2:
        found = f"only one arm, {listed(arms)}" if arms else "no arm"
        if columns.table.arm:
            raise SeqabError(
                f"{columns.table.name} has {found}. A test needs two: give a"
                f" {columns.table.options.arm_from} for each arm."
            )
        raise SeqabError(
            f'The column "{arm.name}" has {found}. A test needs two: give the other arm\'s'
            f" {spelling.file} too, or another {spelling.name('arm')}.{_offer(columns)}"
        )
    if given is not None:
        if (control := spelt_as(given, arms)) is None:
            raise SeqabError(
                f'{spelling.name("control")} is "{given}", but the arms are {listed(arms)}.'
            )
        return control
    if len(likely := _likely_controls(arms)) != 1:
        raise SeqabError(
            f"Which arm is the control: {listed(arms)}? Name it with {spelling.name('control')}."
        )
    columns.say(f"Guessed {spelling.given('control', likely[0])}.")
    return likely[0]


def _offer(columns: Columns) -> str:
    """Files of several sheets are asked about before this."""
    kinds = ["file", "column"] if columns.table.parts else ["column"]
    return "".join(
        f" If each arm has a {kind} of its own, pass {columns.spelling.given('arm_from', kind)}."
        for kind in kinds
    )


def _holds_one_arms_values(columns: Columns, column: Column) -> bool:
    """Beside a column `control`, one called `treatment` is no arm, unless it is its opposite."""
    if not columns.is_numeric(column):
        return False
    kind = columns.profiles[column].kind
    return any(
        kind == "numbers"
        or columns.table.row(f"select bool_or({other.sql} = {column.sql}) from cells")[0]
        for other in columns.named(_CONTROL_COLUMN)
        if other != column and columns.profiles[other].kind == kind
    )


def _likely_controls(arms: list[str]) -> list[str]:
    """Those that are called so. Or else A among A, B and C, and 0 or false beside 1 or true."""
    names = {arm: words_of(arm) for arm in arms}
    for pattern in (vocabulary.CONTROL, vocabulary.OTHER_CONTROL):
        if called := [arm for arm in arms if is_a(arm, pattern)]:
            return [arm for arm in called if names[arm] == "control"] or called
    if all(re.fullmatch("((group|variant|version|arm) )?[a-z]", name) for name in names.values()):
        return [arm for arm in arms if names[arm].endswith("a")]
    if set(names.values()) in ({"false", "true"}, {"no", "yes"}):
        return [arm for arm in arms if names[arm] in ("false", "no")]
    numbers = {arm: re.sub("^(group|variant|version|arm|v) ?", "", names[arm]) for arm in arms}
    if set(numbers.values()) == set(map(str, range(len(arms)))):
        return [arm for arm in arms if numbers[arm] == "0"]
    return []
