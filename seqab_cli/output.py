"""Writes results as JSON, or as the report."""

import json
from datetime import datetime
from importlib import import_module
from pathlib import Path

import click

from seqab_cli.errors import UserError
from seqab_cli.tables import Row, Tables


def print_json(results: list[Row]) -> None:
    """The rows of seqab_results, without what tables.read adds to them."""
    rows = ({name: row[name] for name in row if name != "is_invalid"} for row in results)
    lines = (json.dumps(row, default=datetime.isoformat) for row in rows)
    click.echo("[\n" + ",\n".join(lines) + "\n]")


def check_report(out: Path) -> None:
    """Before any slow work."""
    if out.suffix.lower() not in (".html", ".htm"):
        raise UserError(f"--out is {out}. Give it a name that ends in .html.")
    try:
        import_module("seqab_cli.report.page")
    except ModuleNotFoundError as error:
        raise UserError(
            f"The report needs {error.name}. Install the extra seqab[report]."
        ) from None


def write_report(tables: Tables, out: Path) -> Path:
    from seqab_cli.report import page

    html = page.render(tables)
    out.parent.mkdir(parents=True, exist_ok=True)
    out.write_text(html, encoding="utf-8")
    return out.resolve()
