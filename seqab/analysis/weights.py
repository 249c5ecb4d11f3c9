"""The split that was planned, as the user gives it and as it fits the arms."""

import math
import re
from collections.abc import Mapping
from decimal import Decimal
from numbers import Real

from seqab.analysis.spelling import Spelling
from seqab.errors import SeqabError
from seqab_files.options import listed
from seqab_files.sql import composed, folded

Weights = tuple[tuple[str, float], ...]


def parse(text: str) -> list[tuple[str, object]]:
    """From control=60,new=40. An arm's name may hold commas and equals signs."""
    pair = r"\s*(.+?)\s*=\s*([^=,]*?)\s*%?\s*(?:,|$)"
    found = list(re.finditer(pair, text))
    if not found or "".join(each[0] for each in found) != text:
        raise SeqabError(
            f'--weights is "{text}". Give each arm its weight, as in --weights control=60,new=40.'
        )
    return [(each[1], _as_number(each[2])) for each in found]


def checked(pairs: list[tuple[str, object]], spelling: Spelling) -> Weights:
    option, found = spelling.name("weights"), []
    for arm, weight in pairs:
        is_number = isinstance(weight, Real | Decimal) and not isinstance(weight, bool)
        number = _as_number(str(weight)) if is_number else None
        if not isinstance(number, float) or not 0 <= number < 1e15:
            raise SeqabError(
                f'{option} gives "{arm}" the weight {repr(weight)[:60]}. Use a number from 0 up,'
                " such as 60 or 0.6."
            )
        found.append((arm, number))
    if sum(weight > 0 for _, weight in found) < 2:
        raise SeqabError(
            f"{option} must give at least two arms a weight above 0. Name every arm, with its"
            " planned share."
        )
    return tuple(found)


def of_arms(given: Weights, arms: list[str], spelling: Spelling) -> Mapping[str, float]:
    option, found = spelling.name("weights"), {}
    for name, weight in given:
        if (arm := spelt_as(name, arms)) is None:
            raise SeqabError(
                f'{option} names "{name}", but the arms are {listed(arms)}. Correct its spelling,'
                " or if that arm's rows are missing, add them."
            )
        if arm in found:
            raise SeqabError(f'{option} names "{arm}" twice. Give each arm one weight.')
        found[arm] = weight
    if given and (missing := [arm for arm in arms if arm not in found]):
        raise SeqabError(
            f"{option} has no weight for {listed(missing)}. Give every arm one, or 0 if it is"
            " paused."
        )
    return found


def spelt_as(given: str, arms: list[str]) -> str | None:
    """The arm that the user means, in any letter case if that leaves only one."""
    same = [arm for arm in arms if arm == composed(given.strip())]
    same = same or [arm for arm in arms if folded(arm) == folded(given)]
    return same[0] if len(same) == 1 else None


def _as_number(text: str) -> float | str:
    """A third may be written as 1/3."""
    above, _, below = text.partition("/")
    try:
        number = float(above) / float(below or 1)
    except (ValueError, ZeroDivisionError):
        return text
    return number if math.isfinite(number) else text
