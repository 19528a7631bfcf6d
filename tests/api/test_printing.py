"""How a scenario and a result print."""


def test_objects_print_well(cod):
    scenario = cod.set({"name": "<cod>"})
    result = scenario.run()
    assert "1990 to 2001" in repr(scenario)
    assert "Mean catch (kt)" in repr(result)
    assert all("&lt;cod&gt;" in shown._repr_html_() for shown in (scenario, result))
