"""Writes results as JSON."""

import json
from datetime import datetime

import click

from seqab.display.tables import Row


def print_json(results: list[Row]) -> None:
    """The rows of seqab_results, without what tables.read adds to them."""
    rows = ({name: row[name] for name in row if name != "is_invalid"} for row in results)
    lines = (json.dumps(row, default=datetime.isoformat) for row in rows)
    click.echo("[\n" + ",\n".join(lines) + "\n]")
