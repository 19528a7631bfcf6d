"""The Shiny app: the choice of scenario, and the three pages beneath it."""

from __future__ import annotations

import base64
from dataclasses import replace
from functools import cache
from pathlib import Path

from htmltools import Tag, TagList, tags
from shiny import App, Inputs, reactive, render, ui

from fishsim.api.scenario import Scenario
from fishsim.errors import FishsimError
from fishsim.files.scenario_files import shipped_scenarios
from fishsim.lab import compare_page, explore_page, game_page, widgets
from fishsim.lab.bench import Bench, prepare, shipped
from fishsim.lab.controls import Choice, choice_of
from fishsim.lab.forms import Form
from fishsim.lab.game import why_unplayable
from fishsim.lab.limits import MOST_UPLOAD_BYTES
from fishsim.lab.uploads import read_upload

FIRST_SCENARIO = "mohn-cod"
_GAME = "Be the manager"
_UPLOADED = "/uploaded"
"""No shipped scenario can have this name, as it is not that of a file."""


def build_app() -> App:
    return App(_layout(), _serve, static_assets=Path(__file__).parent / "static")


def _layout() -> Tag:
    chooser = tags.input(
        widgets.UNBOUND,
        type="file",
        id="upload",
        accept=".toml",
        data_most_bytes=str(MOST_UPLOAD_BYTES),
    )
    upload = tags.label("Load a file", chooser, class_="btn btn-outline-secondary upload")
    return ui.page_bootstrap(
        ui.head_content(
            tags.link(rel="icon", href="data:,"),
            tags.link(rel="stylesheet", href="lab.css"),
            tags.script(src="lab.js", defer=True),
        ),
        ui.navset_underline(
            ui.nav_control(tags.h1("fishsim lab")),
            ui.nav_panel("Explore", explore_page.layout()),
            ui.nav_panel(_GAME, game_page.layout()),
            ui.nav_panel("Compare", compare_page.layout()),
            ui.nav_spacer(),
            ui.nav_control(ui.output_ui("scenario_choice")),
            ui.nav_control(upload),
            header=ui.output_ui("about"),
            id="page",
        ),
        title="fishsim lab",
        lang="en",
    )


def _serve(inputs: Inputs) -> None:
    """Called for each visitor, so all that it holds is that visitor's alone."""
    uploaded: list[Scenario] = []
    first = shipped(FIRST_SCENARIO)
    bench = reactive.Value(prepare(first))
    picker = reactive.Value(_picker(FIRST_SCENARIO, first, None, uploaded))
    refusal = reactive.Value("")

    def take(key: str, source: Scenario, variant: str | None = None) -> None:
        variant = variant if variant in source.variants else next(iter(source.variants), None)
        bench.set(prepare(source, variant))
        uploaded[:] = [source] if key == _UPLOADED else uploaded
        picker.set(_picker(key, source, variant, uploaded))
        refusal.set("")

    def refuse(error: Exception, file: str) -> None:
        # Whatever a file holds, its visitor gets a message and keeps the scenario at hand.
        known = isinstance(error, FishsimError)
        text = str(error) if known else f"cannot be used ({type(error).__name__}: {error})"
        refusal.set((text if text.startswith(file) else f"{file}: {text}")[:600])
        picker.set(Form("scenario", picker().groups))

    @reactive.effect(priority=2)
    @reactive.event(inputs.scenario)
    def choose() -> None:
        if not (answers := picker().answers(inputs)):
            return
        key = picker().values(inputs)["scenario"]
        source = uploaded[0] if key == _UPLOADED else shipped(key)
        try:
            take(key, source, answers.get("variant"))
        except Exception as error:
            refuse(error, source.name)

    @reactive.effect(priority=2)
    @reactive.event(inputs.upload_content)
    def upload() -> None:
        name, content = (str(inputs.upload_content()[key]) for key in ("name", "base64"))
        try:
            take(_UPLOADED, read_upload(name, base64.b64decode(content)))
        except Exception as error:
            refuse(error, name)

    @render.ui
    def scenario_choice() -> Tag:
        return (_for_the_game(picker()) if inputs.page() == _GAME else picker()).tag()

    @render.ui
    def about() -> TagList:
        return TagList(_description(bench()), refusal() and widgets.problem(refusal()))

    for page in (explore_page, game_page, compare_page):
        page.serve(inputs, bench)


def _picker(key: str, source: Scenario, variant: str | None, uploaded: list[Scenario]) -> Form:
    options = {name: name for name in shipped_scenarios()}
    if uploaded:
        options[_UPLOADED] = f"{uploaded[0].name} (your file)"
    choices = [Choice("scenario", "Scenario", "", key, options)]
    if variant is not None:
        choices.append(choice_of("variant", "Variant", source.variants, variant))
    return Form("scenario", {"": [*choices]})


def _for_the_game(picker: Form) -> Form:
    """Without the shipped scenarios that cannot be played, but for the one now chosen."""
    choice, *others = picker.groups[""]
    assert isinstance(choice, Choice)
    kept = (choice.value, _UPLOADED, *_playable())
    options = {key: shown for key, shown in choice.options.items() if key in kept}
    return replace(picker, groups={"": [replace(choice, options=options), *others]})


@cache
def _playable() -> list[str]:
    return [name for name in shipped_scenarios() if not why_unplayable(shipped(name))]


def _description(bench: Bench) -> Tag:
    scenario = bench.scenario
    return tags.p(tags.b(scenario.name), " ".join(["", scenario.description, *bench.notes]))
