import os
import shutil
from pathlib import Path

import pytest

pytest.register_assert_rewrite("tests.support")

from tests.support.project import ROOT, run  # noqa: E402

os.environ["DO_NOT_TRACK"] = "1"


@pytest.fixture(scope="session")
def real_data():
    folder = ROOT / Path(os.environ.get("SEQAB_REAL_DATA", "../shared/data"))
    if not folder.is_dir():
        pytest.skip(f"no real data at {folder}: set SEQAB_REAL_DATA to the folder that holds it")
    return folder


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """A new git repository of the working tree's files, uncommitted changes included."""
    folder = tmp_path_factory.mktemp("checkout")
    listing = run(["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"], ROOT)
    for name in listing.stdout.split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)

    git = ["git", "-c", "user.name=seqab", "-c", "user.email=seqab@example.invalid"]
    run([*git, "init", "--initial-branch=main"], folder)
    run([*git, "add", "--all"], folder)
    run([*git, "commit", "--no-gpg-sign", "--no-verify", "--message=Snapshot"], folder)
    return folder


def files_of(commit, folder):
    if run(["git", "archive", "--output", folder / "files.tar", commit], ROOT, False).returncode:
        pytest.skip(f"commit {commit} is not in this checkout's history: fetch it to test upgrades")
    run(["tar", "-xf", "files.tar"], folder)
    return folder


@pytest.fixture(scope="session")
def format_1_release(tmp_path_factory):
    return files_of("1011716", tmp_path_factory.mktemp("format_1"))


@pytest.fixture(scope="session")
def format_2_release(tmp_path_factory):
    return files_of("07ad634", tmp_path_factory.mktemp("format_2"))
