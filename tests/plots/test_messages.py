"""The timeline of messages."""

import fishsim as fs


def test_the_timeline_has_an_arrow_for_each_message(cod):
    messages = cod.begin(trace=True).step(3).messages
    assert len(fs.plots.timeline(messages).patches) == len(messages)
