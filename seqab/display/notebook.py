"""A result as HTML, for notebooks. It says what the text form says, with the decision first."""

from seqab.display import html, text, words
from seqab.display.experiments import alike, by_name
from seqab.display.tables import Tables

_MOST_EXPERIMENTS = 20


def render(tables: Tables, notes: list[str], advice_if_over: str | None) -> str:
    environment = html.environment_of("seqab.display")
    environment.finalize = lambda value: words.printable(value) if type(value) is str else value
    experiments = sorted(by_name(tables), key=lambda experiment: experiment.urgency)
    return environment.get_template("notebook.html").render(
        experiments=experiments[:_MOST_EXPERIMENTS],
        left_out=len(experiments[_MOST_EXPERIMENTS:]),
        has_several=len(experiments) > 1,
        problems=alike(tables["diagnostics"]),
        advice=text.advice(tables, advice_if_over),
        notes=notes,
        grids=text.grids,
        words=words,
    )
