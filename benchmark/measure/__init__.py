"""The benchmark: the paper's experiment on each database, and how costs grow."""
