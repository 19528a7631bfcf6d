"""The Compare page."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from htmltools import Tag, TagList, tags
from shiny import Inputs, reactive, render, ui

from fishsim.api.result import Result
from fishsim.engine.formatting import counted
from fishsim.errors import FishsimError
from fishsim.lab import contest, figures, widgets
from fishsim.lab.bench import Bench
from fishsim.lab.controls import changes_of
from fishsim.lab.forms import Form, attempt
from fishsim.plots.style import colour
from fishsim.report.tables import cautions

_LINES = ("solid", "dashed", "dotted", "dashed")


def layout() -> Tag:
    tradeoff = tags.div(ui.output_ui("compare_tradeoff"), ui.output_ui("compare_axes"))
    main = tags.main(
        ui.output_ui("compare_heading"),
        tags.div(ui.output_ui("compare_table"), tradeoff, class_="halves contest"),
        ui.output_ui("compare_paths"),
    )
    side = tags.aside(ui.output_ui("compare_rules"), ui.output_ui("compare_settings"))
    return tags.div(side, main, class_="page")


def serve(inputs: Inputs, bench: Callable[[], Bench]) -> None:
    chosen_axes: dict[str, Any] = {}

    @reactive.calc
    def rules_form() -> Form:
        return Form("rules", contest.rule_switches(bench()))

    @reactive.calc
    def settings_form() -> Form:
        return Form("shared", contest.shared_controls(bench().scenario))

    @reactive.calc
    def outcome() -> Result | FishsimError:
        rules, form = rules_form(), settings_form()
        ticked = contest.ticked_rules(rules.groups, rules.answers(inputs))
        return attempt(
            lambda: contest.compare(bench(), ticked, changes_of(form.groups, form.answers(inputs)))
        )

    def result() -> Result | None:
        return found if isinstance(found := outcome(), Result) else None

    @reactive.calc
    def axes_form() -> Form:
        found = result()
        return Form("axes", contest.axis_choices(found._comparison, chosen_axes) if found else {})

    @render.ui
    def compare_rules() -> Tag:
        return rules_form().tag()

    @render.ui
    def compare_settings() -> Tag:
        return settings_form().tag()

    @render.ui
    def compare_heading() -> Tag:
        found = outcome()
        return _heading(found) if isinstance(found, Result) else widgets.problem(found)

    @render.ui
    def compare_table() -> Tag | None:
        found = result()
        return widgets.performance_table([found._comparison], _key(found)) if found else None

    @render.ui
    def compare_axes() -> Tag:
        return axes_form().tag()

    @render.ui
    def compare_tradeoff() -> Tag | None:
        if (found := result()) is None:
            return None
        chosen_axes.update(axes_form().answers(inputs))
        axes = axes_form().values(inputs)
        return widgets.picture(figures.tradeoff(found, axes["x"], axes["y"]), "The trade-off")

    @render.ui
    def compare_paths() -> TagList | None:
        if (found := result()) is None:
            return None
        return TagList(
            widgets.picture(figures.medians(found), "Trajectories of each rule", "wide"),
            tags.div(*_key(found), "Medians, with 80% of replicates", class_="key"),
            widgets.sentences(cautions(found._comparison)),
        )


def _heading(result: Result) -> Tag:
    scenario = result.scenario
    count = len(scenario.rule_names)
    return tags.div(
        tags.strong(counted(count, "rule")),
        tags.p(
            f"on the same draws: {scenario.replicates:,} replicates of {scenario.years} years. "
            "The best of each row is marked."
        ),
        widgets.download(scenario, "Download", "compared"),
        class_="verdict turn slim",
    )


def _key(result: Result) -> list[Tag]:
    names = result.scenario.rule_names
    return [widgets.swatch(colour(i), name, _LINES[i % 4]) for i, name in enumerate(names)]
