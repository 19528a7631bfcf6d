import matplotlib.pyplot as plt
import numpy as np
import pytest
from pytest import approx

import fishsim as fs
from tests.support import grid


def test_ribbons_are_the_stated_percentiles(cod):
    result = cod.run(replicates=200)
    _, ax = plt.subplots()
    assert result.plot("catch", ax=ax) is ax.figure
    catch = grid(result.timeseries, "catch")
    assert ax.lines[0].get_ydata() == approx(np.median(catch, axis=1))
    assert ax.lines[1].get_ydata() == approx(catch[:, 0])
    for band, edges in zip(ax.collections, ([5, 95], [10, 90], [25, 75]), strict=True):
        corners = band.get_paths()[0].vertices
        last_year = corners[corners[:, 0] == 2001, 1]
        assert [last_year.min(), last_year.max()] == approx(np.percentile(catch[-1], edges))
    assert "(kt)" in ax.get_ylabel()


def test_an_unknown_quantity_is_refused(cod):
    with pytest.raises(fs.InputError, match="Did you mean 'catch'"):
        cod.run().plot("cach")


def test_the_diagram_shows_the_wiring(cod):
    ax = cod.set({"manager.management_lag": 2, "open_loops": ["economic"]}).draw()
    texts = {text.get_text() for text in ax.texts}
    assert {"Stock", "Fleet", "Assessor", "Manager", "regulation, 2 years"} <= texts
    assert "capacity\n1 year (open)" in texts
    assert "management loop\ndelay 3 years" in {t.get_text() for t in ax.get_legend().get_texts()}


def test_the_timeline_has_an_arrow_for_each_message(cod):
    messages = cod.begin(trace=True).step(3).messages
    assert len(fs.plots.timeline(messages).patches) == len(messages)


def test_objects_print_well(cod):
    scenario = cod.set({"name": "<cod>"})
    result = scenario.run()
    assert "1990 to 2001" in repr(scenario)
    assert "Mean catch (kt)" in repr(result)
    assert all("&lt;cod&gt;" in shown._repr_html_() for shown in (scenario, result))
