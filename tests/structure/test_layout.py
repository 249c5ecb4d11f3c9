"""The shape of the dbt package, read from the manifest that dbt makes of it."""

import json
import re

import pytest

from tests.support import random_shop
from tests.support.project import ROOT, Project

# Each may use only those before it. Four of the first five have macros and no models.
STAGES = [
    "dialect",
    "shared",
    "registry",
    "run",
    "statistics",
    "staging",
    "config",
    "state/read",
    "units",
    "checks/rows",
    "checks/errors",
    "events",
    "moments",
    "health",
    "inference",
    "decisions",
    "planning",
    "checks/warnings",
    "state/commit",
    "marts",
]
SAME_STAGE = {
    "state/audit": "state/read",
    "state/legacy": "state/read",
    "checks": "checks/rows",
}
# Public tables that later stages read rank with the stage that computes them.
COMPUTED_IN = {
    "seqab_moments": "moments",
    "seqab_pair_moments": "moments",
    "seqab_stratum_units": "moments",
    "seqab_history": "inference",
    "seqab_results": "inference",
    "seqab_segment_differences": "inference",
    "seqab_novelty": "inference",
    "seqab_health": "health",
}
SQL_FILES = {
    path.relative_to(ROOT).as_posix(): path.read_text() for path in ROOT.glob("m*/**/*.sql")
}
FIRST_SQL = re.compile(r"^\s*(with|select)\b|\Z", re.MULTILINE)


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    exposures, events = random_shop.generate(seed=1, units=30)
    project = Project(tmp_path_factory.mktemp("layout"), seqab_segments=["country"])
    metrics = [*random_shop.RICH_METRICS, {"metric_id": "order"}]
    return project.load(
        experiments=random_shop.EXPERIMENTS, metrics=metrics, exposures=exposures, events=events
    )


def models_of(project, *command):
    project.dbt(*command, "--write-json")
    nodes = json.loads((project.folder / "target" / "manifest.json").read_text())["nodes"]
    return [node for name, node in nodes.items() if name.startswith("model.seqab.")]


@pytest.fixture(scope="module")
def plain(project):
    return models_of(project, "run", "--vars", "{seqab_compare_methods: true}")


@pytest.fixture(scope="module")
def wirings(project):
    """With every optional input: an incremental run's models, and a plain run's."""
    optional = ("summaries", "imported_moments", "experiment_metrics", "arms", "exclusions")
    inputs = ", ".join(f"seqab_{name}: raw.{name}" for name in optional)
    inputs += ", seqab_identities: {logins: {from: raw.logins, ids: {user: a, device: b}}}"
    inputs += ", seqab_attributes: {users: {from: raw.users, columns: [country]}}"
    variables = f"{{seqab_incremental: true, seqab_sql_inference: true, {inputs}}}"
    return [models_of(project, "parse", "--vars", text) for text in (variables, f"{{{inputs}}}")]


@pytest.fixture(scope="module")
def models(plain, wirings):
    """Every model, as each of three settings wires it."""
    return plain + wirings[0] + wirings[1]


def rank(path):
    """Of a file, by its path in the package."""
    root, *folders, name = path.split("/")
    folder = "inference" if root == "python_models" else "/".join(folders)
    folder = COMPUTED_IN.get(name.removesuffix(".sql"), folder)
    return STAGES.index(SAME_STAGE.get(folder, folder))


def parents(model):
    ids = model["depends_on"]["nodes"]
    return {name.removeprefix("model.seqab.") for name in ids if name.startswith("model.seqab.")}


def backward_edges(models):
    """Stored rows take on the keys of the stage that reads them, so they rank with those."""
    ranks = {model["name"]: rank(model["original_file_path"]) for model in models}
    for model in (model for model in models if "_stored_" in model["name"]):
        ranks[model["name"]] = max(ranks[name] for name in parents(model) | {model["name"]})
    return {
        (parent, model["name"])
        for model in models
        for parent in parents(model)
        if ranks[parent] > ranks[model["name"]]
    }


def backward_calls(files):
    homes = {name: path for path in files for name in re.findall(r"macro (\w+)\(", files[path])}
    return {
        (path, name)
        for path, text in files.items()
        for name in re.findall(r"seqab\.(\w+)", text)
        if name in homes and rank(homes[name]) > rank(path)
    }


def without_a_grain(models):
    grain = re.compile("a row for each|one row", re.IGNORECASE)
    return {model["name"] for model in models if not grain.search(model["description"])}


