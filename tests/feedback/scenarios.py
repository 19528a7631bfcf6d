"""The fishery that the tests of the feedback analysis share."""

import fishsim as fs

COD = fs.load("mohn-cod")
