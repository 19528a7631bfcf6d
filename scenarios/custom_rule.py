"""A harvest rule is a function. Run this file, or use it as a plugin:

fishsim run mohn-cod --plugin custom_rule.py --rules target_f,smoothed,cautious
"""

import fishsim as fs


@fs.rule
def smoothed(data: fs.Data, rate: float = 0.15) -> object:
    """Take a share of the mean of the last three SSB estimates."""
    return rate * data.ssb.last(3).mean()


@fs.rule(per_replicate=True)
def cautious(data: fs.Data, floor: float = 150.0) -> fs.Advice:
    """Halve F when SSB is low. It sees one replicate at a time, so `if` works."""
    if data.ssb.latest < floor:
        return fs.Advice(f=0.1)
    return fs.Advice(f=0.2)


if __name__ == "__main__":
    cod = fs.load("mohn-cod")
    print(cod.run(rules=["target_f", smoothed, cautious], replicates=100, years=40))
