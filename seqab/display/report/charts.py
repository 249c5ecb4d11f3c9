"""Table rows, as the rows and the visible range of each chart."""

from collections.abc import Iterable
from datetime import UTC, datetime
from math import floor, log10
from typing import Any, NotRequired, TypedDict

from seqab.display import words
from seqab.display.tables import Row


class Chart(TypedDict):
    kind: str
    domain: tuple[float, float]
    rows: list[Row]
    plan: NotRequired[list[Row]]


def forest(results: list[Row]) -> Chart | None:
    rows = [
        _values(row, "lift")
        | {
            "place": place,
            "Row": _label(row),
            "Lift": words.change(row),
            "Interval": words.interval(row),
            "Verdict": words.VERDICTS[words.verdict(row)],
        }
        for place, row in enumerate(results)
        if row["lift"] is not None and row["verdict"] != "too_early"
    ]
    if not rows:
        return None
    # One interval that is far wider than the others runs off the edge, so that they stay readable.
    reaches = sorted(max(abs(value) for value in _extent([row])) for row in rows)
    limit = max(8 * reaches[(len(rows) - 1) // 2], *(1.1 * abs(row["estimate"]) for row in rows))
    values = [max(-limit, min(value, limit)) for value in _extent(rows)]
    return Chart(kind="forest", domain=_padded([0, *values], 0.05), rows=rows)


def sequence(result: Row, history: list[Row]) -> Chart | None:
    """Of the lift, or of the effect where only that has bounds."""
    has_lift = result["lift_lower"] is not None
    kind = "lift" if has_lift or (result["effect_lower"] is None and result["lift"]) else "effect"
    rows = [
        _rounded(_values(row, kind))
        | _look(row["look_at"])
        | {
            "is_first": row["look_at"] == result["first_significant_at"],
            "is_last": row["look_at"] == result["look_at"],
            kind.title(): words.change(row) if kind == "lift" else words.number(row["effect"], "+"),
            "Interval": words.interval(row),
        }
        for row in history
        if row[kind] is not None
    ]
    if not rows:
        return None
    domain = _padded([0, *_extent(_settled(rows))], 0.4)
    return Chart(kind=kind, domain=domain, rows=rows, plan=_plan(result, rows))


def means(result: Row, arm_history: list[Row]) -> Chart | None:
    """`result` is that of any treatment on the same metric."""
    rows = [
        _rounded(_values(row, "mean"))
        | _look(row["look_at"])
        | {
            "Arm": row["arm"],
            "Value": words.value(result, row["mean"]),
            "Interval": " to ".join(
                words.value(result, row[f"mean_{x}"]) for x in ("lower", "upper")
            ),
            "Units": words.count(row["units"]),
        }
        for row in arm_history
        if row["mean"] is not None
    ]
    if not rows:
        return None
    trusted = [row["estimate"] for row in rows if row["lower"] is not None]
    domain = _padded([*trusted, *_extent(_settled(rows))], 0.1)
    kind = "rates" if result.get("is_binary") else "means"
    return Chart(kind=kind, domain=domain, rows=rows, plan=_plan(result, rows))


def weights(allocations: list[Row]) -> Chart:
    rows = [
        {
            "Arm": row["arm"],
            "estimate": (weight := row["next_weight"]),
            "Weight": words.share(weight),
        }
        for row in allocations
    ]
    return Chart(kind="weights", domain=(0, 1), rows=rows)


def _label(row: Row) -> str:
    segment = [] if row["segment"] == "all" else [row["segment_value"]]
    return " · ".join([*segment, words.metric(row), row["arm"]])


def _values(row: Row, name: str) -> Row:
    return {"estimate": row[name], "lower": row[f"{name}_lower"], "upper": row[f"{name}_upper"]}


def _rounded(values: Row) -> Row:
    """Digits that no chart can show would only make the page larger."""
    if values["lower"] is None or not values["upper"] > values["lower"]:
        return values
    decimals = 3 - floor(log10(values["upper"] - values["lower"]))
    return {key: round(value, decimals) for key, value in values.items()}


def _look(look_at: datetime) -> dict[str, Any]:
    return {
        "time": round(look_at.replace(tzinfo=UTC).timestamp() * 1000),
        "Look": f"{look_at:%Y-%m-%d %H:%M} UTC",
    }


def _plan(result: Row, rows: list[Row]) -> list[Row]:
    """The mark at the plan's end, unless it is so far off that it would squeeze the looks."""
    # Tables from an older release have no such column.
    if not (ends_at := result.get("plan_ends_at")):
        return []
    mark, first, last = _look(ends_at), rows[0]["time"], rows[-1]["time"]
    return [mark] if first <= mark["time"] <= first + 6 * (last - first) else []


def _settled(rows: list[Row]) -> list[Row]:
    """The later half of the looks with bounds. Earlier intervals would flatten the plot."""
    bounded = [row for row in rows if row["lower"] is not None] or rows
    middle = bounded[len(bounded) // 2]["time"]
    return [row for row in bounded if row["time"] >= middle]


def _extent(rows: Iterable[Row]) -> list[float]:
    values = (row[name] for row in rows for name in ("estimate", "lower", "upper"))
    return [value for value in values if value is not None]


def _padded(values: list[float], share: float) -> tuple[float, float]:
    low, high = min(values), max(values)
    margin = share * (high - low) or 0.01 * abs(high) or 0.01
    return low - margin, high + margin
