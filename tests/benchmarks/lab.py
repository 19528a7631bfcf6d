"""A slider's redraw in the browser, against the run and the figures behind it."""

import time
from itertools import cycle

from fishsim.lab import figures
from fishsim.lab.bench import prepare, shipped
from fishsim.lab.controls import explore_controls
from fishsim.lab.trial import try_out
from tests.benchmarks.timing import ratio
from tests.browser import chromium, running_lab

_SLIDER = "manager.rule.f"
# Resolves once the new figures have been decoded and a frame with them has been painted.
_MOVE = """async ([name, value]) => {
    const view = document.querySelector("#explore_view");
    const redrawn = new Promise(done => new MutationObserver(
        (_, watch) => view.querySelector("img") && (watch.disconnect(), done())
    ).observe(view, {childList: true}));
    const slider = document.querySelector(`[name="${name}"]`);
    slider.value = value;
    slider.dispatchEvent(new Event("change", {bubbles: true}));
    await redrawn;
    await Promise.all([...view.querySelectorAll("img")].map(image => image.decode()));
    await new Promise(done => requestAnimationFrame(() => setTimeout(done)));
}"""


def measures():
    scenario = prepare(shipped("mohn-cod")).scenario.only()
    groups = explore_controls(scenario)
    in_the_page, alone = cycle([0.25, 0.3]), cycle([0.25, 0.3])

    def run_and_draw():
        trial = try_out("", scenario, groups, {_SLIDER: next(alone)})
        figures.trajectories(trial, None)
        figures.loop_diagram(trial)
        figures.poles(trial, None)

    with chromium() as browser, running_lab() as address:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(address)
        page.wait_for_selector("#explore_view img")
        yield ratio(
            "A slider's redraw in Chromium, against its run, analysis and figures",
            lambda: page.evaluate(_MOVE, [_SLIDER, next(in_the_page)]),
            run_and_draw,
            target=2,
            # The work is spread over three processes, so only the wall clock sees it all.
            clock=time.perf_counter,
        )
