"""A Vega-Lite specification for each kind of chart. The page adds the rows when it is opened.

Users' names are only ever values in those rows, never part of a specification.
"""

from dataclasses import dataclass
from typing import Any

import altair as alt

from seqab.display.words import VERDICTS

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, GREY, INK = "#0072b2", "#d55e00", "#009e73", "#6b7280", "#1f2937"
ARM_COLOURS = [GREY, BLUE, "#e69f00", GREEN, "#cc79a7", "#56b4e9", ORANGE]
VERDICT_MARKS = {
    "better": (BLUE, "triangle-up"),
    "worse": (ORANGE, "triangle-down"),
    "safe": (GREEN, "diamond"),
    "flat": (GREY, "square"),
    "inconclusive": (GREY, "circle"),
    "too_early": (GREY, "circle"),
    "not_trusted": (GREY, "cross"),
}

# The page sets `domain` from the later looks, and marks are clipped to it.
_DOMAIN = alt.param(name="domain", value=[0, 1])
_HEIGHT = 190
_TIME = alt.X(
    "time:T", title=None, scale=alt.Scale(type="utc"), axis=alt.Axis(tickCount=4, grid=False)
)
_NUMBER = alt.Axis(tickCount=5, format=",~r")
_PERCENT = alt.Axis(tickCount=5, format="+~%", labelExpr="datum.value ? datum.label : '0'")


@dataclass(frozen=True)
class Canvas:
    """What a chart is drawn from. The page fills it in later, and a plot brings its own."""

    rows: Any
    plan: Any
    domain: Any
    width: Any
    # Whether a row's time is in the right half.
    is_late: str

    @property
    def scale(self) -> alt.Scale:
        return alt.Scale(domain=self.domain, nice=False, zero=False)


_PAGE = Canvas(
    rows=alt.Chart(alt.NamedData("rows")),
    plan=alt.Chart(alt.NamedData("plan")),
    domain=alt.ExprRef("domain"),
    width=alt.ExprRef("width"),
    is_late="scale('x', datum.time) > width / 2",
)


def all_specs() -> dict[str, dict[str, Any]]:
    charts = {
        "forest": forest(_PAGE),
        "lift": sequence(_PAGE, "lift"),
        "effect": sequence(_PAGE, "effect"),
        "means": _means(_PAGE, _NUMBER),
        "rates": _means(_PAGE, alt.Axis(tickCount=5, format="~%")),
        "weights": _weights(_PAGE),
    }
    fitted = {"width": "container", "autosize": {"type": "fit-x", "contains": "padding"}}
    return {
        name: styled(chart.add_params(_DOMAIN).properties(**fitted), "transparent").to_dict()
        for name, chart in charts.items()
    }


def styled(chart: Any, background: str) -> Any:
    return (
        chart.configure(font="system-ui, sans-serif", background=background)
        .configure_view(stroke=None)
        .configure_axis(labelFontSize=12, titleFontSize=12, labelColor=INK, gridColor="#e5e7eb")
    )


def _tooltip(*fields: str) -> list[alt.Tooltip]:
    return [alt.Tooltip(f"{field}:N") for field in fields]


def forest(canvas: Canvas) -> Any:
    """Each row's name stands above its interval, which leaves a phone's width for the plot."""
    labels = [VERDICTS[verdict] for verdict in VERDICT_MARKS]
    colours, shapes = map(list, zip(*VERDICT_MARKS.values(), strict=True))
    rows = canvas.rows.encode(
        y=alt.Y("place:O", axis=None), tooltip=_tooltip("Row", "Lift", "Interval", "Verdict")
    )
    marks = rows.encode(
        color=alt.Color("Verdict:N", legend=None).scale(domain=labels, range=colours)
    )
    x = alt.X("lower:Q", title="Lift over the control", scale=canvas.scale, axis=_PERCENT)
    return alt.layer(
        # Zero is marked in each row apart, so that it does not strike through the names.
        rows.mark_tick(color=INK, size=22, thickness=1.5, opacity=1, yOffset=10).encode(
            x=alt.datum(0)
        ),
        rows.mark_text(align="left", dy=-10, fontSize=12, color=INK, limit=canvas.width).encode(
            x=alt.value(0), text="Row:N"
        ),
        marks.mark_rule(strokeWidth=3, yOffset=10, clip=True).encode(x=x, x2="upper:Q"),
        marks.mark_point(filled=True, size=130, opacity=1, yOffset=10, clip=True).encode(
            x="estimate:Q",
            shape=alt.Shape("Verdict:N", legend=None).scale(domain=labels, range=shapes),
        ),
    ).properties(height=alt.Step(46))


