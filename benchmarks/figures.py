"""A benchmark's findings, and their place in docs/benchmarks.md."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from benchmarks.measure import Rounds, Seconds

PAGE = Path(__file__).parents[1] / "docs" / "benchmarks.md"


@dataclass(frozen=True)
class Figure:
    measure: str
    ratio: float
    detail: str


def ratio(measure: str, ours: Seconds, theirs: Seconds, runs: Rounds | None = None) -> Figure:
    """Means, since a difference of two medians can pair a fast round with a slow one."""
    details = [f"{ours.mean():.3g} s over {theirs.mean():.3g} s"]
    if len(ours) > 1 and theirs.min() <= 0:
        details.append("too noisy for a range")
    elif len(ours) > 1:
        details.append(f"rounds from {min(ours / theirs):.3g} to {max(ours / theirs):.3g}")
    if runs:
        details.append(f"peak {runs.peak_bytes / 1e9:.1f} GB")
    return Figure(measure, float(ours.mean() / theirs.mean()), "; ".join(details))


def table(figures: Iterable[Figure]) -> str:
    rows = [f"| {figure.measure} | {figure.ratio:.3g} | {figure.detail} |" for figure in figures]
    return "\n".join(["| Measure | Ratio | From |", "|---|--:|---|", *rows])


def write_section(name: str, text: str) -> None:
    page, start, end = PAGE.read_text(), f"<!-- {name} -->", f"<!-- /{name} -->"
    PAGE.write_text(f"{page[: page.index(start)]}{start}\n\n{text}\n\n{page[page.index(end) :]}")
