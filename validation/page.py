"""Writes a study's table and plot between its markers in docs/validation.md."""

import math
from pathlib import Path

from validation.study import Finding, Report

HEADER = ["| Quantity | Published | seqab | Monte Carlo error |", "|---|---|--:|--:|"]


def with_section(page: str, name: str, report: Report) -> str:
    start, end = f"<!-- {name} -->\n", f"<!-- /{name} -->"
    if start not in page or end not in page:
        raise ValueError(f"The page has no place for {name}. Add {start!r} and {end!r} to it.")
    lines = ["", *HEADER, *map(_row, report.findings), ""]
    if report.panels:
        titles = "; ".join(panel.title for panel in report.panels)
        lines += [f"![{titles}]({plot_path(name).as_posix()})", ""]
    return page[: page.index(start)] + start + "\n".join(lines) + "\n" + page[page.index(end) :]


def plot_path(name: str) -> Path:
    """Relative to the page."""
    return Path("validation", f"{name}.png")


def _row(finding: Finding) -> str:
    value, error, style = finding.ours.value, finding.ours.error, finding.style
    error_text = "" if math.isnan(error) else f"{error:{style}}"
    return f"| {finding.name} | {finding.published} | {value:{style}} | {error_text} |"
