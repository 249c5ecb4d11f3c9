"""The command line. Each command imports what it needs, so that `--help` is instant."""

import io
import sys
from collections.abc import Callable, Collection
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from seqab.display.words import DECISIONS, printable
from seqab.errors import SeqabError
from seqab_files.options import CHOICES, ENCODINGS, Options, is_encoding
from seqab_udfs import __version__

if TYPE_CHECKING:
    from seqab.display.tables import Tables

Command = Callable[..., None]
FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
FOLDER = click.Path(file_okay=False, path_type=Path)
PAGE = click.Path(dir_okay=False, path_type=Path)

source_argument = click.argument("source", required=False, type=click.Path(path_type=Path))
json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print the rows of seqab_results as a JSON array."
)


def reading_options(command: Command) -> Command:
    for option in [
        click.option("--target", help="With --project-dir: the profile's target."),
        click.option("--profiles-dir", type=FOLDER, help="With --project-dir: as for dbt."),
        click.option(
            "--project-dir", type=FOLDER, help="Read through this dbt project, in place of SOURCE."
        ),
        click.option(
            "--decision",
            "decisions",
            multiple=True,
            type=click.Choice(list(DECISIONS)),
            help="Show only experiments in which an arm has this decision. May be repeated.",
        ),
        click.option(
            "--experiment",
            "experiments",
            multiple=True,
            help="Show only this one. May be repeated.",
        ),
        click.option("--schema", help="The tables' schema, if the file has several."),
    ]:
        command = option(command)
    return command


@click.group()
@click.version_option(__version__, prog_name="seqab")
def cli() -> None:
    """A/B test results that are safe to look at every day."""


@cli.command()
@click.argument("directory", type=click.Path(file_okay=False, path_type=Path))
@click.option("--demo", is_flag=True, help="Write the demo shop instead of a starter project.")
@click.option("--package-only", is_flag=True, help="Write only vendor/seqab, the dbt package.")
def init(directory: Path, demo: bool, package_only: bool) -> None:
    """Write a working dbt project into DIRECTORY. No file is overwritten."""
    from seqab.scaffold import files as scaffold

    files = scaffold.package_files()
    if not package_only:
        files |= scaffold.demo_files() if demo else scaffold.starter_files()
    scaffold.write(directory, files)
    click.echo(f"Wrote {printable(str(directory))}. In it, run: dbt deps && dbt build")


@cli.command()
@click.argument("files", nargs=-1, required=True, type=FILE)
@click.option("--arm", metavar="COLUMN", help="The column that says which arm a row is in.")
@click.option(
    "--arm-from", type=click.Choice(CHOICES["arm_from"]), help="Each arm has one of its own."
)
@click.option("--control", metavar="ARM", help="The arm to compare the others with.")
@click.option("--unit", metavar="COLUMN", help='The units\' ids. With "", each row is a unit.')
@click.option(
    "--time", metavar="COLUMN", help='When each row happened. With "", there is one look.'
)
@click.option("--metric", "metrics", metavar="COLUMN", multiple=True, help="May be repeated.")
@click.option("--lower-is-better", metavar="METRIC", multiple=True, help="May be repeated.")
@click.option("--segment", "segments", metavar="COLUMN", multiple=True, help="May be repeated.")
@click.option(
    "--units", metavar="COLUMN", help="FILES hold totals, with this many new units a row."
)
@click.option(
    "--cumulative/--no-cumulative",
    default=None,
    help="With --units: a row counts all units so far, or only new ones.",
)
@click.option(
    "--events", type=FILE, multiple=True, help="FILES hold exposures, and this the events."
)
@click.option("--event-unit", metavar="COLUMN", help="In --events: the units' ids.")
@click.option("--event-name", metavar="COLUMN", help="In --events: what happened.")
@click.option("--event-time", metavar="COLUMN", help="In --events: when it happened.")
@click.option("--event-value", metavar="COLUMN", help="In --events: the number to add up.")
@click.option(
    "--planned-days",
    type=click.FloatRange(0, 36500, min_open=True),
    help="How long the test was meant to run, as chosen before its start.",
)
@click.option(
    "--alpha",
    type=click.FloatRange(0, 1, min_open=True, max_open=True),
    help="The share of false positives that you allow: 0.05 unless you say.",
)
@click.option("--final", is_flag=True, help="The test is over, and this is its only reading.")
@click.option(
    "--min-units",
    type=click.IntRange(2, 10**12),
    metavar="NUMBER",
    help="The units that each arm needs for a verdict: 100, or with --final 20.",
)
@click.option(
    "--weights",
    metavar="ARM=NUMBER,...",
    multiple=True,
    help="The split that was planned, as in control=60,new=40.",
)
@click.option(
    "--strata",
    type=click.Choice(["day", "hour"]),
    help="The split changed on purpose: compare the arms within each day or hour of exposure.",
)
@click.option("--decimal", type=click.Choice(CHOICES["decimal"]), help="The numbers' decimal mark.")
@click.option("--dates", type=click.Choice(CHOICES["dates"]), help="Day first, or month first.")
@click.option("--sheet", help="The sheet to read, if a workbook has several.")
@click.option(
    "--encoding", metavar="NAME", help="That of text that is not Unicode, such as cp1250."
)
@click.option("--out", type=PAGE, help="Also write the report to this .html file.")
@json_option
@click.option("--project", type=FOLDER, help="Keep the dbt project in this new directory.")
def analyze(
    files: tuple[Path, ...], events: tuple[Path, ...], out: Path | None, as_json: bool, **given: Any
) -> None:
    """Go from FILES of CSV, Excel, Parquet or JSON lines to a decision. It says what it guesses."""
    from seqab.analysis import weights
    from seqab.analysis.request import Request
    from seqab.analysis.spelling import FLAGS
    from seqab.inputs.paths import paths_of
    from seqab_cli import analyze as command

    options = Options(**{each.name: given.pop(each.name) for each in fields(Options)})
    if options.encoding is not None and not is_encoding(options.encoding):
        raise SeqabError(f'--encoding is "{options.encoding}". Use {ENCODINGS}.')
    if given["weights"]:
        pairs = [pair for text in given["weights"] for pair in weights.parse(text)]
        given["weights"] = weights.checked(pairs, FLAGS)
    data, of_events = paths_of(files, "FILES"), paths_of(events, "--events")
    command.analyze(Request(data, events=of_events, options=options, **given), out, as_json)


