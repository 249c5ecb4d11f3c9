"""Puts the results of a funnel's steps in the order in which units pass them."""

from seqab.display.tables import Row


def funnels(results: list[Row]) -> list[list[Row]]:
    """For each last step, its results after those of the earlier steps that have any."""
    # Tables from an older release have no such column.
    earlier = {row["metric_id"]: row.get("after_metric") for row in results}
    found = []
    for last in (name for name in earlier if earlier[name] and name not in earlier.values()):
        steps = [last]
        while (step := earlier.get(steps[0])) and step not in steps:
            steps.insert(0, step)
        found.append([row for step in steps for row in results if row["metric_id"] == step])
    return found
