"""Writing tables and figures in each of their formats, and describing them for the report."""

import base64
import io
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from eegid.reporting.figures import style
from eegid.reporting.items import Item, Plot, Table
from eegid.reporting.text import labels, tables
from eegid.reporting.text.latex_tables import latex

DPI = 300


def save_all(
    items: Iterable[Item],
    folder: Path,
    figures: bool,
    names: Mapping[str, str],
    label: str = "",
    label_prefix: str = "",
    is_stamped: bool = True,
    **data: str,
) -> list[dict[str, Any]]:
    """Save tables and, if `figures` is true, plots. Return their descriptions for the report.

    `names` gives the methods in words. `label` says on each item which data it is of, and `data` adds columns that say
    so in each row of a TSV file. Unless a figure `is_stamped`, only its caption has the label. A table's label in LaTeX
    is `tab:`, the `label_prefix` and its name.
    """
    label_note = f" ({label})" if label else ""
    descriptions = []
    for item in items:
        item = replace(item, caption=f"{item.caption}{label_note}.")
        if isinstance(item, Table) and item.rows:
            _save_table(item, folder, names, data, f"tab:{label_prefix}{item.name}")
            if labels.readable(item).rows:
                descriptions.append(described(item, names))
        elif isinstance(item, Plot) and figures:
            descriptions.append(save_plot(item, folder, label if is_stamped else ""))
    return descriptions


def save_plot(plot: Plot, folder: Path, label: str = "") -> dict[str, Any]:
    """Save a plot as PNG and PDF. Return its description, which holds a smaller copy for the report to embed."""
    from PIL import Image

    _embed_fonts_without_layout_tables()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in a script that the font lacks
        fig = plot.draw()
        if label:
            style.stamp(fig, label)
        _lay_out_once(fig)
        fig.savefig(folder / f"{plot.name}.png", dpi=DPI, pil_kwargs={"compress_level": 3})
        fig.savefig(folder / f"{plot.name}.pdf", metadata={"CreationDate": None, "Subject": plot.caption})
    with Image.open(folder / f"{plot.name}.png") as image:
        small = image.convert("RGB").reduce(2)
        preview = io.BytesIO()
    small.save(preview, "webp", quality=85, method=1)
    return {
        "name": plot.name,
        "caption": plot.caption,
        "size": small.size,
        "webp": base64.b64encode(preview.getvalue()).decode(),
    }


def _lay_out_once(fig: Any) -> None:
    """Place a figure's parts for good. With any layout engine, even "none", each `savefig` draws the figure twice."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    FigureCanvasAgg(fig)  # which measures the text
    fig.set_dpi(DPI)
    if engine := fig.get_layout_engine():
        engine.execute(fig)
    fig.set_layout_engine(None)


@cache
def _embed_fonts_without_layout_tables() -> None:
    """Spare each PDF the subsetting of tables that it has no use for, which takes longer than drawing it."""
    from fontTools.subset import Options

    getattr(Options, "_drop_tables_default", []).extend(["GDEF", "GPOS", "GSUB", "MATH"])  # Matplotlib has no option


def described(table: Table, names: Mapping[str, str] | None = None) -> dict[str, Any]:
    """Describe a table for the report.

    Each title and cell becomes a pair: its text, and the same in words if it is an identifier.
    """
    columns, cells, numeric = tables.grid(labels.readable(table))
    titles = [(column, labels.column_in_words(column)) for column in columns]
    rows = []
    for row in cells:
        in_words = [labels.in_words(column, cell, names or {}) for column, cell in zip(columns, row, strict=True)]
        rows.append(list(zip(row, in_words, strict=True)))
    return {"name": table.name, "caption": table.caption, "columns": titles, "cells": rows, "numeric": numeric}


def _save_table(table: Table, folder: Path, names: Mapping[str, str], data: dict[str, str], label: str) -> None:
    """Write the whole table as TSV for programs, and its readable part as Markdown and LaTeX for people."""
    columns, _, _ = tables.grid(table)
    readable = labels.readable(table)
    for_people = readable if readable.rows else table
    texts = {
        "tsv": tables.tsv([*columns, *data], (row | data for row in table.rows)),
        "md": tables.markdown(labels.spelled_out(for_people, names)),
        "tex": latex(labels.spelled_out(for_people, names, keeps_identifiers=False), label),
    }
    for suffix, text in texts.items():
        (folder / f"{table.name}.{suffix}").write_text(text, encoding="utf-8")
