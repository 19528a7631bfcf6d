"""The page Be the manager."""

from __future__ import annotations

from collections.abc import Callable
from itertools import groupby

from htmltools import Tag, TagList, tags
from shiny import Inputs, reactive, render, ui

from fishsim.api.scenario import Scenario
from fishsim.engine.formatting import number
from fishsim.errors import FishsimError
from fishsim.lab import figures, widgets
from fishsim.lab.bench import Bench
from fishsim.lab.forms import Form, attempt, heed
from fishsim.lab.game import Game, game_controls, new_game, why_unplayable
from fishsim.plots.style import colour


def layout() -> Tag:
    side = tags.aside(
        ui.output_ui("game_rival"),
        ui.output_ui("game_settings"),
        widgets.button("restart", "Start again"),
        tags.p(
            "A change here starts a new game. Everyone with the same settings and seed meets "
            "the same good and bad years.",
            class_="hint",
        ),
    )
    main = tags.main(ui.output_ui("game_slip"), ui.output_ui("game_view"))
    return tags.div(side, main, class_="page")


def serve(inputs: Inputs, bench: Callable[[], Bench]) -> None:
    slip: reactive.Value[tuple[Game, FishsimError] | None] = reactive.Value(None)

    @reactive.calc
    def rival_form() -> Form:
        return Form("rival", {"": [bench().rule_choice("Rival")]})

    @reactive.calc
    def start() -> tuple[str, Scenario, Form]:
        rival = rival_form().values(inputs)["rule"]
        scenario = bench().scenario.only(rival)
        return rival, scenario, Form("game", game_controls(scenario))

    @reactive.calc
    def table() -> reactive.Value[Game | FishsimError]:
        """Holds the game. It is set up only once the page is opened, and anew at each change."""
        heed(inputs, "restart")
        rival, scenario, form = start()
        return reactive.Value(
            attempt(lambda: new_game(rival, scenario, form.groups, form.answers(inputs)))
        )

    @reactive.calc
    def turn() -> tuple[Game | FishsimError, Form]:
        # A form for each turn, so that a double click cannot play two years.
        return table()(), Form("move", {})

    @reactive.effect(priority=1)
    @reactive.event(inputs.move)
    def move() -> None:
        game, form = turn()
        if isinstance(game, Game) and (answers := form.answers(inputs)):
            moved = attempt(lambda: game.decide(answers.get("tac")))
            if isinstance(moved, Game):
                table().set(moved)
            else:
                slip.set((game, moved))

    @reactive.effect(priority=1)
    @reactive.event(inputs.stop)
    def stop() -> None:
        if isinstance(game := turn()[0], Game):
            table().set(game.stop())

    @render.ui
    def game_rival() -> Tag | None:
        return None if why_unplayable(bench().scenario) else rival_form().tag()

    @render.ui
    def game_settings() -> Tag | None:
        return None if why_unplayable(start()[1]) else start()[2].tag()

    @render.ui
    def game_slip() -> Tag | None:
        last = slip()
        return widgets.problem(last[1]) if last and last[0] is turn()[0] else None

    @render.ui
    def game_view() -> TagList | Tag:
        game, form = turn()
        if not isinstance(game, Game):
            return widgets.problem(game)
        shown = attempt(lambda: _ending(game) if game.over else _turn(game, form))
        return widgets.problem(shown) if isinstance(shown, FishsimError) else shown


def _turn(game: Game, form: Form) -> TagList:
    scenario = game.scenario
    box = tags.input(
        widgets.UNBOUND,
        type="number",
        name="tac",
        value=f"{game.suggestion:.15g}",
        min="0",
        step="any",
        class_="form-control",
        data_focus="",
    )
    decision = form.tag(
        tags.label(f"TAC from {game.applies:g} ({scenario.units.biomass})", box),
        tags.button("Set the TAC", type="submit", class_="btn btn-primary"),
        send_on="submit",
    )
    leaving = (
        [widgets.button("stop", "End now"), widgets.download(game.played, "Download", "game")]
        if game.tacs
        else []
    )
    return TagList(
        tags.div(
            tags.strong(str(game.year)),
            tags.p(f"Year {len(game.tacs) + 1} of {scenario.years}"),
            decision,
            class_="verdict turn",
        ),
        game.warning and widgets.problem(game.warning),
        widgets.picture(figures.known_so_far(game), "The data so far", "wide"),
        tags.div(
            "Catch as much as you can, steadily, without running the stock down. "
            "Grey is the gap between your latest data and your decision's effect.",
            class_="key",
        ),
        tags.div(tags.h2("Messages, newest first"), *leaving, class_="above-messages"),
        _messages(game),
    )


def _messages(game: Game) -> Tag:
    rows = []
    for date, notes in groupby(game.notes, key=lambda note: note.date):
        for position, note in enumerate(notes):
            cells = [f"{date:g}" * (position == 0), note.route, note.text]
            rows.append(tags.tr(*map(tags.td, cells), class_="yours" * note.for_the_manager))
    return tags.div(tags.table(tags.tbody(*rows)), class_="messages")


def _ending(game: Game) -> TagList:
    comparison, names = game.result._comparison, game.scenario.rule_names
    catches, left = (comparison.summary[name] for name in ("mean_catch", "final_depletion"))
    unit = game.scenario.units.biomass
    headings = [widgets.swatch(colour(0), names[0]), widgets.swatch(colour(1), names[1], "dashed")]
    told = [tags.span("○ the estimates that you were given")] * ("ssb" in game.data)
    return TagList(
        tags.div(
            tags.strong("The truth"),
            tags.p(
                f"You caught {number(catches[0])} {unit} a year and left {left[0]:.0%} of the "
                f"unfished stock. On the same draws, {names[1]} caught {number(catches[1])} "
                f"{unit} and left {left[1]:.0%}."
            ),
            widgets.button("restart", "Play again", "btn-primary"),
            widgets.download(game.played, "Download", "game"),
            class_="verdict turn",
            role="status",
        ),
        widgets.picture(figures.truth(game), "The true stock, catch and F", "wide"),
        tags.div(*headings, *told, class_="key"),
        widgets.performance_table([comparison], headings),
    )
