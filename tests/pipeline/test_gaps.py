"""Events that start late or stop early, in a plain run. Each case has an event name of its own."""

import pytest

from tests.support.project import Project
from tests.support.random_shop import DAY, HOUR, START, event
from tests.support.steady_shop import EXPERIMENT, units_of

DAYS = range(28)
WEEKDAYS = [day for day in DAYS if day % 7 < 5]
LATE, EARLY = "events_start_late", "events_stop_early"
# The days that have rows, the rows on each, the metric's settings, and the warning with its rows.
CASES = {
    "whole": (DAYS, 20, {}, None),
    "purged": (DAYS[5:], 20, {}, (LATE, 80)),
    "stopped": (DAYS[:20], 20, {}, (EARLY, 100)),
    "just enough": (DAYS[:22], 10, {}, (EARLY, 30)),
    "just too few": (DAYS[:23], 14, {}, None),
    "loads behind": (DAYS[:25], 500, {}, None),
    "rare": (DAYS[10:17], 1, {}, None),
    "a hole in the middle": ([*DAYS[:10], *DAYS[15:]], 20, {}, None),
    "one mailing": ([9], 500, {}, None),
    "every tenth day": ([4, 14, 24], 500, {}, None),
    "delayed": (DAYS[6:], 20, {"delay_hours": 120}, None),
    "stopped in the week": (WEEKDAYS[:13], 20, {}, (EARLY, 120)),
}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    events = [
        event(row, name, START + day * DAY + 9 * HOUR, None)
        for name, (days, rows, *_) in (CASES | {"office": (WEEKDAYS, 200)}).items()
        for day in days
        for row in range(rows)
    ]
    # It runs from a Friday evening through a Sunday, so its first and last days are at weekends.
    office = {
        "experiment_id": "office",
        "started_at": START + 4.8 * DAY,
        "ended_at": START + 21 * DAY,
    }
    project = Project(tmp_path_factory.mktemp("gaps"), as_of=START + 28 * DAY).load(
        experiments=[EXPERIMENT, EXPERIMENT | office],
        metrics=[{"metric_id": name} | case[2] for name, case in CASES.items()]
        + [{"metric_id": "office"}],
        experiment_metrics=[{"experiment_id": "test", "metric_id": name} for name in CASES]
        + [{"experiment_id": "office", "metric_id": "office"}],
        exposures=units_of(DAYS) + units_of(DAYS[4:], "office"),
        events=events,
    )
    project.run("seqab_diagnostics")
    return project


def gaps(project, name):
    rows = project.rows("seqab_diagnostics", metric_id=name)
    return [(row["code"], row["affected_rows"]) for row in rows if row["code"] in (LATE, EARLY)]


@pytest.mark.parametrize("name", CASES)
def test_case(project, name):
    assert gaps(project, name) == [warning for warning in CASES[name][3:] if warning]


def test_a_source_that_rests_at_weekends(project):
    assert project.rows("seqab_moments", metric_id="office")
    assert gaps(project, "office") == []


def test_the_message_names_the_events_the_days_and_the_fix(project):
    message = project.row("seqab_diagnostics", metric_id="purged", code=LATE)["message"]
    assert 'no events named "purged" from 2026-03-03 through 2026-03-06, the first days' in message
    assert "set started_at" in message


def test_an_extract_whose_inputs_all_end_together_and_a_shorter_look_back(tmp_path):
    events = [
        event(row, "order", START + day * DAY + HOUR, None) for day in DAYS for row in range(20)
    ]
    project = Project(tmp_path, as_of=START + 300 * DAY).load(
        experiments=[EXPERIMENT],
        metrics=[{"metric_id": "order"}],
        exposures=units_of(DAYS),
        events=events,
    )
    project.run("seqab_diagnostics")
    assert gaps(project, "order") == []

    project.as_of, project.vars["seqab_lookback_days"] = START + 28 * DAY, 0
    project.load(events=events[: 20 * 25]).run("seqab_diagnostics")
    assert gaps(project, "order") == [(EARLY, 40)]
