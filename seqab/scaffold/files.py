"""The files of a new project, by their path in it."""

import random
from datetime import datetime, timedelta
from pathlib import Path

import yaml

from seqab.errors import SeqabError
from seqab.runner.package import ROOT

Files = dict[Path, bytes]

_STARTER = Path(__file__).with_name("starter")
_CHECK = Path(__file__).with_name("check")
_PACKAGE = ("dbt_project.yml", "models", "macros", "python_models")

_COMMON = {
    Path("packages.yml"): b"packages:\n  - local: vendor/seqab\n",
    Path(".gitignore"): b"target/\nlogs/\ndbt_packages/\n.user.yml\n*.duckdb\n*.duckdb.wal\n",
}


def package_files() -> Files:
    """A copy inside the project, so that it installs offline and on any machine."""
    files = _read(ROOT, *_PACKAGE)
    return {Path("vendor", "seqab", path): content for path, content in files.items()}


def demo_files() -> Files:
    return _COMMON | _read(ROOT / "demo", "dbt_project.yml", "profiles.yml", "models", "macros")


def starter_files() -> Files:
    return _COMMON | _read(_STARTER, "dbt_project.yml", "profiles.yml", "models") | _example_data()


def analysis_files(models: dict[str, str], variables: dict[str, object]) -> Files:
    """The starter's settings with other models and vars, and the package installed already."""
    starter = _read(_STARTER, "dbt_project.yml", "profiles.yml")
    settings = yaml.safe_load(starter[Path("dbt_project.yml")]) | {"vars": variables}
    texts = {Path("models", f"{name}.sql"): sql for name, sql in models.items()}
    texts[Path("dbt_project.yml")] = yaml.safe_dump(settings, allow_unicode=True, sort_keys=False)
    package = package_files()
    installed = {Path("dbt_packages", *path.parts[1:]): package[path] for path in package}
    return _COMMON | starter | package | installed | {p: t.encode() for p, t in texts.items()}


def check_files(package: Path, profile: object, schema: str) -> Files:
    """The project of `seqab check`, with that copy of the package installed."""
    files = _read(_CHECK, "dbt_project.yml", "models", "macros")
    settings = yaml.safe_load(files[Path("dbt_project.yml")]) | {"profile": profile}
    settings["vars"]["scratch_schema"] = schema
    files[Path("dbt_project.yml")] = yaml.safe_dump(settings).encode()
    installed = _read(package, *_PACKAGE)
    return files | {Path("dbt_packages", "seqab", path): installed[path] for path in installed}


def write(directory: Path, files: Files) -> None:
    """All of the files, or none of them if any is in the way."""
    for path in files:
        target = directory / path
        blockers = [parent for parent in target.parents if parent.exists() and not parent.is_dir()]
        if blockers or target.exists() or target.is_symlink():
            raise SeqabError(
                f"{[*blockers, target][0]} already exists, so nothing was written."
                " Choose a new or empty directory."
            )
    for path, content in files.items():
        (directory / path).parent.mkdir(parents=True, exist_ok=True)
        with (directory / path).open("xb") as file:
            file.write(content)


def _read(root: Path, *names: str) -> Files:
    paths = [path for name in names for path in (root / name, *(root / name).rglob("*"))]
    return {
        path.relative_to(root): path.read_bytes()
        for path in paths
        if path.suffix in (".sql", ".yml", ".py")
    }


def _example_data() -> Files:
    """A week of 600 visitors, of whom 20% order on the old page and 45% on the new one."""
    rng = random.Random(0)
    exposures = ["experiment_id,unit_id,arm,exposed_at"]
    events = ["unit_id,event_name,event_at,event_value"]
    for visitor in range(600):
        time = datetime(2026, 3, 2) + timedelta(minutes=16 * visitor)
        arm, rate = rng.choice([("control", 0.20), ("new_page", 0.45)])
        exposures.append(f"landing_page,{visitor},{arm},{time}")
        if rng.random() < rate:
            events.append(f"{visitor},order,{time + timedelta(minutes=5)},{rng.uniform(9, 90):.2f}")
    tables = {"exposures": exposures, "events": events}
    return {Path("data", f"{n}.csv"): "\n".join([*rows, ""]).encode() for n, rows in tables.items()}
