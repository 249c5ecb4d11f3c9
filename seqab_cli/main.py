"""The command line. Each command imports what it needs, so that `--help` is instant."""

import sys
from pathlib import Path

import click

from seqab_cli.errors import UserError
from seqab_cli.words import printable
from seqab_udfs import __version__

source_argument = click.argument("source", type=click.Path(path_type=Path))
schema_option = click.option("--schema", help="The tables' schema, if the file has several.")
experiment_option = click.option(
    "--experiment", "experiments", multiple=True, help="Show only this one. May be repeated."
)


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
    from seqab_cli import scaffold

    files = scaffold.package_files()
    if not package_only:
        files |= scaffold.demo_files() if demo else scaffold.starter_files()
    scaffold.write(directory, files)
    click.echo(f"Wrote {printable(str(directory))}. In it, run: dbt deps && dbt build")


@cli.command()
@source_argument
@schema_option
@experiment_option
def results(source: Path, schema: str | None, experiments: tuple[str, ...]) -> None:
    """Print the decisions and results in SOURCE, a DuckDB file or a folder of exported Parquet."""
    from seqab_cli import tables, terminal

    terminal.show(tables.read(source, schema, experiments, terminal.TABLES))


@cli.command()
@source_argument
@click.option(
    "--out",
    type=click.Path(dir_okay=False, path_type=Path),
    default="report.html",
    show_default=True,
    help="The page to write.",
)
@schema_option
@experiment_option
def report(source: Path, out: Path, schema: str | None, experiments: tuple[str, ...]) -> None:
    """Write one self-contained page from SOURCE, a DuckDB file or a folder of exported Parquet."""
    from seqab_cli import tables

    try:
        from seqab_cli.report import page
    except ModuleNotFoundError as error:
        raise UserError(
            f"The report needs {error.name}. Install the extra seqab[report]."
        ) from None

    if out.suffix.lower() not in (".html", ".htm"):
        raise UserError(f"--out is {out}. Give it a name that ends in .html.")
    html = page.render(tables.read(source, schema, experiments, tables.QUERIES))
    out.parent.mkdir(parents=True, exist_ok=True)
    out.write_text(html, encoding="utf-8")
    click.echo(f"Wrote {printable(str(out.resolve()))}")


def main() -> None:
    try:
        cli(standalone_mode=False)
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message())
    except click.ClickException as error:
        sys.exit(f"seqab: {printable(error.format_message())} See seqab --help.")
    except (UserError, OSError) as error:
        sys.exit(f"seqab: {printable(str(error))}")
    except click.Abort:
        sys.exit(130)
