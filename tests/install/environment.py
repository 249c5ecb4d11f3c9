"""A new environment, and the two ways to install seqab into it."""

import sys
import venv

from tests.support.project import run


def wheel(checkout, folder):
    """Built from the source distribution, as a release is."""
    run([sys.executable, "-m", "build", "--outdir", folder, checkout], folder)
    (path,) = folder.glob("*.whl")
    return path


def git_url(checkout, folder):
    return f"git+{checkout.as_uri()}"


def install(folder, package):
    """A plain pip install, with no pin or constraints file. Returns the folder of its commands."""
    venv.create(folder, symlinks=True, with_pip=True)
    run([folder / "bin" / "pip", "install", package], folder, PIP_CONSTRAINT="")
    return folder / "bin"
