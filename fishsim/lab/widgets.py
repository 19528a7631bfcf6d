"""The pieces that the pages are built from. htmltools escapes every text that passes through."""

from __future__ import annotations

import base64
import re
from collections.abc import Iterable, Sequence

import numpy as np
from htmltools import Tag, TagAttrs, TagChild, tags

from fishsim.api.scenario import Scenario
from fishsim.engine.formatting import number
from fishsim.evaluation.summary import Comparison
from fishsim.files.scenario_writer import scenario_text
from fishsim.lab.controls import Choice, Control, Groups, Slider, Switch
from fishsim.lab.figures import Drawing
from fishsim.plots.by_stock import comparisons_by_stock

UNBOUND: TagAttrs = {"data-shiny-no-bind-input": ""}
"""For fields that lab.js sends, which Shiny would otherwise take as inputs of its own."""


def fields(groups: Groups) -> list[Tag]:
    return [
        tags.fieldset(title and tags.legend(title), *map(_field, group), data_group=title)
        for title, group in groups.items()
    ]


def _field(control: Control) -> Tag:
    label, name, value = tags.span(control.label), control.key, control.value
    parts: list[Tag]
    if isinstance(control, Slider):
        span: TagAttrs = {
            "min": str(control.low),
            "max": str(control.high),
            "step": str(control.step),
        }
        slider = tags.input(
            UNBOUND, span, type="range", name=name, value=str(value), aria_label=control.label
        )
        parts = [label, tags.output(f"{value:,.10g}"), slider]
    elif isinstance(control, Choice):
        options = [
            tags.option(shown, value=option, selected=option == value)
            for option, shown in control.options.items()
        ]
        parts = [label, tags.select(UNBOUND, *options, name=name, class_="form-select")]
    elif isinstance(control, Switch):
        box = tags.input(UNBOUND, type="checkbox", name=name, checked=value, role="switch")
        parts = [box, label, *_greying(name)]
    else:
        parts = [
            label,
            tags.input(
                UNBOUND, type="number", name=name, value=str(value), min="0", class_="form-control"
            ),
        ]
    return tags.label(
        *parts, class_=f"field {type(control).__name__.lower()}", title=control.meaning
    )


def _greying(switch: str) -> list[Tag]:
    """While one of several Managers' loops is open, that Manager's settings reach no fleet."""
    found = re.fullmatch(r"loop\.management\.([\w-]+)", switch)
    if not found:
        return []
    idle = f'form:has([name="{switch}"]:not(:checked)) .field:has([name^="managers.{found[1]}."])'
    return [tags.style(f"{idle} {{ opacity: .35; pointer-events: none; }}")]


def picture(drawing: Drawing, description: str, class_: str = "") -> Tag:
    width, height = (str(round(96 * inches)) for inches in drawing.inches)
    source = _address("image/svg+xml", drawing.svg)
    return tags.img(
        src=source,
        alt=description,
        width=width,
        height=height,
        class_=class_,
        style=f"--inches: {drawing.inches[1]:.2f}",
    )


def download(scenario: Scenario, label: str, suffix: str) -> Tag:
    """The file is part of the page, so it is always that of the numbers shown."""
    stem = re.sub(r"\W+", "-", scenario.name)[:60].strip("-").removesuffix(f"-{suffix}")
    return tags.a(
        label,
        href=_address("application/toml", scenario_text(scenario).encode()),
        download=f"{stem or 'scenario'}-{suffix}.toml",
        title="A scenario file. `fishsim run` gives the same numbers from it.",
        class_="btn btn-outline-secondary",
    )


def button(action: str, label: str, look: str = "btn-outline-secondary") -> Tag:
    return tags.button(label, type="button", data_action=action, class_=f"btn {look}")


def problem(message: object) -> Tag:
    return tags.div(str(message), class_="problem", role="alert")


def swatch(tint: str, label: TagChild, line: str = "solid") -> Tag:
    mark = tags.span(class_="swatch", style=f"border-top-color: {tint}; border-top-style: {line}")
    return tags.span(mark, label, class_="keyed")


def sentences(texts: Iterable[str]) -> Tag:
    return tags.ul(*map(tags.li, texts), class_="sentences")


def performance_table(comparisons: Sequence[Comparison], headings: Sequence[TagChild]) -> Tag:
    """A column for each case of each comparison. The best of each row is marked."""
    parts, bodies = [comparisons_by_stock(one) for one in comparisons], []
    for stock in parts[0]:
        title = tags.tr(tags.th(stock, colspan=len(headings) + 1, scope="rowgroup"), class_="stock")
        if rows := _performance([part[stock] for part in parts]):
            bodies.append(tags.tbody(title if stock else None, *rows))
    head = tags.tr(tags.td(), *(tags.th(heading, scope="col") for heading in headings))
    return tags.div(tags.table(tags.thead(head), *bodies), class_="performance")


def _performance(comparisons: Sequence[Comparison]) -> list[Tag]:
    first, rows = comparisons[0], []
    for one in first.statistics:
        values = np.concatenate(
            [c.summary.get(one.name, np.full(len(c.summary), np.nan)) for c in comparisons]
        )
        texts = [number(value) for value in values]
        judged = one.measure.better and len(set(texts) - {"-"}) > 1
        best = texts[np.nanargmax(values * one.measure.better)] if judged else None
        cells = [tags.td(text, class_="best" if text == best else None) for text in texts]
        rows.append(tags.tr(tags.th(first.title(one), scope="row"), *cells))
    return rows


def _address(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"
