"""Runs the studies and rewrites their tables and plots in docs/validation.md."""

import argparse
from pathlib import Path

from tqdm import tqdm

from validation import asos, johari_2015, johari_2017, ju, maharaj, maharaj_bayes, page, plots
from validation.study import MissingDataError, Study, run

PAGE = Path(__file__).parents[1] / "docs" / "validation.md"
STUDIES: dict[str, Study] = {
    study.__name__: study
    for study in (
        maharaj.errors_and_power,
        maharaj.lift_power,
        maharaj.planned_sizes,
        maharaj.tuning,
        maharaj_bayes.bayesian_comparisons,
        ju.error_maps,
        ju.stopping_and_regret,
        johari_2015.mixing_variance,
        johari_2015.false_discoveries,
        johari_2017.peeking,
        johari_2017.truncation,
        asos.real_verdicts,
        asos.real_sizes,
        asos.real_prior_sizes,
    )
}


def publish(name: str, path: Path, share: float = 1) -> None:
    """A study without its data leaves its section as it was."""
    try:
        report = run(STUDIES[name], share)
    except MissingDataError as reason:
        tqdm.write(f"Skipped {name}: {reason}")
        return
    path.write_text(page.with_section(path.read_text("utf-8"), name, report), "utf-8")
    if report.panels:
        plots.draw(report.panels, path.parent / page.plot_path(name))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m validation", description=__doc__)
    parser.add_argument("studies", nargs="*", help=f"any of {', '.join(STUDIES)} (default: all)")
    names = parser.parse_args().studies or list(STUDIES)
    if unknown := [name for name in names if name not in STUDIES]:
        parser.error(f"Unknown study {unknown[0]!r}. Use any of {', '.join(STUDIES)}.")
    progress = tqdm(names, unit="study")
    for name in progress:
        progress.set_description(name)
        publish(name, PAGE)


if __name__ == "__main__":
    main()
