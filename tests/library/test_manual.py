"""The examples of docs/python.md, in their order and as they are written."""

import pytest

from tests.support.command import code_blocks


def test_the_examples_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    *blocks, planning = code_blocks("docs/python.md", "python")
    exec("\n".join(blocks), names := {})
    assert "Ship new_page" in capsys.readouterr().out
    assert len(names["overall"]) == 2
    assert [path.name for path in tmp_path.iterdir()] == ["report.html"]

    users, results = names["users"], names["result"].results.query("segment == 'all'")
    treated = users[users.variant == "new_page"]
    expected = [(treated.revenue > 50).mean(), treated.converted.mean()]
    assert list(results["mean"]) == pytest.approx(expected)
    linked = names["linked"].results.query("segment == 'all'")
    assert list(linked["mean"]) == pytest.approx([treated.query("user_id != 17").converted.mean()])
    assert [f"{eval(planning, names)}\n"] == code_blocks("docs/python.md", "text")
