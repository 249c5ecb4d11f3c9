"""The same days, written in each way that people write them."""

import random
from datetime import timedelta

from tests.support import literal_moments
from tests.support.cases import EXPOSED
from tests.support.compare import assert_same_rows

DAY = EXPOSED.replace(hour=0)
SPEND = {"aggregation": "sum", "cuped_days": 7}


def spend():
    """Each unit's arm, and its spend three days before exposure, on the day and a day later."""
    rng = random.Random(0)
    for arm in "ab" * 1000:
        usual = rng.gauss(10, 3)
        amounts = {day: round(usual + rng.gauss(0, 1), 2) for day in (-3, 0, 1)}
        yield arm, amounts | {0: amounts[0] + 3 * (arm == "b")}


def add_spend(cases, name, write, **columns):
    cases.experiment(name, {name: SPEND | columns})
    for number, (arm, amounts) in enumerate(spend()):
        unit = cases.units(name, arm, 1)
        for day, amount in amounts.items():
            cases.events(unit, name, write(DAY + timedelta(days=day), number), amount)


def expected_spend(arm, is_exact=False):
    days = ([1], [-3, 0]) if is_exact else ([0, 1], [-3])
    values = [
        [(sum(amounts[day] for day in period), 1.0) for period in days]
        for its_arm, amounts in spend()
        if its_arm == arm
    ]
    return literal_moments.summarise(values, SPEND)


def assert_spend(project, name, is_exact=False):
    rows = project.rows("seqab_moments", metric_id=name, segment="all")
    last = max(row["look_at"] for row in rows)
    expected = [expected_spend(arm, is_exact) | {"arm": arm} for arm in "ab"]
    assert_same_rows([row for row in rows if row["look_at"] == last], expected, ["arm"])
    if not is_exact:
        result = project.row("seqab_results", metric_id=name, segment="all")
        assert result["effect_lower"] < 3 < result["effect_upper"] < 3.6
        assert project.row("seqab_decisions", experiment_id=name)["decision"] == "ship"
