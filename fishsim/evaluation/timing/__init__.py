"""What other timings do to a tuned rule, and what it costs to tune it again."""
