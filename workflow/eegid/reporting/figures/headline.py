"""The headline figure: each paper's numbers beside ours, and what is left on another day."""

from typing import Any

from eegid.evaluation.metrics import metric_of
from eegid.reporting.figures import style
from eegid.reporting.text.papers import AnotherDay
from eegid.reporting.text.verdicts import ClaimVerdict

Claim = tuple[str, ClaimVerdict]  # with the name of its study
_ROW_INCHES = 0.185
_PANEL_INCHES = 0.55  # for a title and an axis
_CONTROL: dict[str, Any] = {"label": "control, no EEG band", "color": style.GREY, "marker": "x"}


def headline(claims: list[Claim], days: dict[str, AnotherDay]) -> Any:
    """Draw a panel of headline numbers for each metric, and under them each paper's method on another day."""
    by_metric: dict[str, list[Claim]] = {}
    for study, result in claims:
        by_metric.setdefault(result.claim.metric, []).append((study, result))
    counts = [len(rows) for rows in (*by_metric.values(), days) if rows]
    height = min(style.PAGE_HEIGHT, 0.55 + sum(_PANEL_INCHES + _ROW_INCHES * count for count in counts))
    fig, axes = style.figure(style.PAGE, height, len(counts), 1, height_ratios=counts)
    for ax, (metric, rows) in zip(axes, by_metric.items(), strict=False):
        _draw_claims(ax, rows, metric_of(metric).axis_label)
    if days:
        _draw_days(axes[-1], days)
    style.legend(fig, columns=4)
    return fig


def _draw_claims(ax: Any, claims: list[Claim], label: str) -> None:
    """Give each claim a row. The paper's number and chance level lie in its upper half, and ours in the lower."""
    style.rows_of(ax, [f"{study}: {result.words} ({result.dataset}, {result.kind})" for study, result in claims], label)
    ax.set_title("The published numbers")
    for row, (_, result) in enumerate(claims):
        ax.plot(100 * result.claim.value, row - 0.25, label="published", zorder=4, **style.PUBLISHED)
        style.chance_ticks(ax, [row - 0.25, row + 0.22], [result.chance, result.ours.chance], reach=0.23)
        style.points(ax, [row + 0.05], [result.ours], across=True, label="the paper's protocol", **style.look(0))
        strictest: dict[str, Any] = {"label": "the strictest protocol", "color": style.RED, "marker": "v"}
        style.points(ax, [row + 0.3], [result.strictest], across=True, **strictest)
        style.points(ax, [row + 0.3], [result.permuted], across=True, label="permuted labels", **style.look(1))
        style.points(ax, [row + 0.3], [result.control], across=True, **_CONTROL)


def _draw_days(ax: Any, days: dict[str, AnotherDay]) -> None:
    style.rows_of(ax, [f"{study}: {day.words} ({day.dataset}, {day.kind})" for study, day in days.items()])
    ax.set_title("Identifying the person in another session")
    for row, day in enumerate(days.values()):
        style.chance_ticks(ax, [row], [day.across.chance], reach=0.45)
        style.points(ax, [row - 0.25], [day.within], across=True, label="within one session", **style.look(2))
        style.points(ax, [row + 0.05], [day.across], across=True, label="another session", **style.look(4))
        style.points(ax, [row + 0.3], [day.control], across=True, **_CONTROL)
