"""Array types and helpers. Throughout the statistics, NaN stands for an undefined value."""

from collections.abc import Callable, Iterator
from functools import wraps
from typing import NamedTuple, ParamSpec, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
Texts: TypeAlias = NDArray[np.object_]
Numbers: TypeAlias = Floats | float

P = ParamSpec("P")
R = TypeVar("R")


class Interval(NamedTuple):
    lower: Floats
    upper: Floats

    @classmethod
    def around(cls, centre: Numbers, half_width: Numbers) -> "Interval":
        return cls(floats(centre) - half_width, floats(centre) + half_width)

    def where(self, is_defined: Flags) -> "Interval":
        return Interval(only(is_defined, self.lower), only(is_defined, self.upper))


def floats(values: Numbers | Integers) -> Floats:
    return np.asarray(values, dtype=np.float64)


def only(is_defined: Flags, values: Numbers) -> Floats:
    """The values where they are defined, and NaN elsewhere."""
    return np.where(is_defined, values, np.nan)


def saturate(values: Numbers) -> Floats:
    """Turn an overflow into the largest double: overwhelming evidence is not undefined."""
    largest = np.finfo(np.float64).max
    return floats(np.clip(values, -largest, largest))


def quietly(function: Callable[P, R]) -> Callable[P, R]:
    """Silence numpy's warnings in a formula that is computed everywhere and then masked."""

    @wraps(function)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> R:
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            return function(*args, **kwargs)

    return wrapper


class Block(NamedTuple):
    """Groups of a table's rows laid out as a matrix, one group to a line.

    A short group is padded at its end by repeating its last row.
    """

    rows: Integers
    is_real: Flags

    def read(self, column: Floats) -> Floats:
        """The column in this layout, with NaN for padding."""
        return only(self.is_real, column[self.rows])

    def write(self, column: Floats, values: Numbers) -> None:
        column[self.rows[self.is_real]] = np.broadcast_to(values, self.rows.shape)[self.is_real]


def blocks(rows: Integers, groups: Integers) -> Iterator[Block]:
    """Lay out `rows`, which are sorted by their `groups`, as a few matrices.

    Groups whose sizes are within a factor of two share a matrix, so padding never doubles the
    work and a million rows need at most 21 matrices.
    """
    starts = np.flatnonzero(np.diff(groups, prepend=-1))
    sizes = np.diff(starts, append=len(rows))
    size_classes = np.ceil(np.log2(sizes))
    for size_class in np.unique(size_classes):
        chosen = size_classes == size_class
        start, size = starts[chosen, None], sizes[chosen, None]
        position = np.arange(size.max())
        yield Block(rows[start + np.minimum(position, size - 1)], position < size)
