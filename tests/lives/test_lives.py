"""The short draw of a year in a project's life. `make test-lives` runs the long one."""

import pytest

from tests.lives.life import NAMED, Life
from tests.lives.world import DAY, START
from tests.support.compare import assert_same_rows
from tests.support.project import Project
from tests.support.steady_shop import WITH_WARNINGS

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("seed", range(2))
def test_every_result_is_true_or_says_why_not(seed):
    counts = Life(seed).live()
    assert counts["results"] > counts["untrue"] + 30


def test_the_judge_notices_an_audit_that_is_off():
    life = Life(0)
    run = life.runner.run
    life.runner.run = lambda tables, variables, *rest: run(
        tables, variables | {"seqab_audit_every_days": 0}, *rest
    )
    life.world.start_season(START)
    life.now = START + 12 * DAY
    life.step([])
    life.world.rows = [row for row in life.world.rows if row["unit_id"] % 10]
    with pytest.raises(AssertionError, match="units"):
        life.step([])


class BesideDbt:
    """Makes each run through dbt too, and holds the two together."""

    def __init__(self, own, folder):
        self.own, self.rows, self.project = own, own.rows, Project(folder, seqab_incremental=True)

    def run(self, tables, variables, is_full_refresh):
        moments, problems = self.own.run(tables, variables, is_full_refresh)
        project, tables = self.project, dict(tables)
        for name, (var, settings) in NAMED.items():
            project.load_tables(var, **{name: (tables.pop(name), settings)})
        project.load(**tables).vars["seqab_segments"] = variables["seqab_segments"]
        project.as_of = variables["seqab_as_of"]
        project.vars["seqab_lookback_days"] = variables["seqab_lookback_days"]
        project.dbt(*WITH_WARNINGS, *["--full-refresh"] * is_full_refresh)

        if self.rows("seqab_moments") or project.rows("seqab_moments"):
            assert_same_rows(project.rows("seqab_moments"), self.rows("seqab_moments"))
        said = {row["message"] for row in project.rows("seqab_diagnostics")}
        assert {problem["message"] for problem in problems if "message" in problem} <= said
        ledgers = (rows("seqab_state_ledger") for rows in (project.rows, self.rows))
        theirs, ours = (sorted((r["kind"], r["build_id"]) for r in each) for each in ledgers)
        assert theirs == ours
        return moments, problems


def test_dbt_lives_the_same_life(tmp_path):
    # A life in which nothing goes wrong would compare too little.
    seed = next(seed for seed in range(20) if Life(seed, seasons=1).live()["warned"])
    life = Life(seed, seasons=1)
    life.runner = BesideDbt(life.runner, tmp_path)
    assert life.live()["warned"]
