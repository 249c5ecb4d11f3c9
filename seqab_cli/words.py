"""Words and number formats, shared by the terminal and the report."""

import math
import re
from collections.abc import Mapping
from typing import Any

# In the order in which they need attention. The sign carries the meaning where colour cannot.
DECISIONS = {
    "invalid": "⚠ Invalid",
    "roll_back": "▼ Roll back",
    "review": "◆ Review",
    "ship": "▲ Ship",
    "stop_flat": "■ Stop: no effect",
    "ended_inconclusive": "○ Ended undecided",
    "continue": "● Keep testing",
}
VERDICTS = {
    "better": "▲ better",
    "worse": "▼ worse",
    "safe": "◆ safe",
    "flat": "■ flat",
    "inconclusive": "● inconclusive",
    "too_early": "○ too early",
}


def printable(text: str) -> str:
    """A name must not be able to move the cursor, recolour the terminal or reverse a line."""
    return re.sub("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]", " ", text)


def number(value: float | None, sign: str = "") -> str:
    """Three significant digits, and all of the digits before the point."""
    if value is None:
        return "–"
    if not 1e-6 <= abs(value) < 1e15:
        return f"{value:{sign}.3g}" if value else "0"
    return f"{value:{sign},.{max(2 - math.floor(math.log10(abs(value))), 0)}f}"


def count(value: float | None) -> str:
    return "–" if value is None else f"{value:,.0f}"


def percent(value: float | None, sign: str = "+") -> str:
    if value is None:
        return "–"
    if value and not 0.001 <= abs(value) < 1e6:
        return f"{100 * value:{sign}.2g}%"
    return f"{value:{sign},.1%}"


def probability(value: float | None) -> str:
    if value is None:
        return "–"
    return "<0.001" if value < 0.001 else f"{value:.3f}"


def change(row: Mapping[str, Any]) -> str:
    """The lift, or the effect in the metric's own units where there is no lift."""
    return percent(row["lift"]) if row["lift"] is not None else number(row["effect"], "+")


def interval(row: Mapping[str, Any]) -> str:
    """The lift's interval; else the effect's; else why there is none."""
    if row["lift_lower"] is not None:
        return f"{percent(row['lift_lower'])} to {percent(row['lift_upper'])}"
    reason = str(row.get("reason") or "")
    if row["effect_lower"] is not None:
        bounds = f"{number(row['effect_lower'], '+')} to {number(row['effect_upper'], '+')}"
        return f"Effect {bounds}. {reason}".strip()
    return reason or "No interval yet."


def statistic(row: Mapping[str, Any]) -> str:
    """What a result's `mean` is. The macro quantile_words is its twin."""
    # Tables from an older release have no such column.
    if (quantile := row.get("quantile")) is None:
        return "mean"
    if quantile == 0.5:
        return "median"
    place = f"{100 * quantile:.6f}".rstrip("0").rstrip(".")
    is_regular = "." in place or place[-2:-1] == "1"
    suffix = "th" if is_regular else {"1": "st", "2": "nd", "3": "rd"}.get(place[-1], "th")
    return f"{place}{suffix} percentile"


def metric(row: Mapping[str, Any]) -> str:
    """A result's metric, with the quantile that it is, if any."""
    name = str(row["metric_id"])
    return name if row.get("quantile") is None else f"{name} ({statistic(row)})"