def _marker(canvas: Canvas, rows: Any, label: str, height: int, **style: Any) -> list[Any]:
    """An upright line, with its label on the side that has room."""
    side: dict[str, Any] = {
        "align": alt.ExprRef(f"{canvas.is_late} ? 'right' : 'left'"),
        "dx": alt.ExprRef(f"{canvas.is_late} ? -4 : 4"),
    }
    text = rows.mark_text(text=label, baseline="top", color=INK, **side)
    return [rows.mark_rule(color=INK, **style), text.encode(y=alt.value(height))]


def _plan_marker(canvas: Canvas) -> list[Any]:
    plan = canvas.plan.encode(x=_TIME)
    return _marker(canvas, plan, "end of plan", _HEIGHT - 14, strokeDash=[1, 2])


def sequence(canvas: Canvas, kind: str) -> Any:
    """`kind` is lift or effect."""
    title, axis = kind.title(), _PERCENT if kind == "lift" else _NUMBER
    looks = canvas.rows.encode(x=_TIME)
    y = alt.Y("lower:Q", title=title, scale=canvas.scale, axis=axis)
    first = looks.transform_filter("datum.is_first")
    return alt.layer(
        looks.mark_area(color=BLUE, opacity=0.2, clip=True).encode(y=y, y2="upper:Q"),
        looks.transform_filter("datum.is_last")
        .mark_rule(color=BLUE, strokeWidth=2, clip=True)
        .encode(y="lower:Q", y2="upper:Q"),
        canvas.rows.mark_rule(color=INK).encode(y=alt.datum(0)),
        looks.mark_line(color=BLUE, clip=True).encode(y="estimate:Q"),
        *_marker(canvas, first, "first significant", 2, strokeDash=[4, 3]),
        *_plan_marker(canvas),
        looks.mark_point(color=BLUE, filled=True, size=16, clip=True).encode(y="estimate:Q"),
        looks.mark_rule(strokeWidth=12, opacity=0).encode(
            tooltip=_tooltip("Look", title, "Interval")
        ),
    ).properties(height=_HEIGHT)


def _means(canvas: Canvas, axis: alt.Axis) -> Any:
    legend = alt.Legend(
        orient="bottom", title=None, columns=2, labelLimit=110, labelFontSize=12, symbolOpacity=1
    )
    colour = alt.Color("Arm:N", sort=None).scale(range=ARM_COLOURS)
    looks = canvas.rows.encode(x=_TIME, color=colour.legend(None))
    y = alt.Y("lower:Q", title="Value", scale=canvas.scale, axis=axis)
    return (
        alt.layer(
            looks.mark_area(opacity=0.12, clip=True).encode(y=y, y2="upper:Q"),
            looks.mark_line(clip=True).encode(y="estimate:Q"),
            *_plan_marker(canvas),
            looks.mark_point(filled=True, size=36, opacity=1, clip=True).encode(
                y="estimate:Q",
                color=alt.Color("Arm:N", sort=None, legend=legend).scale(range=ARM_COLOURS),
                shape=alt.Shape("Arm:N", sort=None, legend=legend),
                tooltip=_tooltip("Arm", "Look", "Value", "Interval", "Units"),
            ),
        )
        .resolve_scale(color="independent", shape="independent")
        .properties(height=_HEIGHT)
    )


def _weights(canvas: Canvas) -> Any:
    x = alt.X("estimate:Q", title="Share of the next period's traffic", scale=canvas.scale)
    return (
        canvas.rows.mark_bar(color=BLUE)
        .encode(
            x=x.axis(format="%", tickCount=5),
            y=alt.Y("Arm:N", title=None, axis=alt.Axis(labelLimit=110)),
            tooltip=_tooltip("Arm", "Weight"),
        )
        .properties(height=alt.Step(28))
    )
