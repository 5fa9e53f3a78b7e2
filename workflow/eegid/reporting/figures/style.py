"""One look for every figure: Okabe and Ito's colours, journal widths, and chance drawn in."""

from collections.abc import Sequence
from itertools import cycle
from math import isnan
from typing import Any

import numpy as np

from eegid.reporting.estimates import Estimate
from eegid.reporting.text.labels import PROTOCOL_TITLES

# The widths of a journal's column and page, in inches.
COLUMN = 3.5
PAGE = 7.2
PAGE_HEIGHT = 9.4

BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
RED = "#D55E00"
PURPLE = "#CC79A7"
SKY = "#56B4E9"
GREY = "#777777"
COLOURS = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY, "black")
MARKERS = "osD^vPX"
_PROTOCOL_COLOURS = (BLUE, SKY, GREEN, ORANGE, RED, GREY, PURPLE, "black")
_PROTOCOL_MARKERS = "osD^v<PX"
PROTOCOL_LOOKS: dict[str, dict[str, Any]] = {
    name: {"color": colour, "marker": marker}
    for name, colour, marker in zip(PROTOCOL_TITLES, cycle(_PROTOCOL_COLOURS), cycle(_PROTOCOL_MARKERS))
}
PUBLISHED = {
    "color": "black",
    "marker": "*",
    "markersize": 7,
    "linestyle": "none",
    "markeredgewidth": 0,
    "clip_on": False,
}
CHANCE_EER_PERCENT = 50
CHANCE = {"color": GREY, "linestyle": ":", "linewidth": 1, "label": "chance", "zorder": 1}
CONTROL = {"color": GREY, "linestyle": (0, (1, 1)), "linewidth": 2.2, "zorder": 2}
HIGHLIGHTED_LINE = {"color": "black", "linestyle": "-", "linewidth": 1.5, "zorder": 3}
OTHER_LINES = [
    {"color": colour, "linestyle": dashes, "linewidth": 1.0}
    for colour, dashes in ((BLUE, "-"), (ORANGE, "--"), (GREEN, "-."), (PURPLE, "-"))
]
_RC_PARAMS: dict[Any, Any] = {
    "font.size": 7.5,
    "axes.titlesize": 8,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "legend.fontsize": 7,
    "lines.linewidth": 1.1,
    "lines.markersize": 3.5,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "pdf.fonttype": 42,
    "text.parse_math": False,  # a $ in someone's name is a dollar sign
}


def figure(width: float, height: float, rows: int = 1, columns: int = 1, **options: Any) -> tuple[Any, list[Any]]:
    """Return a figure, sized in inches, and a flat list of its axes. `options` go to `Figure.subplots`."""
    import matplotlib
    from matplotlib.figure import Figure

    matplotlib.rcParams.update(_RC_PARAMS)
    fig = Figure(figsize=(width, height), layout="constrained")
    return fig, list(fig.subplots(rows, columns, squeeze=False, **options).flat)


def look(number: int) -> dict[str, Any]:
    """Return the colour and marker of the series with this number."""
    return {"color": COLOURS[number % len(COLOURS)], "marker": MARKERS[number % len(MARKERS)]}


def points(ax: Any, at: Sequence[float], numbers: Sequence[Estimate], across: bool = False, **style: Any) -> None:
    """Draw rates in per cent with their intervals, at the positions `at`. `across` lays the rates along the x axis."""
    positions = [position for position, rate in zip(at, numbers, strict=True) if rate]
    rates = [rate for rate in numbers if rate]
    if not rates:
        return
    values = [100 * rate.value for rate in rates]
    lows = [100 * (rate.value if isnan(rate.low) else rate.low) for rate in rates]
    highs = [100 * (rate.value if isnan(rate.high) else rate.high) for rate in rates]
    style = {"linestyle": "none", "clip_on": False} | style
    if across:
        ax.hlines(positions, lows, highs, color=style.get("color"), linewidth=0.8)
        ax.plot(values, positions, **style)
    else:
        ax.vlines(positions, lows, highs, color=style.get("color"), linewidth=0.8)
        ax.plot(positions, values, **style)


def chance_ticks(ax: Any, rows: Sequence[float], chances: Sequence[float | None], reach: float) -> None:
    """Draw each row's own chance level, as a line that reaches so far above and below it."""
    known = [(row, 100 * chance) for row, chance in zip(rows, chances, strict=True) if chance and not isnan(chance)]
    if known:
        places, levels = np.transpose(known)
        ax.vlines(levels, places - reach, places + reach, **CHANCE | {"linestyle": "-"})


def rows_of(ax: Any, names: Sequence[str], label: str = "Accuracy (%)") -> None:
    """Lay out names from top to bottom, on alternating stripes, against 0 to 100 per cent."""
    ax.set(yticks=range(len(names)), yticklabels=names, ylim=(len(names) - 0.5, -0.5), xlim=(0, 101), xlabel=label)
    ax.tick_params(axis="y", length=0)
    ax.grid(axis="x")
    for row in range(0, len(names), 2):
        ax.axhspan(row - 0.5, row + 0.5, color="#f4f4f4", linewidth=0, zorder=0)


def dodged(count: int, number: int, of: int, spread: float = 0.75) -> list[float]:
    """Return the positions 0 ... count - 1, shifted for series `number` so that `of` series stand side by side."""
    shift = spread * ((number + 0.5) / of - 0.5)
    return [position + shift for position in range(count)]


def stamp(fig: Any, label: str) -> None:
    """Say in a figure's corner which data it shows."""
    fig.suptitle(label, x=0.995, ha="right", fontsize=6.5, color="#555555")


def legend(fig: Any, columns: int = 8) -> None:
    """Draw one legend under the figure, for all of its axes. Protocols come last, in their usual order."""
    handles = {}
    for ax in fig.axes:
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
            handles[label] = handle
    for title in PROTOCOL_TITLES.values():
        if title in handles:
            handles[title] = handles.pop(title)  # moves it to the end
    fig.legend(
        handles.values(), handles, loc="outside lower center", ncols=columns, columnspacing=1.2, handletextpad=0.4
    )
