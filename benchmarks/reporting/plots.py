"""Small line plots for the docs."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from benchmarks.reporting.tables import NOT_MEASURED

Lines = Mapping[str, Mapping[float, float | None]]
"""Each line's y by x. A missing y leaves a gap."""


def plot(
    path: Path, panels: Mapping[str, Lines], x_label: str, y_label: str, ticks: Sequence[float]
) -> str:
    """Draws panels side by side, and gives the Markdown that shows them from the docs' folder."""
    if not panels:
        return NOT_MEASURED
    from matplotlib.figure import Figure  # comes with the peers, and only plots need it

    figure = Figure(figsize=(3 * len(panels) + 1, 3), layout="constrained")
    all_axes = figure.subplots(1, len(panels), squeeze=False)[0]
    for axes, (title, lines) in zip(all_axes, panels.items(), strict=True):
        for label, points in lines.items():
            xs = sorted(points)
            axes.plot(xs, [points[x] for x in xs], marker="o", markersize=4, label=label)
        axes.set(title=title, xlabel=x_label, xscale="log")
        axes.set_yscale("symlog", linthresh=1)
        axes.set_ylim(-0.1, 1.5 * max(axes.get_ylim()[1], 1))
        axes.set_xticks(ticks, [f"{x:g}" for x in ticks])
        axes.yaxis.set_major_formatter("{x:g}")
        axes.minorticks_off()
        axes.grid(alpha=0.3)
    all_axes[0].set_ylabel(y_label)
    figure.legend(*all_axes[0].get_legend_handles_labels(), loc="outside right center")
    path.parent.mkdir(exist_ok=True)
    figure.savefig(path, dpi=90, metadata={"Software": None})
    return f"![{y_label} against {x_label.lower()}]({path.parent.name}/{path.name})"
