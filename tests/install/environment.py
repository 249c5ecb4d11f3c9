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


def install(folder, *packages):
    """A plain pip install, with no constraints file. Returns the folder of its commands."""
    venv.create(folder, symlinks=True)
    pip = [sys.executable, "-m", "pip", "--python", folder / "bin" / "python"]
    # Compiling every module would take half of the time, and most are never imported.
    run([*pip, "install", "--quiet", "--no-compile", *packages], folder, PIP_CONSTRAINT="")
    return folder / "bin"
