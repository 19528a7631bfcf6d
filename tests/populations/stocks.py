"""A stock with growth and a history, and one small enough to work by hand."""

import fishsim as fs

GROWN = fs.load("geromont-butterworth").only("CC4").set({"replicates": 40})
TWO_AGES = fs.Scenario(
    years=2,
    replicates=1,
    stock=fs.Stock(
        natural_mortality=0.4,
        weights=[1, 2],
        maturity=[0, 1],
        initial_numbers=[100, 50],
        recruitment={"kind": "constant", "number": 100},
    ),
    fleet=fs.Fleet(selectivity=[0.5, 1]),
    manager=fs.Manager(rule={"kind": "target_f", "f": 0.6}, control="f"),
)
