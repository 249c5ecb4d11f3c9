"""A benchmark's findings, and their place in docs/benchmarks.md."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from benchmarks.measure import Run

PAGE = Path(__file__).parents[1] / "docs" / "benchmarks.md"


@dataclass(frozen=True)
class Figure:
    measure: str
    ratio: float
    detail: str


def ratio(measure: str, ours: float, theirs: float, run: Run | None = None) -> Figure:
    memory = f"; peak {run.peak_bytes / 1e9:.1f} GB" if run else ""
    return Figure(measure, ours / theirs, f"{ours:.3g} s over {theirs:.3g} s{memory}")


def table(figures: Iterable[Figure]) -> str:
    rows = [f"| {figure.measure} | {figure.ratio:.3g} | {figure.detail} |" for figure in figures]
    return "\n".join(["| Measure | Ratio | From |", "|---|--:|---|", *rows])


def write_section(name: str, text: str) -> None:
    page, start, end = PAGE.read_text(), f"<!-- {name} -->", f"<!-- /{name} -->"
    PAGE.write_text(f"{page[: page.index(start)]}{start}\n\n{text}\n\n{page[page.index(end) :]}")
