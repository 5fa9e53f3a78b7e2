"""Channels on a head seen from above, with the nose at the top."""

from collections.abc import Collection, Sequence
from functools import cache
from typing import Any

import numpy as np

from eegid.recordings.channels import key
from eegid.reporting.figures import style

_MOST_LARGE_MARKERS = 32
_MOST_NAMED_DOTS = 22
_NAME_SIZE = np.array([0.22, 0.13])  # the room that a channel's name takes, in head radii
_NAME_OFFSETS = np.array([[0, -0.15], [0, 0.15], [-0.24, 0], [0.24, 0]])
_BEHIND_A_NAME = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.3}
_GRID_POINTS = 81
_FEWEST_TO_INTERPOLATE = 8
_REACH = 0.8  # in head radii: a map fades out from half this far from an electrode


def positions(channels: Sequence[str]) -> dict[str, np.ndarray]:
    """Return the (x, y) of each channel that is in the 10-05 system.

    The circle through the nasion, the ears and the inion has radius 1.
    """
    standard = _standard_positions()
    return {channel: standard[key(channel)] for channel in channels if key(channel) in standard}


def outline(ax: Any) -> None:
    """Draw the head with its nose and ears, and hide the axes."""
    angle = np.linspace(0, 2 * np.pi, 100)
    head = (np.cos(angle), np.sin(angle))
    nose = ([-0.12, 0, 0.12], [0.993, 1.13, 0.993])
    ear_x = 0.99 + 0.08 * np.sin(angle / 2)
    ear_y = 0.15 * np.cos(angle / 2)
    for x, y in (head, nose, (-ear_x, ear_y), (ear_x, ear_y)):
        ax.plot(x, y, color="black", linewidth=0.6, zorder=2)
    ax.set(xlim=(-1.15, 1.15), ylim=(-1.12, 1.16), aspect="equal")
    ax.set_axis_off()


def layout(channels: Sequence[str], marked: Collection[str]) -> Any:
    """Return a figure of the named electrodes on a head, with the `marked` ones in blue."""
    fig, [ax] = style.figure(style.COLUMN, 3.6)
    outline(ax)
    electrodes = positions(channels)
    marked_keys = {key(channel) for channel in marked}
    is_crowded = len(electrodes) > _MOST_LARGE_MARKERS
    markersize = 13 if is_crowded else 18
    fontsize = 5.2 if is_crowded else 6.5
    for name, (x, y) in electrodes.items():
        is_marked = key(name) in marked_keys
        face_colour = style.BLUE if is_marked else "white"
        text_colour = "white" if is_marked else "black"
        ax.plot(x, y, "o", markersize=markersize, color=face_colour, mec=style.GREY, mew=0.5, zorder=3)
        ax.text(x, y, name, ha="center", va="center", fontsize=fontsize, color=text_colour, zorder=4)
    return fig


def dots(ax: Any, places: dict[str, np.ndarray], values: Sequence[float]) -> Any:
    """Draw a value at each electrode, without interpolation, and return the dots for a colour bar. Darker is lower."""
    outline(ax)
    is_sparse = len(places) <= _MOST_NAMED_DOTS
    if is_sparse:
        _name_dots(ax, places)
    xs, ys = np.transpose(list(places.values()))
    return ax.scatter(xs, ys, s=60 if is_sparse else 45, c=values, cmap="viridis", zorder=3)


def _name_dots(ax: Any, places: dict[str, np.ndarray]) -> None:
    """Write each name on the side of its dot that is furthest from the other dots and names."""
    taken = list(places.values())
    for name, place in places.items():
        spots = place + _NAME_OFFSETS
        gaps = np.linalg.norm((spots[:, None] - np.array(taken)) / _NAME_SIZE, axis=-1).min(axis=1)
        spot = spots[np.minimum(gaps, 1).argmax()]  # the first that is clear
        taken.append(spot)
        ax.text(*spot, name, ha="center", va="center", fontsize=5.5, zorder=5, bbox=_BEHIND_A_NAME)


def dots_and_lines(ax: Any, values: dict[tuple[str, ...], float]) -> Any:
    """Draw the value of each channel as a dot, or of each pair as a line. Return what a colour bar needs."""
    from matplotlib.collections import LineCollection

    places = positions(list(dict.fromkeys(name for channels in values for name in channels)))
    if all(len(channels) == 1 for channels in values):
        return dots(ax, places, list(values.values()))
    dots(ax, places, [np.nan] * len(places)).remove()
    ax.plot(*np.transpose(list(places.values())), "o", color="black", markersize=3, zorder=4)
    pairs = sorted(values, key=values.__getitem__)
    lines = LineCollection([[places[name] for name in pair] for pair in pairs], cmap="viridis", linewidths=1.3)
    lines.set_array([values[pair] for pair in pairs])
    return ax.add_collection(lines)


def scalp_map(ax: Any, places: np.ndarray, values: np.ndarray, limit: float) -> Any:
    """Draw values on the head, and return what a colour bar needs.

    `places` has the shape (electrodes, 2), and the colours run from `-limit` to `limit`. A few electrodes say nothing
    of the scalp between them, so each is drawn as a disc. More are interpolated by a thin-plate spline.
    """
    from matplotlib.patches import Circle
    from scipy.interpolate import RBFInterpolator
    from scipy.spatial.distance import cdist

    colours = {"cmap": "RdBu_r", "vmin": -limit, "vmax": limit}
    outline(ax)
    if len(places) < _FEWEST_TO_INTERPOLATE:
        return ax.scatter(
            *places.T, c=values, s=90, edgecolors="black", linewidths=0.4, zorder=3, clip_on=False, **colours
        )

    axis = np.linspace(-1, 1, _GRID_POINTS)
    grid = np.stack(np.meshgrid(axis, axis), axis=-1)
    interpolate = RBFInterpolator(places, values, kernel="thin_plate_spline")
    field = interpolate(grid.reshape(-1, 2)).reshape(grid.shape[:2])
    to_nearest_electrode = cdist(grid.reshape(-1, 2), places).min(axis=1).reshape(field.shape)
    fading = np.clip(2 - 2 * to_nearest_electrode / _REACH, 0, 1)
    image = ax.imshow(field, extent=(-1, 1, -1, 1), origin="lower", alpha=fading, **colours)
    image.set_clip_path(Circle((0, 0), 1, transform=ax.transData))
    ax.plot(*places.T, ".", color="black", markersize=1.2, markeredgewidth=0)
    return image


@cache
def _standard_positions() -> dict[str, np.ndarray]:
    """Return MNE's spherical montage in the plane, by channel key.

    The distance from the centre is proportional to the angle from the vertex.
    """
    from mne.channels import make_standard_montage

    projected = {}
    for name, (x, y, z) in make_standard_montage("spherical_1005").get_positions()["ch_pos"].items():
        from_axis = np.hypot(x, y)
        direction = np.array([x, y]) / (from_axis or 1)
        projected[key(name)] = direction * np.arctan2(from_axis, z) / (np.pi / 2)
    return projected
