"""What `seqab analyze` guesses, and where it stops to ask."""

import pytest

from seqab.analysis import steps
from seqab.analysis.request import Request
from seqab.errors import SeqabError
from seqab.inputs.paths import paths_of

ROWS = 300
CELLS = {
    "userId": lambda i: i,
    "session_id": lambda i: i,
    "email": lambda i: f"{i // 2}@example.com",
    "order_nr": lambda i: i,
    "Variant": lambda i: "AB"[i % 2],
    "page": lambda i: ["Control", "new"][i % 2],
    "gate": lambda i: 30 + i % 2,
    "treatment": lambda i: i % 2,
    "group": lambda i: "a",
    "age_group": lambda i: ["young", "old"][i % 7 == 0],
    "device": lambda i: ["phone", "desktop"][i % 3 == 0],
    "experiment": lambda i: "xy"[i < 100],
    "ts": lambda i: 1772443800 + i,
    "signup": lambda i: "2026-01-13",
    "exposed_at": lambda i: f"2026-03-02 09:{i % 60:02}",
    "day": lambda i: f"2025-{1 + i // 56:02}-{1 + i // 2 % 28:02}",
    "bought_at": lambda i: "" if i % 9 else "2026-03-03",
    "bought": lambda i: ["yes", "no", "no"][i % 3],
    "spend": lambda i: f"${i}.50",
    "visitors": lambda i: 1000 + i,
    "views": lambda i: 5000 + i,
    "clicks": lambda i: 20 + i,
    "event": lambda i: ["order", "visit"][i % 2],
    "note": lambda i: "abc"[i % 3],
}


def write(path, names):
    names = names.split()
    rows = (",".join(str(CELLS[name](i)) for name in names) for i in range(ROWS))
    path.write_text("\n".join([",".join(names), *rows]))
    return (path,)


def said(folder, names, events=None, **options):
    lines = []
    try:
        event_files = write(folder / "events.csv", events) if events else None
        request = Request(write(folder / "test.csv", names), events=event_files, **options)
        steps.analyse(request, lines.append)
    except SeqabError as error:
        return f"Stopped: {error}"
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("names", "options", "phrases"),
    [
        (
            "userId Variant age_group ts bought spend",
            {},
            ['--arm "Variant"', '--control "A"', '--unit "userId"', '--time "ts"', "seconds since"],
        ),
        (
            "page bought spend",
            {},
            ['--control "Control"', 'Conversions: "bought"', 'Sums: "spend"'],
        ),
        ("treatment device bought", {}, ['--control "0"', "each row is a unit", "one look"]),
        ("order_nr page bought", {}, ['Not used: "order_nr"']),
        ("page bought_at bought", {}, ["one look"]),
        ("page signup exposed_at bought", {}, ['--time "exposed_at"']),
        ("page experiment bought", {}, ['Each value of "experiment" is an experiment']),
        ("email page bought", {"unit": ""}, ["each row is a unit"]),
        ("Variant bought", {"arm": " VARIANT", "control": "b"}, ['Conversions: "bought"']),
        (
            "day page visitors views clicks spend",
            {"units": "visitors"},
            ['Conversions: "clicks".', '"views" is left out', '"spend" is left out'],
        ),
        (
            "userId page ts",
            {"events": "userId event ts spend", "event_value": "spend"},
            ['Conversions: "order", "visit"', 'Sums: "order_sum", "visit_sum"'],
        ),
    ],
)
def test_a_safe_guess(tmp_path, names, options, phrases):
    lines = said(tmp_path, names, **options)
    assert [phrase for phrase in phrases if phrase not in lines] == [], lines
    assert "Stopped" not in lines


@pytest.mark.parametrize(
    ("names", "options", "phrase"),
    [
        ("gate age_group bought", {}, '"gate", "age_group", "bought"? Name it with --arm'),
        ("Variant page bought", {}, '"page", "Variant"? Name it with --arm'),
        ("gate bought", {"arm": "gate"}, '"30", "31"? Name it with --control'),
        ("group bought", {}, 'only one arm, "a"'),
        ("userId page bought", {"arm": "userid"}, "holds ids and not arms"),
        ("page bought", {"control": "old"}, 'the arms are "Control", "new"'),
        ("page bought", {"metrics": ("sales",)}, 'no such column. It has "page", "bought"'),
        ("page note", {"metrics": ("note",)}, "neither numbers nor yes and no"),
        ("page note", {}, "no column of numbers"),
        ("page bought", {"arm": "page", "segments": ("page",)}, "cannot be both"),
        ("page bought", {"lower_is_better": ("x",)}, 'the metrics are "bought"'),
        ("userId session_id page bought", {}, "Name it with --unit"),
        ("email page bought", {}, 'the same "email" belong to one unit?'),
        ("page signup day bought", {}, "Name it with --time"),
        ("day page visitors clicks", {}, "seems to hold totals"),
        ("page visitors views", {"units": "visitors", "metrics": ("views",)}, "more than an arm's"),
        ("page visitors views", {"units": "visitors"}, "no column of conversions"),
        ("page spend clicks", {"units": "spend"}, "which is not a count"),
        (
            "page bought_at visitors clicks",
            {"units": "visitors", "time": "bought_at"},
            "no readable",
        ),
        ("page bought", {"planned_days": 14}, "needs a --time column"),
        ("page bought", {"planned_days": 14, "final": True}, "no use for --planned-days"),
        ("page bought", {"units": "bought", "unit": "page"}, "--units is for totals"),
        ("page bought", {"event_name": "page"}, "columns of the --events file"),
        ("page ts", {"events": "userId event ts"}, "Name that column with --unit"),
        ("userId page ts", {"events": "event ts"}, "Name it with --event-unit"),
        ("userId page ts", {"events": "userId event"}, "Name its column with --event-time"),
        ("userId page ts", {"events": "userId note ts"}, "for --event-name"),
        ("userId page ts", {"events": "userId event ts spend"}, "for --event-value"),
        ("userId page ts", {"events": "userId email ts", "event_name": "email"}, "over 50 event"),
    ],
)
def test_a_question(tmp_path, names, options, phrase):
    lines = said(tmp_path, names, **options)
    assert lines.startswith("Stopped")
    assert phrase in lines


def test_a_file_cannot_count_twice(tmp_path):
    with pytest.raises(SeqabError, match="given twice"):
        paths_of(write(tmp_path / "test.csv", "page bought") * 2, "FILES")
