"""Word of progress in a long run."""

from fishsim.running import progress


def test_a_long_run_shows_progress(cod, monkeypatch, capsys):
    cod.run(years=60)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    cod.run(years=100)
    assert capsys.readouterr().err == "mohn-cod: 25% done\n"
