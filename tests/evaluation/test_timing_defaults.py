"""`timing` knows what to tune and what to delay in all that is shipped."""

import pytest

import fishsim as fs
from fishsim.evaluation.timing.question import Question
from tests.support import ROOT


@pytest.mark.parametrize("path", sorted(ROOT.glob("scenarios/*.toml")), ids=lambda path: path.stem)
def test_each_shipped_rule_has_a_range_that_it_accepts(path):
    scenario, kinds = fs.load(path), set()
    for name in scenario.rule_names:
        alone = scenario.only(name)
        kind = type(next(iter(alone.cast.managers.values())).rule).__call__
        if kind not in kinds:
            kinds.add(kind)
            question = Question(alone, name, None, None, None, None, ())
            line = question.settings
            assert alone.set(line.at(line.low)) != alone.set(line.at(line.high))
            assert len(question.delays) >= 5
