import pytest

from validation.__main__ import PAGE, STUDIES, publish


def page_for(name, folder):
    (folder / "validation").mkdir()
    path = folder / "validation.md"
    path.write_text(f"Before\n<!-- {name} -->\nold\n<!-- /{name} -->\nAfter\n", "utf-8")
    return path


def test_a_study_rewrites_only_its_section_and_repeats_exactly(tmp_path):
    path = page_for("peeking", tmp_path)
    publish("peeking", path, 0.02)
    text = path.read_text("utf-8")
    assert text.startswith("Before\n<!-- peeking -->\n\n| Quantity |")
    assert text.endswith("(validation/peeking.png)\n\n<!-- /peeking -->\nAfter\n")
    assert "old" not in text
    assert (tmp_path / "validation" / "peeking.png").read_bytes().startswith(b"\x89PNG")
    publish("peeking", path, 0.02)
    assert path.read_text("utf-8") == text


def test_missing_data_keeps_the_section_and_says_why(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("SEQAB_REAL_DATA", str(tmp_path / "absent"))
    path = page_for("real_verdicts", tmp_path)
    publish("real_verdicts", path)
    assert "\nold\n" in path.read_text("utf-8")
    assert "Set SEQAB_REAL_DATA" in capsys.readouterr().out


def test_a_page_without_markers_is_an_error(tmp_path):
    with pytest.raises(ValueError, match="no place for peeking"):
        publish("peeking", page_for("another", tmp_path), 0.02)


@pytest.mark.parametrize("name", STUDIES)
def test_the_docs_show_every_study(name):
    assert f"<!-- {name} -->\n\n| Quantity |" in PAGE.read_text("utf-8")
