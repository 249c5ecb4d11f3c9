"""What a study is given, and what it reports."""

import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seqab_udfs.arrays import Floats


class MissingDataError(Exception):
    """A study's real data is absent, so the study is skipped."""


@dataclass(frozen=True)
class Budget:
    """A study's random numbers, and the share of its full number of runs to simulate."""

    rng: np.random.Generator
    share: float

    def runs(self, full: int) -> int:
        return max(round(full * self.share), 2)


@dataclass(frozen=True)
class Measured:
    """A value and its Monte Carlo standard error, which is NaN where nothing was simulated."""

    value: float
    error: float = np.nan

    @classmethod
    def mean(cls, sample: ArrayLike) -> "Measured":
        values = np.asarray(sample, dtype=float)
        return cls(values.mean(), values.std(ddof=1) / np.sqrt(values.size))

    @classmethod
    def quantile(cls, sample: Floats, level: float) -> "Measured":
        """The error is half the gap between the ranks one binomial deviation to either side."""
        step = np.sqrt(level * (1 - level) / sample.size)
        levels = np.clip([level - step, level, level + step], 0, 1)
        low, value, high = np.quantile(sample, levels, method="inverted_cdf")
        return cls(value, (high - low) / 2)

    def over(self, divisor: float) -> "Measured":
        return Measured(self.value / divisor, self.error / divisor)


@dataclass(frozen=True)
class Finding:
    """A table row. `published` is the paper's number or claim, and empty where it has neither."""

    name: str
    published: str
    ours: Measured
    style: str = ".1%"


@dataclass(frozen=True)
class Curves:
    title: str
    x_label: str
    y_label: str
    lines: Mapping[str, tuple[ArrayLike, ArrayLike]]
    log_axes: str = ""
    reference: float | None = None


@dataclass(frozen=True)
class Heatmap:
    """Shares on a square grid, with `values[i, j]` at x = `grid[i]` and y = `grid[j]`."""

    title: str
    x_label: str
    y_label: str
    grid: Floats
    values: Floats
    lines: Sequence[tuple[Floats, Floats]]


@dataclass(frozen=True)
class Report:
    findings: Sequence[Finding]
    panels: Sequence[Curves | Heatmap] = ()


Study = Callable[[Budget], Report]


def run(study: Study, share: float = 1) -> Report:
    """Each study is seeded by its name, so adding one leaves the others' results alone."""
    return study(Budget(np.random.default_rng(zlib.crc32(study.__name__.encode())), share))
