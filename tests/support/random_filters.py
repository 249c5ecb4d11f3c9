"""Random filters, and rows with every type and with NULLs for them to pick from."""

from datetime import UTC, date, datetime
from decimal import Decimal

import numpy as np

TEXTS = [
    "paid",
    "Paid",
    "",
    " ",
    "it's",
    "a\\b",
    "a\\",
    "50%",
    "a_b",
    "!",
    "--",
    "/*",
    ";",
    '"',
    "é",
]
TEXTS += ["{{ 1 }}", "{% raw %}", "${x}", "x and y", "a\nb", "null", "7", "Zed", "a#b"]
TIMES = [datetime(2026, 3, 4), datetime(2026, 3, 4, 9, 30), datetime(2026, 3, 5, 0, 0, 0, 500_000)]
CELLS = {
    "status": TEXTS,
    'Odd "name"': TEXTS[:4],
    "items": [0, 1, -5, 7, 2**53 + 1],
    "amount": [0.0, 0.1, -5.0, 7.0, 1e20, float("nan")],
    "price": [Decimal("0.10"), Decimal("7.00")],
    "rate": [np.float32(x) for x in (0, 0.1, 7, 19.99)],
    "is_test": [True, False],
    "day": [date(2026, 3, 4), date(2026, 3, 5)],
    "seen": TIMES,
    "instant": [time.replace(tzinfo=UTC) for time in TIMES],
}
NUMBERS = ["0", "7", "-5", "+1", "0.1", ".1", "7.", "1e20", "-5E-1", "9007199254740993", "007"]
NUMBERS += ["19.99"]
WRITTEN_TIMES = ["2026-03-04", "2026-03-04 09:30", "2026-03-04T09:30:00", "2026-03-05 00:00:00.5"]
WRITTEN_TIMES += ["2026-03-04 10:30:00+01:00", "2026-03-04 09:30:00Z", "2026-02-30", "03/04/2026"]
DAMAGE = [*"'\"`\\;()-,=<!. \n", " or ", " not ", " and ", "--", "/*", "*/", "null", "::", "e"]


def random_value(rng, column):
    column = column if rng.random() < 0.9 else rng.choice(list(CELLS))
    if column == "rate":
        return rng.choice(["0", "0.1", "7", "19.99", "-5"])
    if column in ("items", "amount", "price"):
        return rng.choice(NUMBERS)
    if column == "is_test":
        return rng.choice(["true", "FALSE"])
    text = rng.choice(WRITTEN_TIMES if column in ("day", "seen", "instant") else TEXTS)
    return "'{}'".format(text.replace("'", "''"))


def random_term(rng):
    column = rng.choice([*CELLS, "status"])
    quoted = '"{}"'.format(column.replace('"', '""'))
    name = quoted if " " in column else rng.choice([column, column.upper(), quoted])
    values = [random_value(rng, column) for _ in range(rng.randint(1, 3))]
    negation, space = rng.choice(["", "not ", "NOT  "]), rng.choice([" ", " ", "", "\n"])
    pattern = rng.choice(["%", "_", "%_", ""]).join(rng.sample(["", *TEXTS[:11]], 2))
    escape = rng.choice("\\#!%_a'")
    pieces = [*"a%_!#", "50", "b", *(escape + sign for sign in ("%", "_", escape))]
    escaped = "".join(rng.choices(pieces, k=rng.randint(1, 3))) + rng.choice(["", "%", "_"])
    escaped, escape = (text.replace("'", "''") for text in (escaped, escape))
    operator = rng.choice(["=", "<>", "!=", "<", "<=", ">", ">="])
    return rng.choice(
        [
            *[f"{name}{space}{operator} {values[0]}"] * 3,
            f"{name} {negation}in{space}({','.join(values)})",
            f"{name} Is {negation}null",
            f"{name} {negation}between {values[0]} and {values[-1]}",
            f"is_test is {negation}{rng.choice(['true', 'False'])}",
            f"status {negation}like '{escaped}' escape '{escape}'",
            "status {}LIKE '{}'".format(negation, pattern.replace("'", "''")),
            f"{negation}{rng.choice(['is_test', name])}",
        ]
    )


def random_filter(rng, depth=0):
    text = ""
    for place in range(rng.choice([1, 1, 2, 2, 3])):
        is_nested = rng.random() < 0.3 / (1 + depth)
        text += rng.choice([" and ", " AND ", " or ", " Or "]) if place else ""
        text += rng.choice(["", "", "", "not ", "not not "])
        text += f"({random_filter(rng, depth + 1)})" if is_nested else random_term(rng)
    return text


def damaged(rng, text):
    place = rng.randrange(len(text) + 1)
    return text[:place] + rng.choice(["", *DAMAGE]) + text[place + rng.choice([0, 1]) :]


def random_rows(rng, count):
    return [
        {"id": number} | {name: rng.choice([*cells, None]) for name, cells in CELLS.items()}
        for number in range(count)
    ]
