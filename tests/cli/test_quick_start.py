"""The README's five-minute path, exactly as it is written."""

import os
import sys
from pathlib import Path

import duckdb
import pytest

from tests.support.command import code_blocks
from tests.support.project import run


@pytest.mark.slow
def test_the_readme_leads_to_a_decision(tmp_path):
    (commands,) = (block for block in code_blocks("README.md", "sh") if "seqab init" in block)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    output = run(["sh", "-e", "-c", commands], tmp_path, PATH=path).stdout
    _, sentence = code_blocks("README.md", "text")
    assert sentence in output
    assert sentence.strip() in (tmp_path / "my_experiments" / "report.html").read_text()

    with duckdb.connect(tmp_path / "my_experiments" / "results.duckdb", read_only=True) as client:
        assert client.table("seqab_diagnostics").fetchall() == []
        (query,) = code_blocks("docs/install.md", "sql")
        assert [row[-1] for row in client.sql(query).fetchall()] == ["better", "better"]
