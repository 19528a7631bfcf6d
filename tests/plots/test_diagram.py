"""The diagram of agents and loops."""


def test_the_diagram_shows_the_wiring(cod):
    ax = cod.set({"manager.management_lag": 2, "open_loops": ["economic"]}).draw()
    texts = {text.get_text() for text in ax.texts}
    assert {"Stock", "Fleet", "Assessor", "Manager", "regulation, 2 years"} <= texts
    assert "capacity\n1 year (open)" in texts
    assert "management loop\ndelay 3 years" in {t.get_text() for t in ax.get_legend().get_texts()}