def test_every_model_is_examined(models):
    files = [*ROOT.glob("models/**/*.sql"), *ROOT.glob("python_models/*.py")]
    assert {model["name"] for model in models} == {path.stem for path in files}


def test_no_edge_points_backward(models):
    assert backward_edges(models) == set()


def test_no_macro_is_called_from_an_earlier_stage():
    assert backward_calls(SQL_FILES) == set()
    added = {"macros/units/new.sql": "{{ seqab.size_class() }}"}
    assert backward_calls(SQL_FILES | added) == {("macros/units/new.sql", "size_class")}


def test_every_model_gives_its_grain_in_its_own_folder(models):
    assert without_a_grain(models) == set()
    for model in models:
        folder = model["original_file_path"].rpartition("/")[0]
        assert model["patch_path"].rpartition("/")[0] == f"seqab://{folder}", model["name"]


def test_those_checks_can_fail(project):
    """In a copy of the package, with a new model that is undescribed and reads a later stage."""
    package = project.copy_package()
    (package / "models/units/seqab_int_new.sql").write_text("from {{ ref('seqab_int_moves') }}")
    models = models_of(project, "parse")
    project.use_package(ROOT)
    assert backward_edges(models) == {("seqab_int_moves", "seqab_int_new")}
    assert without_a_grain(models) == {"seqab_int_new"}


def test_a_model_names_all_its_inputs_at_its_top(models):
    for model in (model for model in models if model["language"] == "sql"):
        code = model["raw_code"]
        top = code[: FIRST_SQL.search(code).start()]
        named = set(re.findall(r"ref\('(\w+)'\)", top))
        if "ref(seqab.all_first_exposures())" in top:
            named |= {"seqab_int_first_exposures", "seqab_int_stored_first_exposures"}
        assert parents(model) <= named, model["name"]
        assert "ref(" not in code.removeprefix(top), model["name"]
        if len(parents(model)) < len(model["depends_on"]["nodes"]):
            reads_a_var = r"seqab\.(config_|has_)?(input|summaries)(_relation|_identity)?\("
            assert re.search(reads_a_var, top), model["name"]


def test_a_plain_run_has_no_trace_of_state(plain):
    words = re.compile(
        r"state\b|state_|stored|build_id|batch|settl|retract|read_from|frozen|archive|ledger"
        r"|outdated|was_counted|slot|incremental|full-refresh"
    )
    assert len(plain) > 50
    in_sql = [model for model in plain if model["language"] == "sql"]
    found = {model["name"]: words.findall(model["compiled_code"]) for model in in_sql}
    assert {name: traces for name, traces in found.items() if traces} == {}


def test_the_units_are_no_view_where_they_join_an_optional_input():
    units = SQL_FILES["models/units/seqab_int_units.sql"]
    rule = SQL_FILES["macros/state/read/units_view.sql"].partition("joins_more")[2]
    conditions = re.findall(r"ref\(.*\)\s+if (.*) %}", units)
    assert len(conditions) == units.count("    left join") - 1
    for condition in conditions:
        assert any(term in rule for term in condition.split(" and ")), condition


def test_the_units_are_read_before_the_ledger_deletes_any(wirings):
    models = {model["name"]: model for model in wirings[0]}
    kinds = {name: model["config"]["materialized"] for name, model in models.items()}
    unstored = {"ephemeral", "seqab_view"}

    def inputs(name):
        own = parents(models[name])
        return own.union(*(inputs(each) for each in own if kinds[each] in unstored))

    committed = ["seqab_state_ledger"]
    for name in committed:
        committed += parents(models[name]) - set(committed)
    readers = {x for x in models if kinds[x] not in unstored and "seqab_int_units" in inputs(x)}
    assert "seqab_int_enrollment" in readers
    assert readers <= set(committed)


def test_few_files_outside_its_folders_know_of_state():
    words = re.compile(r"state\b|state_|stored|settl|frozen|archive|ledger|incremental|batch")
    files = SQL_FILES | {str(path): path.read_text() for path in ROOT.glob("models/**/*.yml")}
    found = [path for path, text in files.items() if "/state/" not in path and words.search(text)]
    assert 0 < len(found) <= 10, found


def test_only_the_table_of_engines_asks_which_engine_it_is():
    asking = [path for path, text in SQL_FILES.items() if "target.type" in text]
    assert asking == ["macros/dialect/engines.sql"]
