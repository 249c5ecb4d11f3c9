"""A new environment, and the two ways to install seqab into it."""

import sys
import sysconfig
import tomllib
import venv
from importlib.metadata import distribution
from pathlib import Path

from packaging.requirements import Requirement

from tests.support.project import run

DBT = ("-I", "-c", "from dbt.cli.main import cli; cli()")


def with_dependencies(requirements):
    """The installed distributions that these requirements call for, directly or not."""
    found, pending = {}, [Requirement(text) for text in requirements]
    while pending:
        wanted = pending.pop()
        installed = distribution(wanted.name)
        key = (installed.name, frozenset(wanted.extras))
        if key not in found:
            found[key] = installed
            for needed in map(Requirement, installed.requires or []):
                extras = ({"extra": extra} for extra in ("", *wanted.extras))
                if not needed.marker or any(map(needed.marker.evaluate, extras)):
                    pending.append(needed)
    return found.values()


def new_environment(folder, checkout, extra=None):
    """A venv that holds the declared dependencies and no others, linked to save their download."""
    venv.create(folder, symlinks=True)
    site_packages = Path(sysconfig.get_path("purelib", "venv", {"base": folder}))
    project = tomllib.loads((checkout / "pyproject.toml").read_text())["project"]
    declared = project["dependencies"] + project["optional-dependencies"].get(extra, [])
    for installed in with_dependencies(declared):
        for name in {file.parts[0] for file in installed.files} - {"..", "__pycache__"}:
            if not (site_packages / name).exists():
                (site_packages / name).symlink_to(installed.locate_file(name))
    return folder / "bin" / "python"


def wheel(checkout, folder):
    """Built from the source distribution, as a release is."""
    run([sys.executable, "-m", "build", "--outdir", folder, checkout], folder)
    (path,) = folder.glob("*.whl")
    return path


def git_url(checkout, folder):
    return f"git+{checkout.as_uri()}"


def install(python, package):
    run([sys.executable, "-m", "pip", "--python", python, "install", package], python.parent)