@cli.command()
@source_argument
@reading_options
@click.option("--all", "shows_all", is_flag=True, help="Print every experiment and every warning.")
@json_option
def results(shows_all: bool, as_json: bool, **given: Any) -> None:
    """Print the decisions and results in SOURCE, a DuckDB file or a folder of exported Parquet."""
    from seqab.display import tables
    from seqab_cli import output, sources, terminal

    try:
        found = _read(tables.DETAILS, **given)
    except sources.NoMatch as answer:
        click.echo("[]" if as_json else answer)
        return
    if as_json:
        output.print_json(found["results"])
    else:
        terminal.show(found, shows_all, bool(given["experiments"] or given["decisions"]))


@cli.command()
@source_argument
@click.option(
    "--out", type=PAGE, default="report.html", show_default=True, help="The page to write."
)
@reading_options
def report(out: Path, **given: Any) -> None:
    """Write one self-contained page from SOURCE, a DuckDB file or a folder of exported Parquet."""
    from seqab.display import report as page
    from seqab.display import tables

    page.check(out, "--out")
    written = page.write(_read(tables.QUERIES, **given), out)
    click.echo(f"Wrote {printable(str(written))}")


@cli.command()
@click.option(
    "--project-dir", type=FOLDER, default=".", help="The dbt project whose profile to use."
)
@click.option("--profiles-dir", type=FOLDER, help="As for dbt.")
@click.option("--target", help="The profile's target.")
def check(project_dir: Path, profiles_dir: Path | None, target: str | None) -> None:
    """Prove seqab on your warehouse: run it there on fixed rows, and compare with DuckDB.

    It works in a new schema, which it drops again, and touches nothing else.
    """
    from seqab_cli import check as command

    command.check(project_dir, profiles_dir, target)


def _read(
    names: Collection[str],
    source: Path | None,
    schema: str | None,
    experiments: tuple[str, ...],
    decisions: tuple[str, ...],
    project_dir: Path | None,
    profiles_dir: Path | None,
    target: str | None,
) -> "Tables":
    from seqab_cli import sources

    if source and not (project_dir or profiles_dir or target):
        return sources.read(sources.File(source, schema), names, experiments, decisions)
    if project_dir and not (source or schema):
        from seqab_cli.warehouse import Project

        return sources.read(
            Project(project_dir, profiles_dir, target), names, experiments, decisions
        )
    raise SeqabError(
        "Give either SOURCE, perhaps with --schema, or --project-dir, perhaps with --target."
    )


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A terminal that cannot show a character must not cost the result.
        sys.stdout.reconfigure(errors="replace")
    try:
        cli(standalone_mode=False)
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message())
    except click.ClickException as error:
        sys.exit(f"seqab: {printable(error.format_message())} See seqab --help.")
    except (SeqabError, OSError) as error:
        sys.exit(f"seqab: {printable(str(error))}")
    except click.Abort:
        sys.exit(130)
