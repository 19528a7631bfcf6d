"""Fisheries that the tests of statistics, experiments and tuning share."""

import fishsim as fs
from tests.support import schaefer

NOISY = schaefer({"stock.signal.cv": 0.15, "assessor.cv": 0.2, "replicates": 200})
POOR = fs.load("geromont-butterworth").set({"replicates": 12})
