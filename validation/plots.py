"""Draws a study's panels side by side in one image."""

from collections.abc import Sequence
from io import BytesIO
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from validation.study import Curves, Heatmap


def draw(panels: Sequence[Curves | Heatmap], path: Path) -> None:
    columns = 2 if len(panels) == 4 else min(len(panels), 3)
    rows = -(-len(panels) // columns)
    figure = Figure(figsize=(4.8 * columns, 3.7 * rows), layout="constrained")
    for position, panel in enumerate(panels, start=1):
        axes = figure.add_subplot(rows, columns, position)
        axes.set(title=panel.title, xlabel=panel.x_label, ylabel=panel.y_label)
        if isinstance(panel, Curves):
            _curves(axes, panel)
        else:
            _heatmap(axes, panel)
    image = BytesIO()
    figure.savefig(image, dpi=85)
    # The images are committed, and a palette makes them much smaller.
    Image.open(image).convert("RGB").quantize(128).save(path, optimize=True)


def _curves(axes: Axes, panel: Curves) -> None:
    for label, (x, y) in panel.lines.items():
        axes.plot(x, y, label=label)
    if panel.reference is not None:
        axes.axhline(panel.reference, color="grey", linestyle=":")
    axes.set_xscale("log" if "x" in panel.log_axes else "linear")
    axes.set_yscale("log" if "y" in panel.log_axes else "linear")
    axes.legend(fontsize="small")


def _heatmap(axes: Axes, panel: Heatmap) -> None:
    mesh = axes.pcolormesh(panel.grid, panel.grid, panel.values.T, vmin=0, vmax=1)
    axes.figure.colorbar(mesh)
    for x, y in panel.lines:
        axes.plot(x, y, color="red")
