"""From the request to the printed decision."""

import sys
import tempfile
from datetime import UTC, datetime, timedelta
from pathlib import Path

import click

from seqab_cli import output, tables, terminal
from seqab_cli.analyze import project
from seqab_cli.analyze.request import Request
from seqab_cli.errors import UserError
from seqab_cli.words import printable
from seqab_files.options import FileError, Options

_FINAL = (
    "If the test is over, --final reads it once, which takes less evidence. That is valid only if"
    " nobody stopped it because of an earlier look."
)


def analyze(
    request: Request, options: Options, out: Path | None, as_json: bool, keep_in: Path | None
) -> None:
    def say(line: str) -> None:
        click.echo(printable(line), err=as_json)

    if out:
        output.check_report(out)
    if keep_in:
        project.check_free(keep_in)

    with tempfile.TemporaryDirectory(prefix="seqab-") as temporary:
        folder = Path(temporary, "project")
        say(f"Reading {', '.join(map(str, request.files + request.events))}")
        try:
            project.write(folder, request, options, say)
        except FileError as error:
            fixes = " or ".join(f'--{error.option} "{choice}"' for choice in error.choices)
            raise UserError(f"{error} Pass {fixes}." if fixes else str(error)) from None
        _run(folder)
        if keep_in:
            project.keep(folder, keep_in)
            say(f"Kept the project in {keep_in}. In it, run: dbt build")
        names = tables.QUERIES if out else terminal.DETAILS
        found = tables.read(tables.File(folder / project.DATABASE, label="The run"), names)

    if out:
        say(f"Wrote {output.write_report(found, out)}")
    if as_json:
        output.print_json(found["results"])
    advice = [_FINAL] if not request.final and _may_be_over(found) else []
    click.echo("\n".join(["", *terminal.conclusion(found, advice)]), err=as_json)


def _may_be_over(found: tables.Tables) -> bool:
    """It is undecided, and has one look or none in the last week."""
    last_week = datetime.now(UTC).replace(tzinfo=None) - timedelta(days=7)
    return any(row["decision"] == "continue" for row in found["decisions"]) and all(
        row["look_at"] == row["first_look_at"] or row["look_at"] < last_week
        for row in found["health"]
    )


def _run(folder: Path) -> None:
    is_watched = sys.stderr.isatty()
    click.echo("Running dbt", err=True, nl=not is_watched)
    try:
        for done, total in project.run(folder):
            if is_watched:
                click.echo(f"\rRunning dbt: {done} of {total} models", err=True, nl=False)
    finally:
        if is_watched:
            click.echo(err=True)
