"""The limit on a run's memory."""

import pytest

import fishsim as fs


def test_the_memory_limit_can_be_moved(cod, monkeypatch):
    monkeypatch.setenv("FISHSIM_MEMORY_GB", "0.001")
    with pytest.raises(fs.InputError, match="FISHSIM_MEMORY_GB"):
        cod.run(replicates=1000)
